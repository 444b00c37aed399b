// What becomes of a deleted session's report sums and notices.
import type { Change, SessionRow } from '@bmsc/platform';
import type { ReportKind } from '@bmsc/provisioning';
import { tellOfReports } from './notices';

/**
 * The sums are added to the service's, and reports that were not yet told of are told of now. Call it after the
 * sessions' rows are deleted, which waits for reports that are being written.
 */
export async function closeReports(change: Change, sessions: SessionRow[]): Promise<void> {
  const deleted = '(service_id, session_id) IN (SELECT * FROM unnest($1::int[], $2::int[]))';
  const untold = await change.db.query<{ id: number; kind: ReportKind }[]>(
    `WITH taken AS (DELETE FROM report_sums WHERE ${deleted} RETURNING *),
     added AS (
       INSERT INTO report_sums AS sums SELECT service_id, 0, name, sum(count), sum(sum) FROM taken GROUP BY 1, 3 ORDER BY 1, 3
       ON CONFLICT (service_id, session_id, name) DO UPDATE SET count = sums.count + excluded.count, sum = sums.sum + excluded.sum),
     notices AS (DELETE FROM report_notices WHERE ${deleted} RETURNING *)
     SELECT session_id AS id, kind FROM notices WHERE pending`,
    [sessions.map(({ serviceId }) => serviceId), sessions.map(({ id }) => id)],
  );
  for (const session of sessions)
    for (const { id, kind } of untold) if (id === session.id) tellOfReports(change, session, kind);
}
