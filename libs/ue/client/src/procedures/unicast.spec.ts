import { Random } from '@bmsc/loss-model';
import { backOffMs, inRandomOrder } from './receiver';
import { checkReach } from './unicast';

it('backs off as in TR 26.946 7.2.1.4', () => {
  expect(backOffMs({ offsetSeconds: 5, randomPeriodSeconds: 40 }, { next: () => 0.275 })).toBe(16_000);
});

it('spreads receivers evenly over the servers, and leaves none out of the failover', () => {
  const random = new Random(1);
  const orders = Array.from({ length: 3000 }, () => inRandomOrder(['a', 'b', 'c'], random));
  expect(new Set(orders.map((order) => order.toSorted().join('')))).toEqual(new Set(['abc']));
  for (const name of 'abc')
    expect(Math.abs(orders.filter(([first]) => first === name).length - 1000)).toBeLessThan(100);
});

it('keeps to loopback until it is told otherwise', () => {
  const check = (url: string, reach: 'none' | 'loopback' | 'any') => () => checkReach(new URL(url), reach);
  for (const host of ['127.0.0.1:8080', 'localhost', '[::1]'])
    expect(check(`http://${host}/`, 'loopback')).not.toThrow();
  for (const host of ['192.0.2.1', 'repair.example', '127.0.0.1.example']) {
    expect(check(`https://${host}/`, 'loopback')).toThrow('not on the loopback interface');
    expect(check(`https://${host}/`, 'any')).not.toThrow();
  }
  expect(check('file:///a', 'any')).toThrow('only http and https');
  expect(check('http://127.0.0.1/', 'none')).toThrow('turned off');
});
