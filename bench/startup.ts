// How long `bmsc serve` takes from its launch to "ready", with its private PostgreSQL and queues.
import { LabServer } from '@bmsc/testing';
import type { Measure } from './report';
import { fillWithSessions } from './sessions';
import { percentile } from './statistics';

const RUNS = 5;
const SESSIONS = 1000;

async function secondsToReady(server: LabServer): Promise<number> {
  const startMs = performance.now();
  await server.launch();
  return (performance.now() - startMs) / 1000;
}

async function restarts(server: LabServer): Promise<number[]> {
  const seconds: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    await server.halt();
    seconds.push(await secondsToReady(server));
  }
  return seconds;
}

function measure(directory: string, seconds: number[], limit: number): Measure {
  const median = percentile(seconds, 0.5);
  return {
    name: `Ready on ${directory}`,
    measured: `median ${median.toFixed(2)} s, worst of ${RUNS} ${Math.max(...seconds).toFixed(2)} s`,
    target: { says: `within ${limit} s`, met: median <= limit },
  };
}

export async function* startupSuite(): AsyncGenerator<Measure> {
  const server = new LabServer();
  try {
    const firstStarts: number[] = [];
    for (let run = 0; run < RUNS; run++) {
      await server.dispose();
      firstStarts.push(await secondsToReady(server));
    }
    yield measure('a new data directory', firstStarts, 8);
    yield measure('an existing one', await restarts(server), 3);
    await fillWithSessions(server.xmb, SESSIONS);
    yield measure(`one with ${SESSIONS.toLocaleString('en')} sessions`, await restarts(server), 3);
  } finally {
    await server.dispose();
  }
}
