// Small objects through push, spool and FDT, and what ten times the files of a session cost.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { FluteReceiver } from '@bmsc/flute';
import { listen } from '@bmsc/udp';
import { inParallel, labCpuSeconds, startBenchLab, type BenchLab } from './lab';
import type { Measure } from './report';
import { percentile } from './statistics';

const OBJECT_BYTES = 2000;
const TARGET_A_SECOND = 500;
/** Each upload waits for a commit, which those that come together share. The target is held against the most. */
const UPLOADS_AT_ONCE = [64, 128];
/** Twice what a push folder holds. The second half is timed, while the oldest files make way. */
const SUSTAINED = 20_000;
const RUNS = 3;
const SILENCE_MS = 20_000;

interface Run {
  /** When the second half of the uploads began. */
  halfwayMs: number;
  lastReceivedMs: number;
  lastAnswerMs: number;
  cpuSeconds: number;
}

async function pushAndHear(lab: BenchLab, count: number, atOnce: number): Promise<Run> {
  const { xmb } = lab;
  const service = await xmb.createService();
  const session = await xmb.createSession(service.id, {
    'session-start': Math.floor(Date.now() / 1000),
    // With its FDTs and its floor of repair packets, such an object takes 18 kB on air.
    'max-ingest-bitrate': 200_000,
    'files-session': { 'ingest-mode': 'Push' },
  });
  const { address = '', port = 0 } = session['x-bmsc'].bearer;
  const receivedMs: number[] = [];
  const receiver = new FluteReceiver({ lendBlocks: true }, ({ type }) => {
    if (type === 'complete') receivedMs.push(performance.now());
  });
  const socket = await listen({ address, port }, (payload) => void receiver.push(payload, 'bearer', Date.now()));
  try {
    const cpuBefore = labCpuSeconds(lab);
    let halfwayMs = 0;
    const upload = (index: number): Promise<void> => {
      if (index === count / 2) halfwayMs = performance.now();
      return xmb.push(session, `${index}.bin`, randomBytes(OBJECT_BYTES));
    };
    await inParallel(count, upload, atOnce);
    const lastAnswerMs = performance.now();
    while (receivedMs.length < count) {
      if (performance.now() > Math.max(lastAnswerMs, receivedMs.at(-1) ?? 0) + SILENCE_MS) {
        throw new Error(`Only ${receivedMs.length} of ${count} objects were received.`);
      }
      await sleep(50);
    }
    return {
      halfwayMs,
      lastReceivedMs: receivedMs[count - 1],
      lastAnswerMs,
      cpuSeconds: labCpuSeconds(lab) - cpuBefore,
    };
  } finally {
    await socket.close();
    await xmb.deleteService(service.id);
  }
}

export async function* objectsSuite(): AsyncGenerator<Measure> {
  const lab = await startBenchLab({ BMSC_ANNOUNCEMENT_LEAD_MS: '0' });
  try {
    const most = Math.max(...UPLOADS_AT_ONCE);
    await pushAndHear(lab, 1000, most);
    const few = await pushAndHear(lab, SUSTAINED / 10, most);
    let cpuSeconds = NaN;
    for (const atOnce of UPLOADS_AT_ONCE) {
      const runs: Run[] = [];
      while (runs.length < RUNS) runs.push(await pushAndHear(lab, SUSTAINED, atOnce));
      const median = (of: (run: Run) => number): number => percentile(runs.map(of), 0.5);
      const rate = median((run) => ((SUSTAINED / 2) * 1000) / (run.lastReceivedMs - run.halfwayMs));
      const lagMs = median((run) => run.lastReceivedMs - run.lastAnswerMs);
      const target = { says: `at least ${TARGET_A_SECOND} a second`, met: rate >= TARGET_A_SECOND };
      if (atOnce === most) cpuSeconds = median((run) => run.cpuSeconds);
      yield {
        name: `Objects of 2 kB received, ${atOnce} uploads at once`,
        measured: `${rate.toFixed(0)} a second, ${(lagMs / 1000).toFixed(1)} s behind the last PUT`,
        target: atOnce === most ? target : undefined,
      };
    }
    const ratio = cpuSeconds / few.cpuSeconds;
    yield {
      name: `CPU for ${SUSTAINED} files against ${SUSTAINED / 10}`,
      measured: `${ratio.toFixed(1)}x, ${((cpuSeconds * 1000) / SUSTAINED).toFixed(2)} ms a file`,
      target: { says: 'at most 11x', met: ratio <= 11 },
    };
  } finally {
    await lab.stop();
  }
}
