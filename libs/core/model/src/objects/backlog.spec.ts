import { weighBacklog, type WaitingFiles } from './backlog';

const files = (count: number, size: number, recentSinceMs: number | null): WaitingFiles => ({
  count,
  bytes: count * size,
  largestBytes: size,
  recentSinceMs,
});
const weigh = (...groups: WaitingFiles[]) => weighBacklog(groups, (bytes) => bytes + 8000, 80, 10_000);

it('counts what each file costs beside its bytes', () => {
  expect(weigh(files(11, 2000, 8000))).toEqual({ waitingSeconds: 10, incomingKbps: 88, neededKbps: 440 });
});

it('leaves the largest file out of the wait, and old files out of the rates', () => {
  expect(weigh(files(1, 1e9, null), files(2, 2000, 9900))).toEqual({
    waitingSeconds: 2,
    incomingKbps: 32,
    neededKbps: 160,
  });
  expect(weigh()).toEqual({ waitingSeconds: 0, incomingKbps: 0, neededKbps: 0 });
});
