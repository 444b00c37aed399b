// The tables whose rows a sender leases, and the broadcasts that it runs under those leases.
import { SachBroadcast } from '../announcement/sach-broadcast';
import { BROADCAST_OF_TYPE, type OpenBroadcast } from './session-types';

export const LEASE_SECONDS = 8;
/** Of a row that any sender may lease. A lease that runs for too long is from before the clock was set back. */
export const FREE = `lease_until IS NULL OR lease_until NOT BETWEEN now() AND clock_timestamp() + interval '${LEASE_SECONDS + 1} s'`;

export interface LeasedTable {
  /** Its rows carry the leases, in `lease_owner` and `lease_until`. */
  table: string;
  /**
   * What should be on air at the time `$2`: the `id` that wake-up calls name, the `lease_id` of its row in `table`,
   * `stop_ms`, and the `kind` of broadcast.
   */
  wanted: string;
  broadcastOfKind: Record<string, OpenBroadcast>;
}

const HAS_PORTS = "ingest_port IS NOT NULL AND state <> 'Session Terminated'";
/** A packet session's ports open a little before its start, so that its provider can have connected by then. */
const PORTS_OPEN_SOON = `${HAS_PORTS} AND start_ms - 10000 < $2`;

/** Has a row while there is more to do than to keep the announcement channels. */
export const LEASES_AT_STAKE = `SELECT FROM sessions WHERE state = 'Session Active' OR ${HAS_PORTS}
  UNION ALL SELECT FROM sach WHERE ${FREE}`;

export const LEASED_TABLES: LeasedTable[] = [
  {
    table: 'bearers',
    wanted: `SELECT id, bearer_id AS lease_id, least(stop_ms, off_air_ms) AS stop_ms, config ->> 'type' AS kind
             FROM sessions WHERE state = 'Session Active' OR ${PORTS_OPEN_SOON}`,
    broadcastOfKind: BROADCAST_OF_TYPE,
  },
  {
    table: 'sach',
    wanted: "SELECT id, id AS lease_id, NULL::bigint AS stop_ms, 'sach' AS kind FROM sach",
    broadcastOfKind: { sach: (context, id) => new SachBroadcast(context, id) },
  },
];
