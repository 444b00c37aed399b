// Renews a sender's leases, takes its share of the free ones, and gives them up.
import { JumpDetector, type Store } from '@bmsc/platform';
import { FREE, LEASE_SECONDS, LEASED_TABLES, type LeasedTable } from './leased';
import type { Roster } from './roster';
import type { OpenBroadcast } from './session-types';

const TAKE = `lease_owner = $1, lease_until = now() + interval '${LEASE_SECONDS} s'`;
/** A lease with less than this to run has missed a renewal. */
const OVERDUE_MS = (LEASE_SECONDS - 2) * 1000;

/** What should be on air. */
export interface Wanted {
  id: number;
  stopMs: number | null;
  ours: boolean;
  /** We would have renewed or taken its lease, had its row not been locked. */
  missed: boolean;
  /** How long the lease has to run. */
  leftMs: number | null;
  kind: OpenBroadcast;
}

type WantedRow = Omit<Wanted, 'kind' | 'missed'> & { kind: string; leaseId: number; free: boolean; databaseMs: number };

/** Leaves out the rows that a transaction holds, such as a provider's long update: all other leases would lapse behind it. */
function unlocked(table: string, condition: string, limit = 'ALL'): string {
  return `id = ANY(ARRAY(SELECT id FROM ${table} WHERE ${condition} ORDER BY id LIMIT ${limit} FOR NO KEY UPDATE SKIP LOCKED))`;
}

const leaseIdsOf = (rows: WantedRow[]): number[] => [...new Set(rows.map(({ leaseId }) => leaseId))];

export class Leases {
  private readonly databaseClock = new JumpDetector();
  /** When the database's clock jumps, all leases seem to have lapsed. Their holders get this long to renew them. */
  private takeFromMs = 0;

  constructor(
    private readonly store: Store,
    private readonly roster: Roster,
  ) {}

  /** A lease that is held is never given up for the sake of balance, since a move would disturb what is on air. */
  async hold(nowMs: number): Promise<Wanted[]> {
    const all: Wanted[] = [];
    for (const leased of LEASED_TABLES) {
      const askedMs = performance.now();
      let rows = await this.renew(leased, nowMs);
      if (rows.length > 0 && this.databaseClock.hasJumped(rows[0].databaseMs, askedMs)) {
        this.takeFromMs = performance.now() + LEASE_SECONDS * 1000;
        // The jump may have come between renewing our own leases and reading them.
        rows = await this.renew(leased, nowMs);
      }
      const { taken, wantsMore } = await this.takeShare(leased, rows);
      for (const { id, stopMs, ours, leftMs, kind, leaseId, free } of rows) {
        const lease = taken.has(leaseId)
          ? { ours: true, leftMs: LEASE_SECONDS * 1000, missed: false }
          : { ours, leftMs, missed: ours ? (leftMs ?? 0) < OVERDUE_MS : free && wantsMore };
        all.push({ id, stopMs, ...lease, kind: leased.broadcastOfKind[kind] });
      }
    }
    return all;
  }

  async giveUp(): Promise<void> {
    for (const { table } of LEASED_TABLES) {
      await this.store.db.query(
        `UPDATE ${table} SET lease_owner = NULL, lease_until = NULL WHERE ${unlocked(table, 'lease_owner = $1')}`,
        [this.roster.id],
      );
    }
  }

  private async renew({ table, wanted }: LeasedTable, nowMs: number): Promise<WantedRow[]> {
    // The stop time is kept here too, so that a session ends on time while no api role runs.
    const onAir = `(SELECT * FROM (${wanted}) AS wanted WHERE stop_ms IS NULL OR stop_ms > $2) AS on_air`;
    const due = `id IN (SELECT lease_id FROM ${onAir})
      AND lease_owner = $1 AND (${FREE} OR lease_until < now() + interval '${LEASE_SECONDS - 1} s')`;
    await this.store.db.query(`UPDATE ${table} SET ${TAKE} WHERE ${unlocked(table, due)}`, [this.roster.id, nowMs]);
    return this.store.db.query<WantedRow[]>(
      `SELECT on_air.id, on_air.kind, stop_ms AS "stopMs", lease_id AS "leaseId", (${FREE}) AS free,
         lease_owner IS NOT DISTINCT FROM $1 AND NOT (${FREE}) AS ours,
         ceil(1000 * extract(epoch FROM lease_until - now()))::bigint AS "leftMs",
         (1000 * extract(epoch FROM now()))::bigint AS "databaseMs"
       FROM ${onAir} JOIN ${table} AS leased ON leased.id = lease_id`,
      [this.roster.id, nowMs],
    );
  }

  private async takeShare(
    { table }: LeasedTable,
    rows: WantedRow[],
  ): Promise<{ taken: Set<number>; wantsMore: boolean }> {
    const takesLapsed = performance.now() >= this.takeFromMs;
    const free = leaseIdsOf(rows.filter((row) => row.free && (takesLapsed || row.leftMs === null)));
    if (free.length === 0) return { taken: new Set(), wantsMore: false };
    const share = Math.ceil(leaseIdsOf(rows).length / (await this.roster.count()));
    const room = Math.max(0, share - leaseIdsOf(rows.filter(({ ours }) => ours)).length);
    const [taken] = await this.store.db.query<[{ id: number }[], number]>(
      `UPDATE ${table} SET ${TAKE} WHERE ${unlocked(table, `id = ANY($2) AND (${FREE})`, '$3')} RETURNING id`,
      [this.roster.id, free, room],
    );
    return { taken: new Set(taken.map(({ id }) => id)), wantsMore: taken.length < Math.min(room, free.length) };
  }
}
