// The leases by which one sender owns a bearer or an announcement channel. They run on the database's clock.
import type { EntityManager } from 'typeorm';

export const LEASE_SECONDS = 8;
/** Of a row that any sender may lease. A lease that runs for too long is from before the clock was set back. */
const FREE = `lease_until IS NULL OR lease_until NOT BETWEEN now() AND clock_timestamp() + interval '${LEASE_SECONDS + 1} s'`;
const TAKE = `lease_owner = $1, lease_until = now() + interval '${LEASE_SECONDS} s'`;

const HAS_PORTS = "ingest_port IS NOT NULL AND state <> 'Session Terminated'";
/** A packet session's ports open a little before its start, so that its provider can have connected by then. */
const PORTS_OPEN_SOON = `${HAS_PORTS} AND start_ms - 10000 < $2`;

/** Has a row while there is more to do than to keep the announcement channels. */
export const LEASES_AT_STAKE = `SELECT FROM sessions WHERE state = 'Session Active' OR ${HAS_PORTS}
  UNION ALL SELECT FROM sach WHERE ${FREE}`;

export const LEASED = ['bearers', 'sach'] as const;
export type Leased = (typeof LEASED)[number];

/** What should be on air at the time `$2`. Any update of a session's row changes its `xmin`. */
const WANTED: Record<Leased, string> = {
  bearers: `SELECT sessions.id, bearer_id AS lease_id, least(stop_ms, off_air_ms) AS stop_ms, config ->> 'type' AS kind,
      concat_ws(' ', sessions.xmin, address, port, wire_kbps, payload_kbps, dscp) AS stamp,
      coalesce((SELECT revision FROM object_revisions WHERE session_id = sessions.id), 0) AS revision
    FROM sessions JOIN bearers ON bearers.id = bearer_id WHERE state = 'Session Active' OR ${PORTS_OPEN_SOON}`,
  sach: "SELECT id, id AS lease_id, NULL::bigint AS stop_ms, 'sach' AS kind, '' AS stamp, 0 AS revision FROM sach",
};

/** A session or an announcement channel that should be on air. */
export interface WantedOnAir {
  /** What wake-up calls name. */
  id: number;
  /** A session type, or `sach`. */
  kind: string;
  stopMs: number | null;
  /** Changes with the session and with its bearer. */
  stamp: string;
  /** Of the session's delivery objects. */
  revision: number;
  leaseId: number;
  free: boolean;
  ours: boolean;
  /** How long the lease has to run. */
  leftMs: number | null;
  databaseMs: number;
}

/** Leaves out the rows that a transaction holds, such as a provider's long update: all other leases would lapse behind it. */
function unlocked(table: Leased, condition: string, limit = 'ALL'): string {
  return `id = ANY(ARRAY(SELECT id FROM ${table} WHERE ${condition} ORDER BY id LIMIT ${limit} FOR NO KEY UPDATE SKIP LOCKED))`;
}

export class LeaseRepository {
  constructor(private readonly db: EntityManager) {}

  /** Renews the sender's leases that are a second old, and gives all that should be on air. */
  async renew(table: Leased, senderId: string, nowMs: number): Promise<WantedOnAir[]> {
    // The stop time is kept here too, so that a session ends on time while no api role runs.
    const onAir = `(SELECT * FROM (${WANTED[table]}) AS wanted WHERE stop_ms IS NULL OR stop_ms > $2) AS on_air`;
    const due = `id IN (SELECT lease_id FROM ${onAir})
      AND lease_owner = $1 AND (${FREE} OR lease_until < now() + interval '${LEASE_SECONDS - 1} s')`;
    await this.db.query(`UPDATE ${table} SET ${TAKE} WHERE ${unlocked(table, due)}`, [senderId, nowMs]);
    return this.db.query(
      `SELECT on_air.id, on_air.kind, stop_ms AS "stopMs", stamp, on_air.revision, lease_id AS "leaseId", (${FREE}) AS free,
         lease_owner IS NOT DISTINCT FROM $1 AND NOT (${FREE}) AS ours,
         ceil(1000 * extract(epoch FROM lease_until - now()))::bigint AS "leftMs",
         (1000 * extract(epoch FROM now()))::bigint AS "databaseMs"
       FROM ${onAir} JOIN ${table} AS leased ON leased.id = lease_id`,
      [senderId, nowMs],
    );
  }

  /** Takes up to `most` of these, if they are still free, and gives their ids. */
  async take(table: Leased, senderId: string, leaseIds: number[], most: number): Promise<number[]> {
    const [taken] = await this.db.query<[{ id: number }[], number]>(
      `UPDATE ${table} SET ${TAKE} WHERE ${unlocked(table, `id = ANY($2) AND (${FREE})`, '$3')} RETURNING id`,
      [senderId, leaseIds, most],
    );
    return taken.map(({ id }) => id);
  }

  async giveUp(senderId: string): Promise<void> {
    for (const table of LEASED) {
      await this.db.query(
        `UPDATE ${table} SET lease_owner = NULL, lease_until = NULL WHERE ${unlocked(table, 'lease_owner = $1')}`,
        [senderId],
      );
    }
  }
}
