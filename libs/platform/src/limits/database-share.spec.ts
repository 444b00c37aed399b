import { onBehalfOf } from '../logging/request-context';
import { onShareOf, shareConnections, ShareTimeout } from './database-share';

function pool() {
  const driver = { obtainMasterConnection: async (): Promise<[object, () => void]> => [{}, () => undefined] };
  shareConnections({ driver } as any);
  const obtain = () => driver.obtainMasterConnection();
  const request = <Result>(work: () => Result) => onBehalfOf('id', () => onShareOf('provider 1', work));
  const take = (count: number) => Promise.all(Array.from({ length: count }, () => request(obtain)));
  return { obtain, request, take };
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it('gives up on a request that waits too long, and loses no place by it', async () => {
  const { take } = pool();
  const held = await take(6);
  const late = take(1);
  jest.runAllTimers();
  await expect(late).rejects.toThrow(ShareTimeout);
  held.forEach(([, release]) => release());
  expect(await take(6)).toHaveLength(6);
});

it('makes neither the holder of a connection nor a work loop wait for a full share', async () => {
  const { obtain, request, take } = pool();
  await take(5);
  await request(() => obtain().then(obtain));
  await request(() => onBehalfOf(undefined, obtain));
  expect(jest.getTimerCount()).toBe(0);
});
