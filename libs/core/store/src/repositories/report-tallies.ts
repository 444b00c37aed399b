// What outlasts the reports: their sums, and whether the provider has been told of new ones.
import type { ReportKind } from '@bmsc/model';
import type { EntityManager } from 'typeorm';
import type { SessionRow } from '../entities';

export const WHILE_REPORTS_UNTOLD = 'SELECT FROM report_notices WHERE pending';

export interface ReportSubject {
  serviceId: number;
  /** 0 for the service itself, which also takes over the sums of its deleted sessions. */
  sessionId: number;
}

export interface ReportSum {
  name: string;
  count: number;
  sum: number;
}

export type ReportNews = ReportSubject & { kind: ReportKind };

export class ReportTallyRepository {
  constructor(private readonly db: EntityManager) {}

  /** Of a service, or of one of its sessions, by name. Consumption is always the whole service's. */
  sums(serviceId: number, sessionId: number | undefined): Promise<ReportSum[]> {
    return this.db.query(
      `SELECT name, sum(count)::bigint AS count, sum(sum) AS sum FROM report_sums
       WHERE service_id = $1 AND (session_id = coalesce($2, session_id) OR name = 'consumption') GROUP BY name ORDER BY name`,
      [serviceId, sessionId ?? null],
    );
  }

  async addToSums(sums: (ReportSubject & ReportSum)[]): Promise<void> {
    await this.db.query(
      `INSERT INTO report_sums AS sums SELECT "serviceId", "sessionId", name, sum(count), sum(sum)
       FROM jsonb_to_recordset($1) AS given ("serviceId" int, "sessionId" int, name text, count bigint, sum float8)
       GROUP BY 1, 2, 3
       ON CONFLICT (service_id, session_id, name) DO UPDATE SET count = sums.count + excluded.count, sum = sums.sum + excluded.sum`,
      [JSON.stringify(sums)],
    );
  }

  async noteUntold(news: ReportNews[]): Promise<void> {
    await this.db.query(
      `INSERT INTO report_notices AS notices SELECT DISTINCT "serviceId", "sessionId", kind, true, 0
       FROM jsonb_to_recordset($1) AS given ("serviceId" int, "sessionId" int, kind text)
       ON CONFLICT (service_id, session_id, kind) DO UPDATE SET pending = true WHERE NOT notices.pending`,
      [JSON.stringify(news)],
    );
  }

  /** Gives the news whose like has not been told for `pauseMs`, and marks it as told. */
  takeUntold(nowMs: number, pauseMs: number): Promise<(ReportNews & { providerId: number })[]> {
    return this.db.query(
      `WITH told AS (
         UPDATE report_notices SET pending = false, told_ms = $1 WHERE (service_id, session_id, kind) IN (
           SELECT service_id, session_id, kind FROM report_notices WHERE pending AND told_ms <= $2 FOR UPDATE SKIP LOCKED)
         RETURNING *)
       SELECT provider_id AS "providerId", service_id AS "serviceId", session_id AS "sessionId", kind
       FROM told JOIN services ON services.id = service_id`,
      [nowMs, nowMs - pauseMs],
    );
  }

  /** Adds the sums of deleted sessions to their services', and gives their untold news. */
  closeSessions(sessions: Pick<SessionRow, 'id' | 'serviceId'>[]): Promise<ReportNews[]> {
    const deleted = '(service_id, session_id) IN (SELECT * FROM unnest($1::int[], $2::int[]))';
    return this.db.query(
      `WITH taken AS (DELETE FROM report_sums WHERE ${deleted} RETURNING *),
       added AS (
         INSERT INTO report_sums AS sums SELECT service_id, 0, name, sum(count), sum(sum) FROM taken GROUP BY 1, 3 ORDER BY 1, 3
         ON CONFLICT (service_id, session_id, name) DO UPDATE SET count = sums.count + excluded.count, sum = sums.sum + excluded.sum),
       notices AS (DELETE FROM report_notices WHERE ${deleted} RETURNING *)
       SELECT service_id AS "serviceId", session_id AS "sessionId", kind FROM notices WHERE pending`,
      [sessions.map(({ serviceId }) => serviceId), sessions.map(({ id }) => id)],
    );
  }
}
