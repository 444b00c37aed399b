// The bearers' rows.
import { Any, type EntityManager } from 'typeorm';
import { BearerRow } from '../entities';

export class BearerRepository {
  constructor(private readonly db: EntityManager) {}

  /** Of a session that is locked, or is read in the same snapshot. */
  get(id: number): Promise<BearerRow> {
    return this.db.findOneByOrFail(BearerRow, { id });
  }

  find(id: number): Promise<BearerRow | null> {
    return this.db.findOneBy(BearerRow, { id });
  }

  withIds(ids: number[]): Promise<BearerRow[]> {
    return this.db.findBy(BearerRow, { id: Any(ids) });
  }

  add(bearer: Omit<BearerRow, 'id'>): Promise<BearerRow> {
    return this.db.save(BearerRow, bearer);
  }

  async update(id: number, fields: Omit<BearerRow, 'id'>): Promise<void> {
    await this.db.update(BearerRow, id, fields);
  }

  async setTmgi(id: number, tmgi: string): Promise<void> {
    await this.db.update(BearerRow, id, { tmgi });
  }

  /** Those of them that no session has any more. */
  async deleteUnused(ids: number[]): Promise<void> {
    await this.db.query(
      'DELETE FROM bearers WHERE id = ANY($1) AND NOT EXISTS (SELECT FROM sessions WHERE bearer_id = bearers.id)',
      [ids],
    );
  }
}
