// What `bmsc receive` spends on a fast session from `bmsc send`, and whether the kernel drops any of it.
import { execFile } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { BMSC } from '@bmsc/testing';
import { formatEndpoint, listen } from '@bmsc/udp';
import type { Measure } from './report';
import { costIn } from './send-run';
import { median } from './statistics';

const GROUP = '239.255.77.2';
const CHUNK_BYTES = 1e6;
const LARGE_BYTES = 1e9;
const RUNS = 3;
const RAPTOR = ['--fec', 'raptor', '--redundancy', '20'];
const SENDERS = {
  'no FEC': ['--fec', 'none'],
  Raptor: RAPTOR,
  'Raptor and offload': [...RAPTOR, '--send-path', 'offload'],
};
/** A receiver that still waits so long after the sender's end has lost the file. */
const GRACE_MS = 10_000;
/** Above this share of its rate, the sender has made the test that was asked for. */
const LEAST_OFFERED = 0.98;
/** The queue between the socket and the decoder, which a busy moment may fill in either run. */
const QUEUE_MIB = 64;

interface Trial {
  mbps: number;
  lossPercent: number;
  sendFlags: string[];
}

interface Outcome {
  intact: boolean;
  dropped: number;
  offeredMbps: number;
  cpuSeconds: number;
  peakMib: number;
}

interface Payload {
  path: string;
  bytes: number;
  digest: string;
}

const run = promisify(execFile);

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path, { highWaterMark: CHUNK_BYTES }), hash);
  return hash.digest('hex');
}

/** The datagrams that UDP could not deliver, in the whole network namespace. */
function kernelDrops(): number {
  const [names, values] = readFileSync('/proc/net/snmp', 'utf8')
    .match(/^Udp: .*/gm)!
    .map((line) => line.split(' '));
  return Number(values[names.indexOf('InErrors')]);
}

async function freeEndpoint(): Promise<string> {
  const probe = await listen({ address: GROUP, port: 0 }, () => undefined);
  await probe.close();
  return formatEndpoint({ address: GROUP, port: probe.port });
}

/** Resolves to the seconds on air: from the sender's heading to its line for the file. */
async function send(path: string, endpoint: string, { mbps, sendFlags }: Trial): Promise<number> {
  const sending = run(process.execPath, [
    BMSC,
    'send',
    path,
    '--to',
    endpoint,
    '--rate',
    `${mbps * 1000}`,
    ...sendFlags,
  ]);
  const { stderr, stdout } = sending.child;
  const times = [stderr!, stdout!].map((stream) => once(stream, 'data').then(() => performance.now()));
  await sending;
  return ((await times[1]) - (await times[0])) / 1000;
}

async function transfer({ path, bytes, digest }: Payload, trial: Trial): Promise<Outcome> {
  const out = join(dirname(path), 'out');
  const endpoint = await freeEndpoint();
  const dropsBefore = kernelDrops();
  const receiving = run(process.execPath, [
    ...['--require', require.resolve('./peak-memory'), BMSC, 'receive', '--out', out, '--from', endpoint],
    ...['--count', '1', '--json', '--loss', String(trial.lossPercent)],
  ]);
  const received = receiving.catch((failure: { stdout: string; stderr: string }) => failure);
  await once(receiving.child.stderr!, 'data');
  const seconds = await send(path, endpoint, trial).finally(() => {
    setTimeout(() => receiving.child.kill('SIGINT'), GRACE_MS).unref();
  });
  const { stdout, stderr } = await received;
  const dropped = kernelDrops() - dropsBefore + Number(/^(\d+) packets were dropped/m.exec(stderr)?.[1] ?? 0);
  const intact = stdout !== '' && (await digestOf((JSON.parse(stdout) as { path: string }).path)) === digest;
  await rm(out, { recursive: true });
  return {
    intact,
    dropped,
    offeredMbps: (bytes * 8) / 1e6 / seconds,
    ...costIn(stderr),
  };
}

async function makePayload(folder: string, bytes: number): Promise<Payload> {
  const path = join(folder, `${bytes}.bin`);
  const hash = createHash('sha256');
  function* chunks(): Generator<Buffer> {
    for (let written = 0; written < bytes; written += CHUNK_BYTES) {
      const chunk = randomBytes(CHUNK_BYTES);
      hash.update(chunk);
      yield chunk;
    }
  }
  await writeFile(path, chunks(), { flush: true });
  return { path, bytes, digest: hash.digest('hex') };
}

async function repeat(payload: Payload, trial: Trial): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  while (outcomes.length < RUNS) outcomes.push(await transfer(payload, trial));
  return outcomes;
}

const medianOf = (outcomes: Outcome[], key: 'cpuSeconds' | 'peakMib'): number =>
  median(outcomes.map((outcome) => outcome[key]));

/** The target must hold in every run. */
function* judge(name: string, { mbps }: Trial, outcomes: Outcome[]): Generator<Measure> {
  const isClean = ({ intact, dropped, offeredMbps }: Outcome): boolean =>
    intact && dropped === 0 && offeredMbps >= LEAST_OFFERED * mbps;
  yield {
    name,
    measured: `${((LARGE_BYTES * 8) / 1e6 / medianOf(outcomes, 'cpuSeconds')).toFixed(0)} Mbit/CPU-s`,
    target: { says: `${mbps} Mbit/s, none dropped`, met: outcomes.every(isClean) },
  };
  for (const [index, { offeredMbps, dropped, intact }] of outcomes.entries()) {
    yield {
      name: `  run ${index + 1}`,
      measured: `${offeredMbps.toFixed(0)} Mbit/s, ${dropped} dropped, ${intact ? 'intact' : 'LOST'}`,
    };
  }
}

export async function* receiveSuite(): AsyncGenerator<Measure> {
  const folder = await mkdtemp(join(tmpdir(), 'bmsc-bench-'));
  try {
    const large = await makePayload(folder, LARGE_BYTES);
    for (const [name, sendFlags] of Object.entries(SENDERS)) {
      const trial = { mbps: 1000, lossPercent: 0, sendFlags };
      yield* judge(`Receiving 1 GB, sent with ${name}`, trial, await repeat(large, trial));
    }
  } finally {
    await rm(folder, { recursive: true });
  }
}

export async function* receiveLossSuite(): AsyncGenerator<Measure> {
  const folder = await mkdtemp(join(tmpdir(), 'bmsc-bench-'));
  try {
    const trial = { mbps: 500, lossPercent: 10, sendFlags: RAPTOR };
    const whole = await repeat(await makePayload(folder, LARGE_BYTES), trial);
    yield* judge('Receiving 1 GB through 10 % loss', trial, whole);

    const tenth = await repeat(await makePayload(folder, LARGE_BYTES / 10), trial);
    const ratio = medianOf(whole, 'cpuSeconds') / medianOf(tenth, 'cpuSeconds');
    yield {
      name: 'Receiving ten times the bytes: CPU',
      measured: `${ratio.toFixed(1)} x`,
      target: { says: 'at most 10 x', met: tenth.every(({ intact }) => intact) && ratio <= 10 },
    };
    const [wholeMib, tenthMib] = [medianOf(whole, 'peakMib'), medianOf(tenth, 'peakMib')];
    yield {
      name: 'Receiving ten times the bytes: peak memory',
      measured: `${wholeMib.toFixed(0)} MiB for 1 GB, ${tenthMib.toFixed(0)} MiB for 100 MB`,
      target: { says: `within the queue's ${QUEUE_MIB} MiB`, met: wholeMib - tenthMib <= QUEUE_MIB },
    };
  } finally {
    await rm(folder, { recursive: true });
  }
}
