// Loaded into each role. It prints what the main thread still holds after a full collection, which shows a leak that
// would take hours to stand out in the resident memory.
const { setInterval } = require('node:timers');
const { setFlagsFromString } = require('node:v8');
const { runInNewContext } = require('node:vm');
const { isMainThread } = require('node:worker_threads');

const EVERY_MS = 20_000;

if (isMainThread) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  setInterval(() => {
    collect();
    console.log(`Live heap: ${process.memoryUsage().heapUsed}`);
  }, EVERY_MS).unref();
}
