// What becomes of a deleted session's report sums and notices.
import type { UnitOfWork, SessionRow } from '@bmsc/store';
import { tellOfReports } from './notices';

/**
 * The sums are added to the service's, and reports that were not yet told of are told of now. Call it after the
 * sessions' rows are deleted, which waits for reports that are being written.
 */
export async function closeReports(change: UnitOfWork, sessions: SessionRow[]): Promise<void> {
  const untold = await change.reportTallies.closeSessions(sessions);
  for (const session of sessions)
    for (const { sessionId, kind } of untold) if (sessionId === session.id) tellOfReports(change, session, kind);
}
