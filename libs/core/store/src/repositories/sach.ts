// The announcement channels, as their senders see them.
import type { EntityManager } from 'typeorm';
import { MABR_ID } from '../announced';
import { SachRow } from '../entities';
import { ROW_LOCKS } from '../locks';

/** The channels whose latest bundle no sender has taken up. The fingerprint ends in the hash of the bundle that has a TOI. */
export const UNSENT_BUNDLES = `SELECT FROM sach
  WHERE right(toi_fingerprint, 64) IS DISTINCT FROM CASE WHEN gzip THEN encoded ELSE content END ->> 'hash'`;

export class SachRepository {
  constructor(private readonly db: EntityManager) {}

  lock(id: number): Promise<SachRow> {
    return this.db.findOneOrFail(SachRow, { where: { id }, lock: ROW_LOCKS.update });
  }

  async setToi(id: number, toi: number, toiFingerprint: string): Promise<void> {
    await this.db.update(SachRow, { id }, { toi, toiFingerprint });
  }

  /** Those of the services whose latest announcement is on air. */
  async upToDateAmong(serviceIds: number[]): Promise<number[]> {
    const rows = await this.db.query<{ id: number }[]>(
      `SELECT id FROM unnest($1::int[]) AS asked (id)
       WHERE NOT EXISTS (SELECT FROM announcement_changes WHERE service_id = asked.id UNION ALL ${UNSENT_BUNDLES} AND id <> $2)`,
      [serviceIds, MABR_ID],
    );
    return rows.map(({ id }) => id);
  }
}
