// The sessions whose time has come, and those that contend for capacity.
import type { Contender, SessionConfig } from '@bmsc/model';
import { LessThanOrEqual, type EntityManager } from 'typeorm';
import { SessionRow } from '../entities';
import { ROW_LOCKS } from '../locks';

/** Has a row while anything can be pre-empted at the time `$1`, or is. Both halves are answered by partial indexes. */
const CONTESTED = `SELECT FROM sessions WHERE preempted UNION ALL
  SELECT FROM bearers JOIN sessions ON bearer_id = bearers.id
  WHERE shared @> '{"qos": {"mayPreempt": true}}' AND state <> 'Session Terminated' AND start_ms <= $1`;

export const WHILE_SESSIONS_DUE = `SELECT FROM sessions WHERE due_ms <= $1 UNION ALL ${CONTESTED}`;

export interface StartedSession
  extends
    Omit<Contender, 'isOnAir'>,
    Pick<SessionRow, 'id' | 'providerId' | 'state' | 'stopMs' | 'offAirMs' | 'preempted' | 'awaitsSource' | 'missing'> {
  paused: boolean;
  /** Only of a session that is silent between its occurrences. */
  scheduled: SessionConfig | null;
}

export interface ClockOutlook {
  /** Those that have a session due, shuffled so that none is always last. */
  dueProviderIds: number[];
  /** Of the sessions that are not due yet. */
  nextDueMs: number | null;
  contested: boolean;
}

export class SessionClockRepository {
  constructor(private readonly db: EntityManager) {}

  async outlook(nowMs: number): Promise<ClockOutlook> {
    const [outlook] = await this.db.query<ClockOutlook[]>(
      `SELECT ARRAY(SELECT provider_id FROM sessions WHERE due_ms <= $1 GROUP BY 1 ORDER BY random()) AS "dueProviderIds",
         (SELECT min(due_ms) FROM sessions WHERE due_ms > $1) AS "nextDueMs", EXISTS (${CONTESTED}) AS contested`,
      [nowMs],
    );
    return outlook;
  }

  /** The earliest first. Leaves out those that another transaction holds. */
  lockDue(providerId: number, nowMs: number, limit: number): Promise<SessionRow[]> {
    const where = { providerId, dueMs: LessThanOrEqual(nowMs) };
    return this.db.find(SessionRow, { where, order: { dueMs: 'ASC' }, take: limit, lock: ROW_LOCKS.updateIfFree });
  }

  async isContested(nowMs: number): Promise<boolean> {
    return (await this.db.query<unknown[]>(`${CONTESTED} LIMIT 1`, [nowMs])).length > 0;
  }

  /** Those that are active, or whose start time has come. */
  started(nowMs: number): Promise<StartedSession[]> {
    return this.db.query(
      `SELECT sessions.id, sessions.provider_id AS "providerId", state, stop_ms AS "stopMs", off_air_ms AS "offAirMs",
         preempted, awaits_source AS "awaitsSource", missing, (config -> 'paused')::boolean AS paused,
         CASE WHEN config ?| '{recurrence,overrides}' THEN config END AS scheduled,
         bearer_id AS "bearerId", booked_kbps AS "rateKbps", sais, coalesce(shared -> 'qos', '{}') AS qos
       FROM sessions JOIN bearers ON bearers.id = bearer_id
       WHERE state = 'Session Active' OR state IN ('Session Idle', 'Session Announced') AND start_ms <= $1`,
      [nowMs],
    );
  }
}
