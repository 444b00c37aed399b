// The processor time of sending a large file with Raptor, against md5sum, bare sends, and a tenth of the work.
// BENCH_SEND_MB sets the size; the targets are meant for 1000.
import { execFile } from 'node:child_process';
import { createReadStream, linkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Batch, BATCH_PACKETS, type NetworkSettings, openUdpOutput } from '@bmsc/bearer';
import { cpuSeconds } from './cpu-time';
import { type BenchLab, labCpuSeconds, startBenchLab } from './lab';
import type { Measure } from './report';
import { DISCARD_PORT, GROUP, randomFile, runSend, type SendCost } from './send-run';
import { median } from './statistics';

const FILE_BYTES = Number(process.env.BENCH_SEND_MB ?? 1000) * 1e6;
const RUNS = 3;
const MAX = ['--rate', 'max'];
/** The highest that a session may have. */
const MAX_RATE_KBPS = 10_000_000;
const PACKET_BYTES = 1472;
/** With 20 % of repair symbols, and an FDT after every 128 packets. */
const PACKETS = (FILE_BYTES / (PACKET_BYTES - 16)) * 1.2 * (129 / 128);
const MANY_FILES = { count: 20_000, bytes: 10_000 };
const MOST_MD5SUMS = 2.8;
const MOST_MEMORY_GROWTH = 1.15;
const LEAST_SPOOL_SHARE = 0.8;

const medianOf = (costs: SendCost[], key: keyof SendCost): number => median(costs.map((cost) => cost[key]));
const speed = (seconds: number): string =>
  `${seconds.toFixed(2)} CPU-s, ${((FILE_BYTES * 8) / 1e6 / seconds).toFixed(0)} Mbit/CPU-s`;

/** The shell's `times` prints its own user and system time, and then its children's. */
async function md5sumSeconds(path: string): Promise<number> {
  const { stdout } = await promisify(execFile)('sh', ['-c', 'md5sum < "$1" > /dev/null && times', 'sh', path]);
  const times = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)];
  return times.reduce((sum, [, minutes, seconds]) => sum + Number(minutes) * 60 + Number(seconds), 0);
}

/** As many packets as the file takes, from memory that is never written. */
async function bareSendSeconds(sendPath: NetworkSettings['sendPath']): Promise<number> {
  const output = await openUdpOutput({ ttl: 1, dscp: 0, mtu: 1500, sendPath }, { address: GROUP });
  const batch = new Batch(Buffer.alloc(BATCH_PACKETS * PACKET_BYTES, 1));
  while (batch.count < BATCH_PACKETS) batch.add(batch.count * PACKET_BYTES, PACKET_BYTES, DISCARD_PORT);
  const before = cpuSeconds();
  for (let sent = 0; sent < PACKETS;) sent += await output.send(batch);
  const seconds = cpuSeconds() - before;
  await output.close();
  return seconds;
}

export async function* sendSuite(): AsyncGenerator<Measure> {
  if (process.platform !== 'linux') {
    yield { name: 'Sending a large file', measured: 'needs Linux' };
    return;
  }
  const [file, tenth] = [await randomFile(FILE_BYTES), await randomFile(FILE_BYTES / 10)];
  const paths = (['auto', 'offload'] as const).map((path) => ({ path, bare: [] as number[], costs: [] as SendCost[] }));
  const md5sums: number[] = [];
  const small: SendCost[] = [];
  try {
    for (let run = 0; run < RUNS; run++) {
      md5sums.push(await md5sumSeconds(file.path));
      small.push(await runSend(tenth.path, MAX));
      for (const { path, bare, costs } of paths) {
        bare.push(await bareSendSeconds(path));
        costs.push(await runSend(file.path, [...MAX, '--send-path', path]));
      }
    }
  } finally {
    await Promise.all([file.remove(), tenth.remove()]);
  }
  yield { name: `md5sum of ${FILE_BYTES / 1e6} MB`, measured: speed(median(md5sums)) };
  for (const { path, bare, costs } of paths) {
    const seconds = medianOf(costs, 'cpuSeconds');
    const times = seconds / median(md5sums);
    const onAirMbps = (FILE_BYTES * 8) / 1e6 / medianOf(costs, 'secondsOnAir');
    yield {
      name: `bmsc send, Raptor and MD5, path ${path}`,
      measured: `${speed(seconds)}: ${times.toFixed(2)} x md5sum`,
      target: { says: `at most ${MOST_MD5SUMS} x`, met: times <= MOST_MD5SUMS },
    };
    yield { name: '  its payload rate on air', measured: `${onAirMbps.toFixed(0)} Mbit/s` };
    const share = ((median(bare) / seconds) * 100).toFixed(0);
    yield { name: '  the limit: bare sends of its packets', measured: `${speed(median(bare))}; we reach ${share} %` };
  }
  yield growth('CPU time', 'cpuSeconds', 's', 10);
  yield growth('Peak memory', 'peakMib', 'MiB', MOST_MEMORY_GROWTH);
  yield await growthWithFiles();

  function growth(what: string, key: keyof SendCost, unit: string, most: number): Measure {
    const [before, after] = [medianOf(small, key), medianOf(paths[0].costs, key)];
    return {
      name: `${what} for ten times the file size`,
      measured: `${before.toPrecision(3)} and ${after.toPrecision(3)} ${unit}: ${(after / before).toFixed(2)} x`,
      target: { says: `at most ${most} x`, met: after <= most * before },
    };
  }
}

async function growthWithFiles(): Promise<Measure> {
  const { count, bytes } = MANY_FILES;
  const file = await randomFile(bytes);
  const [few, many]: SendCost[][] = [[], []];
  try {
    const paths = Array.from({ length: count }, (_, index) => `${file.path}${index}`);
    for (const path of paths) linkSync(file.path, path);
    for (let run = 0; run < RUNS; run++) {
      few.push(await runSend(paths.slice(0, count / 10), MAX));
      many.push(await runSend(paths, MAX));
    }
  } finally {
    await file.remove();
  }
  const [before, after] = [medianOf(few, 'cpuSeconds'), medianOf(many, 'cpuSeconds')];
  return {
    name: `CPU time for ${count / 10} and ${count} files of ${bytes / 1000} kB`,
    measured: `${before.toPrecision(3)} and ${after.toPrecision(3)} s: ${(after / before).toFixed(2)} x`,
    target: { says: 'at most 10 x', met: after <= 10 * before },
  };
}

/** The processor time of the BM-SC with its database and queues: for the push, and from the start to the last packet. */
async function serveSeconds(lab: BenchLab, path: string): Promise<{ ingest: number; send: number }> {
  const { xmb } = lab;
  const service = await xmb.createService();
  const session = await xmb.createSession(service.id, {
    'max-ingest-bitrate': MAX_RATE_KBPS,
    'files-session': { 'ingest-mode': 'Push' },
  });
  const atPush = labCpuSeconds(lab);
  await xmb.push(session, 'payload.bin', createReadStream(path, { highWaterMark: 1 << 20 }));
  const atStart = labCpuSeconds(lab);
  await xmb.updateSession(service.id, session.id, { 'session-start': Math.floor(Date.now() / 1000) });
  const isSent = async (): Promise<boolean> =>
    (await xmb.notifications(service.id)).some((one) => one['message-name'] === 'file-successfully-sent');
  while (!(await isSent())) await sleep(500);
  const send = labCpuSeconds(lab) - atStart;
  await xmb.deleteService(service.id);
  return { ingest: atStart - atPush, send };
}

export async function* spoolSuite(): AsyncGenerator<Measure> {
  if (process.platform !== 'linux') {
    yield { name: 'Sending from the spool', measured: 'needs Linux' };
    return;
  }
  const file = await randomFile(FILE_BYTES);
  const lab = await startBenchLab();
  const runs: { alone: number; ingest: number; send: number }[] = [];
  try {
    for (let run = 0; run < RUNS; run++) {
      runs.push({ alone: (await runSend(file.path, MAX)).cpuSeconds, ...(await serveSeconds(lab, file.path)) });
    }
  } finally {
    await Promise.all([lab.stop(), file.remove()]);
  }
  const [alone, ingest, send] = (['alone', 'ingest', 'send'] as const).map((key) =>
    median(runs.map((run) => run[key])),
  );
  yield { name: `bmsc send of ${FILE_BYTES / 1e6} MB`, measured: speed(alone) };
  yield { name: 'bmsc serve, its push into the spool', measured: speed(ingest) };
  yield {
    name: 'bmsc serve, from the spool',
    measured: `${speed(send)}: ${(alone / send).toFixed(2)} x`,
    target: { says: `at least ${LEAST_SPOOL_SHARE} x bmsc send`, met: alone / send >= LEAST_SPOOL_SHARE },
  };
}
