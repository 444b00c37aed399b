// The bearers' rows.
import type { EntityManager } from 'typeorm';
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
}
