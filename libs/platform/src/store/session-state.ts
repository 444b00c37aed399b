// What every role needs to know of a session's state, and the one step of it that is not the api's.
import type { Change } from './change';
import { SessionRow } from './entities';

/** Off the air for now: it keeps its bearer and all that waits to be sent. */
export function isHeld({ config, preempted }: Pick<SessionRow, 'config' | 'preempted'>): boolean {
  return config.paused || preempted;
}

/** Lets a locked session start, if it has been waiting for its source (TS 29.116 6.2.3, 6.3.3 and 6.4). */
export async function sourceFetched(change: Change, session: Pick<SessionRow, 'id' | 'awaitsSource'>): Promise<void> {
  if (!session.awaitsSource) return;
  session.awaitsSource = false;
  await change.db.update(SessionRow, session.id, { awaitsSource: false, dueMs: change.nowMs });
  change.wake('clock');
}
