// 200 bearers of 2 Mbit/s with Raptor through `bmsc serve`, judged by the kernel's timestamps at listening sockets.
// BENCH_BEARERS_FILE_MB sets the size of the file that each sends in a loop; the run lasts until all have wrapped round.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { wireRateKbps } from '@bmsc/flute';
import type { Endpoint } from '@bmsc/udp';
import { type BenchLab, inParallel, labCpuSeconds, startBenchLab } from './lab';
import type { Measure } from './report';
import { type StampedSocket, stampedSockets } from './stamped-socket';

const BEARERS = 200;
const RATE_KBPS = 2000;
const REDUNDANCY_PERCENT = 20;
const FILE_BYTES = Number(process.env.BENCH_BEARERS_FILE_MB ?? 3) * 1e6;
/** So that no two files share a K, and with it the encoder's plan. */
const SIZE_STEP_BYTES = 2000;
const RUN_MS = (FILE_BYTES * 8) / RATE_KBPS + 3000;
const READ_EVERY_MS = 200;
const LONGEST_START_MS = 60_000;
const WINDOW_MS = 100;
const [MTU, IP_UDP_BYTES, DATA_HEADER_BYTES, TOI_AT] = [1500, 28, 16, 10];
const MOST = { errorPercent: 1, excessPercent: 10, cpuGrowth: 10 };
const WIRE_KBPS = wireRateKbps({
  payloadRateKbps: RATE_KBPS,
  fec: { scheme: 'raptor', redundancyPercent: REDUNDANCY_PERCENT },
  profile: '3gpp',
  maxPacketSize: MTU - IP_UDP_BYTES,
  ipOverheadBytes: IP_UDP_BYTES,
});

interface Bearer {
  start(): Promise<unknown>;
  socket: StampedSocket;
  /** Of each packet since the bearer's first. An FDT has no symbol bytes. */
  atMs: number[];
  wireBytes: number[];
  symbolBytes: number[];
}

async function prepare({ xmb }: BenchLab, content: Buffer, open: (group: Endpoint) => StampedSocket): Promise<Bearer> {
  const service = await xmb.createService();
  const session = await xmb.createSession(service.id, {
    'max-ingest-bitrate': RATE_KBPS,
    'files-session': { 'ingest-mode': 'Push', 'carousel-mode': 'back-to-back' },
    'x-bmsc': { fec: { scheme: 'raptor', redundancy: REDUNDANCY_PERCENT } },
  });
  await xmb.push(session, 'payload.bin', content);
  return {
    start: () => xmb.updateSession(service.id, session.id, { 'session-start': Math.floor(Date.now() / 1000) }),
    socket: open(session['x-bmsc'].bearer),
    ...{ atMs: [], wireBytes: [], symbolBytes: [] },
  };
}

function readAll(bearers: Bearer[]): void {
  for (const bearer of bearers) {
    bearer.socket.read((atMs, length, head) => {
      bearer.atMs.push(atMs);
      bearer.wireBytes.push(length + IP_UDP_BYTES);
      bearer.symbolBytes.push(head.readUInt16BE(TOI_AT) === 0 ? 0 : length - DATA_HEADER_BYTES);
    });
  }
}

/** Starts the bearers, and lets them run from when the last is on air. */
async function run(lab: BenchLab, starting: Bearer[]): Promise<{ fromMs: number; toMs: number; cores: number }> {
  await inParallel(starting.length, (index) => starting[index].start());
  for (
    const endMs = Date.now() + LONGEST_START_MS;
    starting.some(({ atMs }) => atMs.length === 0);
    await sleep(READ_EVERY_MS)
  ) {
    if (Date.now() > endMs) throw new Error('Some bearers did not go on air.');
  }
  const [fromMs, before] = [Date.now(), labCpuSeconds(lab)];
  await sleep(RUN_MS);
  const toMs = Date.now();
  return { fromMs, toMs, cores: ((labCpuSeconds(lab) - before) * 1000) / (toMs - fromMs) };
}

function errorPercent({ atMs, symbolBytes }: Bearer, fromMs: number, toMs: number): number {
  const bytes = symbolBytes.reduce((sum, more, at) => (atMs[at] >= fromMs && atMs[at] < toMs ? sum + more : sum), 0);
  return ((bytes * 8) / (1 + REDUNDANCY_PERCENT / 100) / (toMs - fromMs) / RATE_KBPS - 1) * 100;
}

/** How far the fullest window, wherever it starts, lies above the rate and one packet. */
function excessPercent({ atMs, wireBytes }: Bearer): number {
  let [first, bytes, most] = [0, 0, 0];
  for (const [last, lastMs] of atMs.entries()) {
    bytes += wireBytes[last];
    while (atMs[first] <= lastMs - WINDOW_MS) bytes -= wireBytes[first++];
    most = Math.max(most, bytes);
  }
  return (((most - MTU) * 8) / WINDOW_MS / WIRE_KBPS - 1) * 100;
}

const longestGapMs = ({ atMs }: Bearer): number =>
  atMs.reduce((most, at, index) => Math.max(most, at - (atMs[index - 1] ?? at)), 0);

export async function* bearersSuite(): AsyncGenerator<Measure> {
  if (process.platform !== 'linux') {
    yield { name: `${BEARERS} bearers`, measured: 'needs Linux' };
    return;
  }
  const open = stampedSockets((await import('koffi')).default);
  const content = randomBytes(FILE_BYTES);
  const lab = await startBenchLab();
  let bearers: Bearer[] = [];
  const reader = setInterval(() => readAll(bearers), READ_EVERY_MS);
  try {
    bearers = await inParallel(BEARERS, (index) => prepare(lab, content.subarray(index * SIZE_STEP_BYTES), open));
    const few = await run(lab, bearers.slice(0, BEARERS / 10));
    const { fromMs, toMs, cores } = await run(lab, bearers.slice(BEARERS / 10));
    readAll(bearers);
    const errors = bearers.map((bearer) => errorPercent(bearer, fromMs, toMs));
    const excess = Math.max(...bearers.map(excessPercent));
    yield {
      name: `${BEARERS} bearers of ${RATE_KBPS / 1000} Mbit/s, payload rate over ${(RUN_MS / 1000).toFixed(0)} s`,
      measured: `from ${Math.min(...errors).toFixed(2)} to ${Math.max(...errors).toFixed(2)} %`,
      target: {
        says: `within ${MOST.errorPercent} %`,
        met: errors.every((error) => Math.abs(error) <= MOST.errorPercent),
      },
    };
    yield {
      name: `  fullest ${WINDOW_MS} ms above the rate and one packet`,
      measured: `${excess.toFixed(1)} %; longest gap ${Math.max(...bearers.map(longestGapMs)).toFixed(0)} ms`,
      target: { says: `at most ${MOST.excessPercent} %`, met: excess <= MOST.excessPercent },
    };
    yield {
      name: `  cores for ${BEARERS / 10} and ${BEARERS}, with database and queues`,
      measured: `${few.cores.toFixed(2)} and ${cores.toFixed(2)}: ${(cores / few.cores).toFixed(1)} x`,
      target: { says: `at most ${MOST.cpuGrowth} x`, met: cores <= MOST.cpuGrowth * few.cores },
    };
    const peakKib = Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${lab.pid}/status`, 'utf8'))?.[1]);
    yield { name: '  peak memory of bmsc serve', measured: `${(peakKib / 1024).toFixed(0)} MiB` };
  } finally {
    clearInterval(reader);
    for (const { socket } of bearers) socket.close();
    await lab.stop();
  }
}
