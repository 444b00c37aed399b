// Measures Raptor and RaptorQ in source megabytes per CPU-second, beside bare XOR and other implementations.
// BENCH_FEC_PEERS names outside ones, as `name=program,...`; docs/performance.md says how a program is called.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { bareXor, type FountainScheme, reusedMemory, xorBytesOfEncoding } from '@bmsc/fec';
import { cpuSeconds } from './cpu-time';
import {
  decode,
  encode,
  LOSE_ONE_IN,
  npmDecode,
  npmEncode,
  type NpmPeer,
  REPAIR_PERCENT,
  repairCountOf,
  SYMBOL_SIZE,
} from './fec-jobs';
import type { Measure } from './report';
import { median } from './statistics';

const SCHEMES = ['raptor', 'raptorq'] as const;
const NAMES = { raptor: 'Raptor', raptorq: 'RaptorQ' };
const TASKS = { cached: 'encoding, cached plan', new: 'encoding, new K', decode: 'decoding' };
const NPM = 'npm raptorq';
const FRESH = 'fresh memory';
const XOR = { inCache: 'bare XOR in the cache', overBlock: 'bare XOR over a block' };
/** They fit a second-level cache. An encoder works on twice its block. */
const CACHED_SYMBOLS = 256;
const ROUNDS = 5;
const ROUND_SECONDS = 0.25;
/** More block sizes than the plan cache holds, so that each block taken in turn has to be solved. */
const NEW_SIZES = 40;

type Task = keyof typeof TASKS;
/** Runs for one round, and returns its megabytes per CPU-second. */
type Runner = () => number;
type Runners = Record<string, Runner>;
type Speeds = Record<string, number>;

/** The least ratio to each peer that has a target. */
const TARGETS: Record<string, Record<FountainScheme, Partial<Record<Task, number>>> | undefined> = {
  nanorq: { raptor: { cached: 1, new: 0.6, decode: 0.6 }, raptorq: { cached: 0.5, new: 0.5, decode: 0.5 } },
  [NPM]: { raptor: { cached: 3, new: 3 }, raptorq: { cached: 3, new: 3, decode: 3 } },
};

/** The job does one block's work, and returns the number of bytes that it counts for. */
function timed(job: () => number): Runner {
  return () => {
    const start = cpuSeconds();
    let bytes = 0;
    while (cpuSeconds() - start < ROUND_SECONDS) bytes += job();
    return bytes / 1e6 / (cpuSeconds() - start);
  };
}

/** For a job so short that reading the clock would count. */
function repeated(job: () => number, times: number): () => number {
  return () => Array.from({ length: times }, job).reduce((sum, bytes) => sum + bytes);
}

function outsidePeers(task: Task, k: number): Runners {
  const args = [task, k, SYMBOL_SIZE, REPAIR_PERCENT, LOSE_ONE_IN, ROUND_SECONDS].map(String);
  const peers: Runners = {};
  for (const entry of (process.env.BENCH_FEC_PEERS ?? '').split(',').filter(Boolean)) {
    const [, name, program] = /^([^=]+)=(.+)$/.exec(entry) ?? [];
    if (!program) throw new Error(`BENCH_FEC_PEERS has "${entry}" where it needs name=program.`);
    peers[name] = () => {
      const printed = execFileSync(program, args, { encoding: 'utf8' }).trim();
      if (!(Number(printed) > 0)) throw new Error(`${program} printed "${printed}", and not its MB per CPU-second.`);
      return Number(printed);
    };
  }
  return peers;
}

/** They take turns, after a round of warming up, and each gets its median. */
function race(runners: Runners): Speeds {
  const entries = Object.entries(runners);
  const rounds = Array.from({ length: 1 + ROUNDS }, () => entries.map(([, run]) => run())).slice(1);
  const medianOf = (index: number): number => median(rounds.map((round) => round[index]));
  return Object.fromEntries(entries.map(([name], index) => [name, medianOf(index)]));
}

function ours(jobOf: (scheme: FountainScheme) => () => number, suffix = ''): Runners {
  return Object.fromEntries(SCHEMES.map((scheme) => [scheme + suffix, timed(jobOf(scheme))]));
}

/** Races the task, and adds to each scheme's ratios what `more` makes of the speeds. */
function* measureTask(
  task: Task,
  k: number,
  runners: Runners,
  more?: (scheme: FountainScheme, speeds: Speeds) => Measure[],
): Iterable<Measure> {
  const outside = outsidePeers(task, k);
  const speeds = race({ ...runners, ...outside });
  for (const scheme of SCHEMES) {
    yield { name: `${NAMES[scheme]} ${TASKS[task]}, K=${k}`, measured: `${speeds[scheme].toFixed(0)} MB/s` };
    for (const peer of [...Object.keys(outside), NPM]) {
      const ratio = speeds[scheme] / speeds[peer];
      const least = TARGETS[peer]?.[scheme][task];
      yield {
        name: `  against ${peer}`,
        measured: `${ratio.toFixed(2)} x its ${speeds[peer].toFixed(0)} MB/s`,
        target: least ? { says: `at least ${least} x`, met: ratio >= least } : undefined,
      };
    }
    if (more) yield* more(scheme, speeds);
  }
}

function* measureBlock(npm: NpmPeer, k: number): Iterable<Measure> {
  const data = randomBytes(k * SYMBOL_SIZE);
  const count = k + repairCountOf(k);
  const target = new Uint8Array(count * SYMBOL_SIZE);
  const npmEncoding = { [NPM]: timed(() => (npmEncode(npm, data), data.length)) };

  const cached = ours((scheme) => () => encode(scheme, data, target));
  const xor = {
    [XOR.inCache]: timed(repeated(bareXor(CACHED_SYMBOLS, SYMBOL_SIZE), 100)),
    [XOR.overBlock]: timed(bareXor(2 * k, SYMBOL_SIZE)),
  };
  yield* measureTask('cached', k, { ...cached, ...xor, ...npmEncoding }, (scheme, speeds) => {
    const reads = xorBytesOfEncoding(scheme, k, count - k, SYMBOL_SIZE) / data.length;
    const summed = reads * speeds[scheme];
    return [
      { name: '  through XOR', measured: `${reads.toFixed(1)} x the block, ${(summed / 1000).toFixed(1)} GB/s` },
      ...Object.values(XOR).map((limit) => ({
        name: `  share of ${limit}`,
        measured: `${((100 * summed) / speeds[limit]).toFixed(0)} % of ${(speeds[limit] / 1000).toFixed(1)} GB/s`,
      })),
    ];
  });

  const changing = ours((scheme) => {
    let turn = 0;
    return () => encode(scheme, data.subarray((1 + (turn++ % NEW_SIZES)) * SYMBOL_SIZE), target);
  });
  yield* measureTask('new', k, { ...changing, ...npmEncoding });

  const symbols = { raptor: target, raptorq: target.slice() };
  for (const scheme of SCHEMES) encode(scheme, data, symbols[scheme]);
  const packets = npmEncode(npm, data);
  if (packets.length !== count) throw new Error(`${NPM} made ${packets.length} packets of K=${k}.`);
  const memory = reusedMemory();
  const decoding = {
    ...ours((scheme) => () => decode(scheme, data, symbols[scheme], memory)),
    ...ours((scheme) => () => decode(scheme, data, symbols[scheme]), FRESH),
    [NPM]: timed(() => npmDecode(npm, data, packets)),
  };
  yield* measureTask('decode', k, decoding, (scheme, speeds) => [
    { name: `  into ${FRESH}`, measured: `${speeds[scheme + FRESH].toFixed(0)} MB/s` },
  ]);
}

export async function* fecSuite(): AsyncIterable<Measure> {
  const npm = await import('raptorq/raptorq.js');
  npm.initSync(readFileSync(require.resolve('raptorq/raptorq_bg.wasm')));
  for (const k of [1000, 8192]) yield* measureBlock(npm, k);
}
