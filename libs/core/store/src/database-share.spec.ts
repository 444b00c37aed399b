import { EventEmitter } from 'node:events';
import { onBehalfOf } from '@bmsc/runtime';
import { onShareOf, SharedPool, ShareTimeout } from './database-share';

function pool(refusals = 0) {
  class Client extends EventEmitter {
    _queryable = true;
    connect = (done: (error?: Error) => void) => done(refusals-- > 0 ? new Error('refused') : undefined);
  }
  const shared = new SharedPool({ Client: Client as any, max: 20, idleTimeoutMillis: 0 });
  // With a callback, as TypeORM asks.
  const obtain = () =>
    new Promise<() => void>((resolve, reject) =>
      shared.connect((error, _, release) => (error ? reject(error) : resolve(release))),
    );
  const request = <Result>(work: () => Result) => onBehalfOf('id', () => onShareOf('provider 1', work));
  const take = (count: number) => Promise.all(Array.from({ length: count }, () => request(obtain)));
  return { obtain, request, take };
}

beforeEach(() => jest.useFakeTimers({ doNotFake: ['nextTick'] }));
afterEach(() => jest.useRealTimers());

it('gives up on a request that waits too long, and loses no place by it', async () => {
  const { take } = pool();
  const held = await take(6);
  const late = take(1);
  jest.runAllTimers();
  await expect(late).rejects.toThrow(ShareTimeout);
  held.forEach((release) => release());
  expect(await take(6)).toHaveLength(6);
});

it('makes neither the holder of a connection nor a work loop wait for a full share', async () => {
  const { obtain, request, take } = pool();
  await take(5);
  await request(() => obtain().then(obtain));
  await request(() => onBehalfOf(undefined, obtain));
  expect(jest.getTimerCount()).toBe(0);
});

it('serves another account beside a full share, and hands a place on when it is released', async () => {
  const { obtain, take } = pool();
  const [release] = await take(6);
  const waiting = take(1);
  await onBehalfOf('id', () => onShareOf('provider 2', obtain));
  expect(jest.getTimerCount()).toBe(1);
  release();
  expect(await waiting).toHaveLength(1);
});

it('loses no place by a connection that fails', async () => {
  const { take } = pool(1);
  await expect(take(1)).rejects.toThrow('refused');
  expect(await take(6)).toHaveLength(6);
});
