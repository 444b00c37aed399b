// What the roles ask about the delivery objects.
import { DUE_ON_AIR, MAX_BACK_OFF_MS, type ObjectKind, type Placed, type WaitingFiles } from '@bmsc/model';
import { And, Any, IsNull, LessThanOrEqual, MoreThan, Not, type EntityManager } from 'typeorm';
import { ObjectRow, SessionRow } from '../entities';

export interface ObjectChanges {
  revision: number;
  changed: ObjectRow[];
  /** Set if any object has been removed: the ids of all that are left. */
  presentIds?: number[];
}

export interface AnnouncedFile {
  serviceId: number;
  sessionId: number;
  uri: string;
  earliestSeconds: number | null;
  isUpdated: boolean;
  unicastAvailable: boolean;
  byteRange: boolean;
  /** Empty when the provider gave none. */
  etag: string;
}

const OF_SERVICE =
  'session_id IN (SELECT id FROM sessions WHERE service_id = (SELECT service_id FROM sessions WHERE id = $1))';

export class ObjectQueries {
  constructor(private readonly db: EntityManager) {}

  /** Without a revision, all of them. What is read later than `revision` says is given again the next time. */
  async changesSince(sessionId: number, since = -1): Promise<ObjectChanges> {
    const [counted] = await this.db.query<({ revision: number; removed: number } | undefined)[]>(
      'SELECT revision, removed_revision AS removed FROM object_revisions WHERE session_id = $1',
      [sessionId],
    );
    const { revision = 0, removed = 0 } = counted ?? {};
    if (revision === since) return { revision, changed: [] };
    const changed = await this.db.findBy(ObjectRow, { sessionId, revision: MoreThan(since) });
    if (since < 0 || removed <= since) return { revision, changed };
    const [{ ids }] = await this.db.query<{ ids: number[] }[]>(
      'SELECT to_json(ARRAY(SELECT id FROM delivery_objects WHERE session_id = $1)) AS ids',
      [sessionId],
    );
    return { revision, changed, presentIds: ids };
  }

  withIds(ids: number[]): Promise<ObjectRow[]> {
    return this.db.findBy(ObjectRow, { id: Any(ids) });
  }

  /** By position. */
  ofSession(sessionId: number): Promise<ObjectRow[]> {
    return this.db.find(ObjectRow, { where: { sessionId }, order: { position: 'ASC' } });
  }

  /** By position. */
  ofKind(sessionIds: number[], kind: ObjectKind): Promise<ObjectRow[]> {
    return this.db.find(ObjectRow, { where: { sessionId: Any(sessionIds), kind }, order: { position: 'ASC' } });
  }

  hasListed(sessionId: number): Promise<boolean> {
    return this.db.existsBy(ObjectRow, { sessionId, kind: 'listed' });
  }

  /** All but those that have been sent, and for which no work is planned. By position. */
  unfinished(sessionId: number): Promise<ObjectRow[]> {
    const where = [
      { sessionId, status: Not('sent' as const) },
      { sessionId, workDueMs: Not(IsNull()) },
    ];
    return this.db.find(ObjectRow, { where, order: { position: 'ASC' } });
  }

  /** By the id of each of these sessions that has Datacasting files: their shortest update interval, in seconds. */
  async updateIntervals(sessionIds: number[]): Promise<Map<number, number>> {
    const rows = await this.db.query<{ id: number; seconds: number }[]>(
      `SELECT session_id AS id, min((entry ->> 'updateIntervalSeconds')::float8) AS seconds FROM delivery_objects
       WHERE session_id = ANY($1) AND entry ? 'updateIntervalSeconds' AND kind = 'listed' GROUP BY 1`,
      [sessionIds],
    );
    return new Map(rows.map(({ id, seconds }) => [id, seconds]));
  }

  /** The first listed files of each service, of the sessions that start first. */
  announced(sessionIds: number[], limit: number): Promise<AnnouncedFile[]> {
    return this.db.query(
      `SELECT * FROM (
       SELECT service_id AS "serviceId", session_id AS "sessionId", location AS uri,
         entry -> 'earliestFetchSeconds' AS "earliestSeconds", coalesce(entry ->> 'etag', '') AS etag,
         entry ? 'updateIntervalSeconds' OR coalesce(entry -> 'checkIntervalSeconds' > '0', false) AS "isUpdated",
         entry @> '{"unicastAvailable": true}' AS "unicastAvailable", entry @> '{"byteRange": true}' AS "byteRange",
         row_number() OVER (PARTITION BY service_id ORDER BY start_ms, session_id, position) AS place
       FROM delivery_objects JOIN sessions ON sessions.id = session_id WHERE session_id = ANY($1) AND kind = 'listed'
     ) AS listed WHERE place <= $2 ORDER BY place`,
      [sessionIds, limit],
    );
  }

  /** The listed files of the service's other sessions that have one of these locations or names. */
  listedElsewhere(sessionId: number, locations: string[], names: string[]): Promise<Placed[]> {
    return this.db.query(
      `SELECT DISTINCT name, location FROM delivery_objects WHERE ${OF_SERVICE} AND session_id <> $1 AND kind = 'listed'
         AND (location IN (SELECT unnest($2::text[])) OR name IN (SELECT unnest($3::text[])))`,
      [sessionId, locations, names],
    );
  }

  /** Those of the locations under which the session's service has sent something that can still be repaired. */
  async airedInService(sessionId: number, locations: string[], nowMs: number): Promise<string[]> {
    const aired = await this.db.query<{ location: string }[]>(
      `SELECT DISTINCT location FROM aired_objects WHERE ${OF_SERVICE} AND until_ms > $2
         AND md5(location) IN (SELECT md5(unnest($3::text[])))`,
      [sessionId, nowMs, locations],
    );
    return aired.map(({ location }) => location);
  }

  sessionsWithPushesDue(nowMs: number): Promise<SessionRow[]> {
    const due =
      "SELECT session_id FROM delivery_objects WHERE work_due_ms <= :nowMs AND kind = 'pushed' AND status = 'fetched'";
    return this.db.createQueryBuilder(SessionRow, 'session').where(`session.id IN (${due})`, { nowMs }).getMany();
  }

  /** The first pushed files whose hold is over. */
  pushesDue(sessionId: number, nowMs: number, take: number): Promise<ObjectRow[]> {
    const where = { sessionId, kind: 'pushed', status: 'fetched', workDueMs: LessThanOrEqual(nowMs) } as const;
    return this.db.find(ObjectRow, { where, order: { position: 'ASC' }, take });
  }

  /** The pushed files that wait for their first round, in groups whose sizes differ by an eighth at most. */
  backlog(sessionId: number, recentSinceMs: number): Promise<WaitingFiles[]> {
    return this.db.query(
      `SELECT count(*) AS count, sum(size)::bigint AS bytes, max(size) AS "largestBytes",
         min(modified_ms) FILTER (WHERE modified_ms > $2) AS "recentSinceMs"
       FROM (SELECT (content ->> 'size')::bigint AS size, modified_ms FROM delivery_objects
             WHERE session_id = $1 AND status IN ('fetched', 'preparing', 'prepared', 'transmitting')
               AND kind = 'pushed' AND rounds_sent = 0 AND (status <> 'fetched' OR work_due_ms IS NOT NULL)) waiting
       GROUP BY modified_ms > $2, floor(8.5 * ln(CAST(size + 1 AS float8)))`,
      [sessionId, recentSinceMs],
    );
  }

  /** The oldest objects in a push folder that are done with. Of a presentation only segments count. */
  oldestDone(sessionId: number, isLive: boolean, sparedIds: number[], limit: number): Promise<ObjectRow[]> {
    const status = isLive ? And(...DUE_ON_AIR.map((state) => Not(state))) : 'sent';
    return this.db
      .createQueryBuilder(ObjectRow, 'object')
      .where({ sessionId, kind: 'pushed', status, id: Not(Any(sparedIds)) })
      .andWhere("coalesce(object.media ->> 'role', 'segment') = 'segment'")
      .andWhere('EXISTS (SELECT FROM push_entries WHERE object_id = object.id)')
      .orderBy('object.position')
      .limit(limit)
      .getMany();
  }

  /** Sessions with work that is further ahead than any pause, and than its earliest fetch time. */
  async sessionsPlannedFarAhead(nowMs: number): Promise<number[]> {
    const rows = await this.db.query<{ id: number }[]>(
      `SELECT DISTINCT session_id AS id FROM delivery_objects
       WHERE work_due_ms > $1 AND work_due_ms > coalesce(1000 * (entry ->> 'earliestFetchSeconds')::numeric, 0)`,
      [nowMs + MAX_BACK_OFF_MS],
    );
    return rows.map(({ id }) => id);
  }
}
