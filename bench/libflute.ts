// `bmsc send` with Raptor against 5G-MAG's rt-libflute without FEC. BENCH_LIBFLUTE names its `flute-transmitter`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { networkInterfaces } from 'node:os';
import { createInterface } from 'node:readline';
import { treeCpuSeconds } from './process-tree';
import type { Measure } from './report';
import { DISCARD_PORT, GROUP, randomFile, runSend } from './send-run';
import { median } from './statistics';

const FILE_BYTES = 1e9;
/** Its cost for a packet grows with the file, so we are also held against its rate for a smaller one. */
const TARGET_BYTES = 1e8;
const SMALL_BYTES = 1e7;
const RUNS = 3;
const LEAST_RATIO = 3;

const mbitOf = (bytes: number, seconds: number): number => (bytes * 8) / 1e6 / seconds;

/** The program never ends by itself, so it is measured and stopped once it has logged the file as sent. */
async function libfluteSeconds(program: string, path: string): Promise<number> {
  if (Object.values(networkInterfaces()).some((addresses) => addresses?.some(({ internal }) => !internal))) {
    throw new Error('rt-libflute cannot be bound to an interface. Run it in a network namespace with only loopback.');
  }
  const args = ['--target', GROUP, '--port', String(DISCARD_PORT), '--rate-limit', '0', path];
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  await once(child, 'spawn');
  try {
    for await (const line of createInterface(child.stderr)) {
      if (!line.includes('has been transmitted')) continue;
      return [...treeCpuSeconds(child.pid!).values()].reduce((sum, seconds) => sum + seconds);
    }
    throw new Error(`${program} ended before it had sent ${path}.`);
  } finally {
    child.kill();
  }
}

export async function* libfluteSuite(): AsyncGenerator<Measure> {
  const program = process.env.BENCH_LIBFLUTE;
  if (!program) {
    yield { name: 'Sending against rt-libflute', measured: 'needs BENCH_LIBFLUTE' };
    return;
  }
  const files = await Promise.all([FILE_BYTES, TARGET_BYTES, SMALL_BYTES].map(randomFile));
  const [whole, target, small] = files.map(({ path }) => path);
  const ours = async (...flags: string[]): Promise<number> =>
    mbitOf(FILE_BYTES, (await runSend(whole, ['--rate', 'max', ...flags])).cpuSeconds);
  const theirs = async (path: string, bytes: number): Promise<number> =>
    mbitOf(bytes, await libfluteSeconds(program, path));
  try {
    const runs: Record<'target' | 'auto' | 'small' | 'offload', number>[] = [];
    for (let run = 0; run < RUNS; run++) {
      runs.push({
        target: await theirs(target, TARGET_BYTES),
        auto: await ours(),
        small: await theirs(small, SMALL_BYTES),
        offload: await ours('--send-path', 'offload'),
      });
    }
    const medianOf = (key: keyof (typeof runs)[number]): number => median(runs.map((run) => run[key]));
    const [auto, offload] = [medianOf('auto'), medianOf('offload')];
    const against = (bytes: number, rate: number): Measure => ({
      name: `  against rt-libflute with ${bytes / 1e6} MB`,
      measured: `${(auto / rate).toFixed(2)} x its ${rate.toFixed(0)}; ${(offload / rate).toFixed(2)} x with offload`,
      target: bytes < TARGET_BYTES ? undefined : { says: `at least ${LEAST_RATIO} x`, met: auto >= LEAST_RATIO * rate },
    });
    yield {
      name: `bmsc send of ${FILE_BYTES / 1e6} MB, Raptor and MD5`,
      measured: `${auto.toFixed(0)} Mbit/CPU-s; ${offload.toFixed(0)} with offload`,
    };
    yield against(SMALL_BYTES, medianOf('small'));
    yield against(TARGET_BYTES, medianOf('target'));
    // Once, since it takes most of a minute.
    yield against(FILE_BYTES, await theirs(whole, FILE_BYTES));
  } finally {
    await Promise.all(files.map((file) => file.remove()));
  }
}
