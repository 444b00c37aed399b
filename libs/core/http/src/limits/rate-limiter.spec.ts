import { RateLimiter } from './rate-limiter';

it('lets 5,000 receivers behind one address come at once, at the default rate', () => {
  const limiter = new RateLimiter(2000);
  expect(Array.from({ length: 5000 }, () => limiter.take('a', 1, 0)).filter(Boolean)).toEqual([]);
});

it('makes only the address in debt wait, for as long as it says', () => {
  const limiter = new RateLimiter(100);
  expect([limiter.take('a', 1450, 0), limiter.take('a', 1, 0), limiter.take('b', 1, 0)]).toEqual([0, 5, 0]);
  expect([limiter.take('a', 1, 4000), limiter.take('a', 1, 5000)]).toEqual([1, 0]);
});
