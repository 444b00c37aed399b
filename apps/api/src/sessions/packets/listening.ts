// Holds back the answer about an active packet session until its ports are open, so that the provider may send at once.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from '@bmsc/platform';
import type { SessionView } from '@bmsc/provisioning';
import type { Versioned } from '../../http/xmb';

const POLL_MS = 20;
/** There may be no sender. */
const PATIENCE_MS = 3000;

export async function onceListening({ db }: Store, answer: Versioned<SessionView>): Promise<Versioned<SessionView>> {
  const { view, version } = answer;
  if (view['session-state'] !== 'Session Active' || !view['x-bmsc'].ingest?.ports?.length) return answer;
  const waiting = 'SELECT FROM sessions WHERE id = $1 AND coalesce(listening_version, 0) < $2';
  for (const endMs = performance.now() + PATIENCE_MS; performance.now() < endMs; await sleep(POLL_MS)) {
    if ((await db.query<unknown[]>(waiting, [view.id, version])).length === 0) break;
  }
  return answer;
}
