// A Files session's maximum delay gives its files target times, and the provider hears when one was missed.
import { randomBytes } from 'node:crypto';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';

const lab = useLab();
const origin = useOrigin();

const nameOf = (url: string) => url.split('/').at(-1);

it.each([
  [-1, ['soon', 'later', 'plain']],
  [60_000, ['soon', 'plain', 'later']],
])('with a max-delay of %d sends a file with no target time in the order %j', async (delayMs, order) => {
  const file = (name: string, inSeconds?: number) => ({
    'file-url': origin.serve(`/order/${name}`, name),
    'target-reception-completion-time': inSeconds && nowSeconds() + inSeconds,
  });
  const files = [file('plain'), file('later', 600), file('soon', 45)];
  const session = await lab.pullSession(files, { 'max-delay': delayMs, 'session-start': nowSeconds() + 3600 });
  await eventually(async () => expect(await session.statuses()).toEqual(['prepared', 'prepared', 'prepared']));
  await session.update({ 'session-start': nowSeconds() });
  const sent = await lab.notified(session.serviceId, 'file-successfully-sent', 3);
  expect(sent.map((keys) => nameOf(keys['file-url']))).toEqual(order);
  expect(sent.filter((keys) => 'late-ms' in keys)).toEqual([]);
});

it('sends a file that takes longer than the delay, and says by how much it was late', async () => {
  const session = await lab.pushSession({ 'max-delay': 500.5, 'max-ingest-bitrate': 400 });
  const pushedMs = Date.now();
  // Two seconds on air.
  await session.push('big.bin', randomBytes(100_000));
  const [{ 'late-ms': late }] = await lab.notified(session.serviceId, 'file-successfully-sent');
  expect(late).toMatch(/^\d+$/);
  expect(Number(late)).toBeGreaterThan(1000);
  expect(Number(late)).toBeLessThan(Date.now() - pushedMs - 499);
  await session.tuner.file('big.bin');
});

it('counts the delay of a file that came early from the start', async () => {
  const session = await lab.pushSession({ 'max-delay': 4000, 'session-start': nowSeconds() + 6 });
  await session.push('early.txt', 'early');
  expect(await lab.notified(session.serviceId, 'file-successfully-sent')).toEqual([
    expect.not.objectContaining({ 'late-ms': expect.anything() }),
  ]);
});

it("says that a file's own target time was missed, whatever the delay", async () => {
  const file = { 'file-url': origin.serve('/missed', 'x'), 'target-reception-completion-time': nowSeconds() - 100 };
  const session = await lab.pullSession([file], { 'max-delay': 3_600_000 });
  const [{ 'late-ms': late }] = await lab.notified(session.serviceId, 'file-successfully-sent');
  expect(Number(late)).toBeGreaterThanOrEqual(100_000);
  expect(Number(late)).toBeLessThan(130_000);
});
