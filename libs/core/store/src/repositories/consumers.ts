// The receivers that have reported their consumption of a service, each with the path that it last named.
import type { Audience } from '@bmsc/model';
import type { EntityManager } from 'typeorm';

export interface Consumer {
  serviceId: number;
  client: string;
  /** Null once it has stopped. `requests` is unicast too, but known from the MooD header, which no sample limits. */
  path: 'broadcast' | 'unicast' | 'requests' | null;
  /** Of its report. */
  timeSeconds: number;
  /** It counts until then. */
  untilMs: number;
}

type PathCounts = Audience['reporting'] & { requests: number };

export class ConsumerRepository {
  constructor(private readonly db: EntityManager) {}

  async countByPath(serviceId: number, nowMs: number): Promise<PathCounts> {
    const [counts] = await this.db.query<PathCounts[]>(
      `SELECT count(*) FILTER (WHERE path = 'broadcast') AS broadcast, count(*) FILTER (WHERE path = 'unicast') AS unicast,
         count(*) FILTER (WHERE path = 'requests') AS requests
       FROM consumers WHERE service_id = $1 AND until_ms > $2`,
      [serviceId, nowMs],
    );
    return counts;
  }

  /** Of one client's reports the latest counts, and of those with one time the last to come. */
  async note(consumers: Consumer[]): Promise<void> {
    if (consumers.length === 0) return;
    await this.db.query(
      `INSERT INTO consumers SELECT DISTINCT ON ("serviceId", client) "serviceId", client, path, "timeSeconds", "untilMs"
       FROM ROWS FROM (
         jsonb_to_recordset($1) AS ("serviceId" int, client text, path text, "timeSeconds" bigint, "untilMs" bigint))
         WITH ORDINALITY ORDER BY "serviceId", client, "timeSeconds" DESC, ordinality DESC
       ON CONFLICT (service_id, client) DO UPDATE
         SET path = excluded.path, time_seconds = excluded.time_seconds, until_ms = excluded.until_ms
         WHERE excluded.time_seconds >= consumers.time_seconds`,
      [JSON.stringify(consumers)],
    );
  }

  async deleteLapsed(nowMs: number): Promise<void> {
    await this.db.query(
      'DELETE FROM consumers WHERE ctid IN (SELECT ctid FROM consumers WHERE until_ms < $1 FOR UPDATE SKIP LOCKED)',
      [nowMs],
    );
  }

  async keepNewest(serviceId: number, count: number): Promise<void> {
    await this.db.query(
      `DELETE FROM consumers WHERE ctid IN (
         SELECT ctid FROM consumers WHERE service_id = $1 ORDER BY until_ms DESC OFFSET $2)`,
      [serviceId, count],
    );
  }
}
