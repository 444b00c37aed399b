import { eventually } from '../../../../../test/support/eventually';
import { createLog } from '../log';
import { WorkLoop } from './work-loop';

const log = createLog({ logLevel: 'silent' });

it('goes on after a pass that throws before it has made a promise', async () => {
  let passes = 0;
  const loop = new WorkLoop(log, 3_600_000, () => {
    if (++passes === 1) throw new Error('at once');
    return Promise.resolve();
  });
  loop.wake();
  await eventually(() => passes === 2, 10_000).finally(() => loop.stop());
});

it('runs one pass at a time when a pass begins by waking its own loop', async () => {
  const steps: string[] = [];
  const loop: WorkLoop = new WorkLoop(log, 3_600_000, async () => {
    if (steps.push('start') === 1) loop.wake();
    await new Promise(setImmediate);
    steps.push('end');
  });
  loop.wake();
  await eventually(() => steps.length === 4).finally(() => loop.stop());
  expect(steps).toEqual(['start', 'end', 'start', 'end']);
});
