import { IndependentLoss } from './independent-loss';

function draw(percent: number, seed: number, count = 100_000) {
  const loss = new IndependentLoss(percent, seed);
  return Array.from({ length: count }, () => loss.drops());
}
const percentLost = (fates: boolean[]) => (100 * fates.filter(Boolean).length) / fates.length;

describe('IndependentLoss', () => {
  it('loses the set share, after a loss as well', () => {
    const fates = draw(10, 1);
    expect(percentLost(fates)).toBeCloseTo(10, 0);
    expect(Math.abs(percentLost(fates.filter((_, index) => fates[index - 1])) - 10)).toBeLessThan(1);
    expect([percentLost(draw(0, 1)), percentLost(draw(100, 1))]).toEqual([0, 100]);
  });

  it('repeats with its seed, and only then', () => {
    expect(draw(50, 0, 64)).toEqual(draw(50, 0, 64));
    expect(draw(50, 0, 64)).not.toEqual(draw(50, 1, 64));
  });

  it.each([-1, 101, NaN])('refuses %d percent', (percent) => {
    expect(() => new IndependentLoss(percent, 1)).toThrow('from 0 to 100');
  });
});
