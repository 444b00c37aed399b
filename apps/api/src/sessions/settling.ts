// Holds back the answer about a session that is starting, so that the provider is told what has come of the start.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from '@bmsc/store';

const POLL_MS = 20;
/** There may be no sender, or the origin may hang. */
const PATIENCE_MS = 3000;

async function waitWhile(holds: () => Promise<boolean>): Promise<void> {
  for (const endMs = performance.now() + PATIENCE_MS; performance.now() < endMs; await sleep(POLL_MS)) {
    if (!(await holds())) return;
  }
}

/** Until its ingest ports are open, so that the provider may send at once. */
export function onceListening(store: Store, sessionId: number, version: number): Promise<void> {
  return waitWhile(() => store.sessions.awaitsListener(sessionId, version));
}

/** Until its manifest, entry point or SDP has let it start, or the provider has been notified that it does not. */
export function onceSourceTried(store: Store, sessionId: number, sinceMs: number): Promise<void> {
  return waitWhile(() => store.sessions.awaitsStart(sessionId, sinceMs));
}
