import fc from 'fast-check';
import { peakKbps, type Booking } from './capacity';
import { nthGroup, nthOf } from './pools';

it('goes round the pools', () => {
  expect([0, 255, 256, 65_537].map((n) => nthGroup('239.192.0.0/16', n))).toEqual([
    '239.192.0.0',
    '239.192.0.255',
    '239.192.1.0',
    '239.192.0.1',
  ]);
  expect(nthGroup('ff3e::8000:0/112', 0x1_0002)).toBe('ff3e::8000:2');
  expect([0, 2, 3].map((n) => nthOf({ first: 10, last: 12 }, n))).toEqual([10, 12, 10]);
});

it('finds the same peak as a count at every moment', () => {
  const booking = fc
    .tuple(fc.integer({ min: 1, max: 5 }), fc.nat(20), fc.option(fc.integer({ min: 1, max: 10 })))
    .map(([bearerId, startMs, length]): Booking => ({
      bearerId,
      rateKbps: 2 ** bearerId,
      startMs,
      stopMs: length && startMs + length,
    }));
  const runs = ({ startMs, stopMs }: Booking, atMs: number) => atMs >= startMs && atMs < (stopMs ?? Infinity);
  const property = fc.property(fc.array(booking), booking, (others, candidate) => {
    const totals = Array.from({ length: 40 }, (_, atMs) => {
      const rates = new Set([candidate, ...others].filter((one) => runs(one, atMs)).map(({ rateKbps }) => rateKbps));
      return runs(candidate, atMs) ? [...rates].reduce((sum, rate) => sum + rate) : 0;
    });
    expect(peakKbps(others, candidate)).toBe(Math.max(...totals));
  });
  fc.assert(property, { seed: 26_348, numRuns: 500 });
});
