import { isCollecting, nextPeriodEdgeMs, qoeWishAt } from './reports';

it('collects from the start of a period up to its end, and always where these are open', () => {
  const times = [9999, 10_000, 19_999, 20_000];
  expect(times.map((ms) => isCollecting({ startSeconds: 10, stopSeconds: 20 }, ms))).toEqual([
    false,
    true,
    true,
    false,
  ]);
  expect(times.map((ms) => isCollecting({}, ms))).toEqual([true, true, true, true]);
});

it('finds the next start or end', () => {
  const periods = [undefined, { stopSeconds: 30 }, { startSeconds: 10, stopSeconds: 20 }];
  expect([0, 10_000, 25_000, 30_000].map((ms) => nextPeriodEdgeMs(periods, ms))).toEqual([
    10_000,
    20_000,
    30_000,
    Infinity,
  ]);
});

describe('what receivers are asked for', () => {
  const metrics = [
    { name: 'a', samplePercent: 50, intervalSeconds: 0.5, stopSeconds: 10 },
    { name: 'b', samplePercent: 5, intervalSeconds: 30.9, stopSeconds: 20 },
    { name: 'b', startSeconds: 15, stopSeconds: 30 },
  ];

  it.each([
    [0, { names: ['a', 'b'], samplePercent: 50, intervalSeconds: 1 }],
    [10, { names: ['b'], samplePercent: 5, intervalSeconds: 30 }],
    [15, { names: ['b'], samplePercent: 25, intervalSeconds: 30 }],
    [20, { names: ['b'], samplePercent: 25 }],
    [30, undefined],
  ])('satisfies every metric that is in its period at %d s', (seconds, wish) => {
    expect(qoeWishAt(metrics, 25, seconds * 1000)).toEqual(wish);
  });
});
