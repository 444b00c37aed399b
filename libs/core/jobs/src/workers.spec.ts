import { setTimeout as sleep } from 'node:timers/promises';
import { createLog } from '@bmsc/runtime';
import { eventually } from '../../../../test/support/eventually';
import { Workers } from './workers';

function role() {
  const steps: string[] = [];
  const listeners = new Map<string, () => void>();
  const onWake = async (topic: string, listener: () => void) => {
    await sleep(1);
    steps.push('listening');
    listeners.set(topic, listener);
  };
  const workers = new Workers({} as any, { onWake } as any, { log: createLog({ logLevel: 'silent' }) } as any);
  return { workers, steps, listeners };
}

it('listens before the first pass, and finishes after the last', async () => {
  const { workers, steps, listeners } = role();
  const finish = async () => void steps.push('finish');
  workers.loop({ name: 'a', everyMs: 3_600_000, wokenBy: 'clock', finish }, async () => {
    await sleep(1);
    steps.push('pass');
  });
  await workers.onApplicationBootstrap();
  await eventually(() => steps.includes('pass'));
  listeners.get('clock')!();
  await workers.onModuleDestroy();
  listeners.get('clock')!();
  await sleep(20);
  expect(steps).toEqual(['listening', 'pass', 'pass', 'finish']);
});

it('fails to start if a worker does', async () => {
  const { workers } = role();
  workers.add({ start: () => Promise.reject(new Error('no ffmpeg')), stop() {} });
  await expect(workers.onApplicationBootstrap()).rejects.toThrow('no ffmpeg');
});

it('waits for the others when a worker fails to stop', async () => {
  const { workers, steps } = role();
  workers.add({ stop: () => Promise.reject(new Error('database away')) });
  workers.add({ stop: () => sleep(20).then(() => void steps.push('stopped')) });
  await expect(workers.onModuleDestroy()).rejects.toThrow('database away');
  expect(steps).toEqual(['stopped']);
});
