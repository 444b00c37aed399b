import { getEventListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { withDeadline } from './deadline';

const endless = (signal: AbortSignal) => sleep(3_600_000, undefined, { signal });

it('ends work that is late, and says so', async () => {
  await expect(withDeadline(10, new AbortController().signal, endless)).rejects.toThrow('it took more than 0.01 s');
});

it('ends work when the parent aborts, and starts none after', async () => {
  const parent = new AbortController();
  const working = withDeadline(3_600_000, parent.signal, endless);
  parent.abort('stopping');
  await expect(working).rejects.toBe('stopping');
  await expect(withDeadline(3_600_000, parent.signal, endless)).rejects.toBe('stopping');
});

it("passes on the work's own failure", async () => {
  const failing = withDeadline(3_600_000, new AbortController().signal, () => Promise.reject(new Error('refused')));
  await expect(failing).rejects.toThrow('refused');
});

it('leaves nothing in a parent that lives long', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const { signal } = new AbortController();
  const heapAfter = async (calls: number) => {
    for (let call = 0; call < calls; call++) await withDeadline(3_600_000, signal, async () => undefined);
    for (let round = 0; round < 3; round++) await sleep(1).then(() => collect());
    return process.memoryUsage().heapUsed;
  };
  const before = await heapAfter(5000);
  // AbortSignal.any keeps over 50 bytes a call.
  expect((await heapAfter(50_000)) - before).toBeLessThan(50_000 * 20);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
}, 60_000);
