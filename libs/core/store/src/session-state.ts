// What every role needs to know of a session's state, and the one step of it that is not the api's.
import type { SessionRow } from './entities';
import type { UnitOfWork } from './unit-of-work';

/** Off the air for now: it keeps its bearer and all that waits to be sent. */
export function isHeld({ config, preempted }: Pick<SessionRow, 'config' | 'preempted'>): boolean {
  return config.paused || preempted;
}

/** Lets a locked session start, if it has been waiting for its source (TS 29.116 6.2.3, 6.3.3 and 6.4). */
export async function sourceFetched(
  change: UnitOfWork,
  session: Pick<SessionRow, 'id' | 'awaitsSource'>,
): Promise<void> {
  if (!session.awaitsSource) return;
  session.awaitsSource = false;
  await change.sessions.letStart(session.id, change.nowMs);
  change.wake('clock');
}

/** Between the requests for the source of an overdue session. */
export const OVERDUE_RETRY_MS = 1000;

/** Its start has come, and it still waits for its manifest, entry point or SDP (TS 29.116 6.2.3, 6.3.3 and 6.4). */
export function isOverdue(
  { awaitsSource, startMs }: Pick<SessionRow, 'awaitsSource' | 'startMs'>,
  nowMs: number,
): boolean {
  return awaitsSource && startMs <= nowMs;
}
