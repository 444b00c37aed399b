import { setImmediate as settled } from 'node:timers/promises';
import { PrioritySemaphore } from './priority-semaphore';

it('runs a few at a time, by what is due when a turn comes free, and survives a failure', async () => {
  const semaphore = new PrioritySemaphore(2);
  const dueMs: Record<string, number> = { a: 9, b: 9, c: 3, d: 2, e: 4 };
  const running = new Map<string, () => void>();
  const take = (name: string) =>
    semaphore.take(
      () => dueMs[name],
      () => new Promise((resolve, reject) => running.set(name, () => (name === 'a' ? reject(name) : resolve(name)))),
    );
  const end = async (name: string) => {
    running.get(name)!();
    running.delete(name);
    await settled();
    return [...running.keys()].join('');
  };
  const all = Promise.allSettled([...'abcde'].map(take));
  expect(await end('a')).toBe('bd');
  dueMs.e = 1;
  expect([await end('b'), await end('d'), await end('e'), await end('c')]).toEqual(['de', 'ec', 'c', '']);
  expect((await all).map(({ status }) => status)).toEqual(['rejected', ...Array(4).fill('fulfilled')]);
  [...'bcd'].forEach(take);
  expect([...running.keys()]).toEqual(['b', 'c']);
});
