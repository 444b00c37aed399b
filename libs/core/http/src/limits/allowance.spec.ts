import { Allowance } from './allowance';

it('lets 5,000 receivers behind one address come at once, at the default rate', () => {
  const allowance = new Allowance(2000);
  expect(Array.from({ length: 5000 }, () => allowance.take('a', 1, 0)).filter(Boolean)).toEqual([]);
});

it('makes only the address in debt wait, for as long as it says', () => {
  const allowance = new Allowance(100);
  expect([allowance.take('a', 1450, 0), allowance.take('a', 1, 0), allowance.take('b', 1, 0)]).toEqual([0, 5, 0]);
  expect([allowance.take('a', 1, 4000), allowance.take('a', 1, 5000)]).toEqual([1, 0]);
});
