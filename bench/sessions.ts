// Whether xMB-C and the session clock keep their speed as the tables grow.
import { setTimeout as sleep } from 'node:timers/promises';
import type { XmbClient } from '@bmsc/xmb-client';
import { inParallel, startBenchLab } from './lab';
import type { Measure } from './report';
import { elapsedMs, percentile } from './statistics';

const SESSIONS_PER_SERVICE = 10;
const REQUESTS = 400;
const STARTS = 10;
const PUSH = { 'files-session': { 'ingest-mode': 'Push' } } as const;

type SessionIds = [serviceId: number, sessionId: number];

/** The sessions are complete and announced, so the announcement grows with them. */
export async function fillWithSessions(xmb: XmbClient, count: number): Promise<SessionIds[]> {
  const services = await inParallel(count / SESSIONS_PER_SERVICE, () => xmb.createService());
  return inParallel(count, async (index): Promise<SessionIds> => {
    const { id } = services[index % services.length];
    return [id, Number((await xmb.createSession(id, PUSH)).id)];
  });
}

async function lateness(xmb: XmbClient): Promise<number[]> {
  const { id } = await xmb.createService();
  const first = Math.ceil(Date.now() / 1000) + 2;
  for (let at = 0; at < STARTS; at++) await xmb.createSession(id, { ...PUSH, 'session-start': first + at });
  const sessions = await xmb.sessions(id);
  const late: number[] = [];
  for (const session of sessions) {
    const startMs = session['session-start'] * 1000;
    await sleep(startMs - Date.now());
    while ((await xmb.getSession(id, session.id))['session-state'] !== 'Session Active') await sleep(2);
    late.push(Date.now() - startMs);
  }
  return late;
}

export async function* sessionsSuite(): AsyncGenerator<Measure> {
  const [small, large] = await Promise.all([startBenchLab(), startBenchLab()]);
  try {
    const labs = [
      { xmb: small.xmb, sessions: await fillWithSessions(small.xmb, 100) },
      { xmb: large.xmb, sessions: await fillWithSessions(large.xmb, 10_000) },
    ];
    const requests = {
      Reading: (xmb: XmbClient, ids: SessionIds): Promise<unknown> => xmb.getSession(...ids),
      Updating: (xmb: XmbClient, ids: SessionIds, turn: number): Promise<unknown> =>
        xmb.updateSession(...ids, { 'max-ingest-bitrate': 1000 + turn }),
    };
    for (const [name, request] of Object.entries(requests)) {
      const samples: number[][] = [[], []];
      // The two labs take turns, so that both meet the same machine. The first half warms them up.
      for (let turn = 0; turn < 2 * REQUESTS; turn++) {
        for (const [at, { xmb, sessions }] of labs.entries()) {
          samples[at].push(await elapsedMs(() => request(xmb, sessions[(turn * 37) % sessions.length], turn)));
        }
      }
      const [few, many] = samples.map((times) => percentile(times.slice(REQUESTS), 0.5));
      yield {
        name: `${name} one session among 100 and 10,000`,
        measured: `median ${few.toFixed(1)} and ${many.toFixed(1)} ms: ${(many / few).toFixed(2)} x`,
        target: { says: 'at most 2 x', met: many <= 2 * few },
      };
    }
    const late = await lateness(large.xmb);
    yield {
      name: 'From start time to Active by GET, among 10,000',
      measured: `median ${percentile(late, 0.5)} ms, worst of ${STARTS} ${Math.max(...late)} ms`,
      target: { says: 'within 250 ms', met: Math.max(...late) <= 250 },
    };
  } finally {
    await Promise.all([small.stop(), large.stop()]);
  }
}
