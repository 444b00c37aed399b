import { LossModel } from './loss-model';
import type { ChannelSettings } from './settings';

/** One packet a millisecond. */
function fates(settings: ChannelSettings, { count = 200_000, bytes = 500 } = {}) {
  const model = new LossModel(settings);
  return Array.from({ length: count }, (_, index) => model.drops(bytes, 5000 + index));
}
const percentLost = (all: boolean[]) => (100 * all.filter(Boolean).length) / all.length;
const meanRun = (all: boolean[]) => all.filter(Boolean).length / all.filter((lost, at) => lost && !all[at - 1]).length;

describe('LossModel', () => {
  it.each([1, 4, 20])('keeps the mean loss in bursts of %d packets', (burst) => {
    const all = fates({ loss: 10, burst });
    expect(percentLost(all)).toBeCloseTo(10, -0.3);
    expect(meanRun(all) / burst).toBeCloseTo(1, 0.8);
  });

  it.each([
    { loss: 5, burst: 30, 'burst-loss': 40, 'gap-loss': 1 },
    { loss: 90, burst: 2 },
    { loss: 100, burst: 2 },
    { loss: 7, burst: 5, 'burst-loss': 7, 'gap-loss': 7 },
  ])('keeps the mean loss of %j', (settings) => {
    expect(percentLost(fates(settings))).toBeCloseTo(settings.loss, 0);
  });

  // A packet touches 1 + (bytes - gcd) / pdu blocks on average: floor or ceiling of that, in proportion.
  it.each([
    [500, 500, 10],
    [500, 100, 100 * (1 - 0.9 ** 5)],
    [500, 640, 0.25 * 10 + 0.75 * 19],
    [500, 1280, 0.625 * 10 + 0.375 * 19],
  ])('loses a packet of %d bytes with any block of %d that it touches', (bytes, pdu, expected) => {
    expect(percentLost(fates({ pdu, bler: 10 }, { bytes }))).toBeCloseTo(expected, 0);
  });

  it('loses the packets of one block together', () => {
    const all = fates({ pdu: 2000, bler: 30 }, { count: 4000 });
    expect(all).toEqual(all.map((_, index) => all[index - (index % 4)]));
  });

  it('times outages from the first packet', () => {
    const outages = [
      { start: 2, duration: 1 },
      { start: 5, duration: 2, every: 10 },
    ];
    expect(fates({ outages }, { count: 20 }).flatMap((lost, index) => (lost ? [index] : []))).toEqual([
      2, 5, 6, 15, 16,
    ]);
  });

  it('repeats with its seed, and a further cause only adds losses', () => {
    const of = (settings: ChannelSettings) => fates(settings, { count: 2000 });
    const [bursts, blocks] = [
      { loss: 10, burst: 3, seed: 9 },
      { pdu: 640, bler: 5, seed: 9 },
    ];
    const blockFates = of(blocks);
    expect(of({ ...bursts, ...blocks })).toEqual(of(bursts).map((lost, index) => lost || blockFates[index]));
    expect(of({ ...bursts, seed: 10 })).not.toEqual(of(bursts));
  });

  it.each([
    [{ delay: -1 }, 'delay must be from 0 to 10000 milliseconds'],
    [{ loss: NaN }, 'loss must be from 0 to 100'],
    [{ bler: 1 }, 'bler needs pdu'],
    [{ loss: 5, 'gap-loss': 1 }, 'gap-loss needs burst'],
    [{ loss: 50, burst: 2, 'burst-loss': 40 }, 'between gap-loss (0) and burst-loss (40)'],
    [{ outages: [{ start: 0, duration: 5, every: 5 }] }, 'outages must'],
  ])('refuses %j', (settings, message) => {
    expect(() => new LossModel(settings)).toThrow(message);
  });
});
