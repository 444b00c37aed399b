import { Warnings } from './warnings';

const CALM = { kbps: 100, dropped: 0, heldBack: false };
const namesOf = ({ pending }: Warnings) => pending.map(({ name }) => name);

it('warns of the rate once for each episode', () => {
  const warnings = new Warnings(60_000, 0);
  for (const second of [1, 2, 25, 50, 81]) warnings.traffic({ ...CALM, dropped: 1 }, second * 1000);
  expect(warnings.pending).toHaveLength(2);
});

it('lets a source that is held back begin with a burst', () => {
  const warnings = new Warnings(60_000, 0);
  for (let second = 1; second < 10; second++) warnings.traffic({ ...CALM, heldBack: second !== 5 }, second * 1000);
  expect(namesOf(warnings)).toEqual([]);
  warnings.traffic({ ...CALM, heldBack: true }, 10_000);
  expect(namesOf(warnings)).toEqual(['incoming-bitrate-exceed-session-capacity']);
});

it('counts silence from the start, and warns once for each', () => {
  const warnings = new Warnings(5000, 0);
  expect(warnings.watchForSilence(10_000, 12_000)).toBe(15_000);
  for (const nowMs of [15_000, 30_000]) warnings.watchForSilence(10_000, nowMs);
  warnings.traffic(CALM, 31_000);
  warnings.watchForSilence(10_000, 36_000);
  expect(namesOf(warnings)).toEqual(['no-incoming-data', 'no-incoming-data']);
});
