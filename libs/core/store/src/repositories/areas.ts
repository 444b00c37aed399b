// The operator's areas.
import type { Area } from '@bmsc/model';
import type { EntityManager } from 'typeorm';
import { AreaRow } from '../entities';

export class AreaRepository {
  constructor(private readonly db: EntityManager) {}

  /** By name. */
  async all(): Promise<Area[]> {
    const rows = await this.db.find(AreaRow, { order: { name: 'ASC' } });
    return rows.map(({ name, properties }) => ({ ...properties, name }));
  }

  async set({ name, ...properties }: Area): Promise<void> {
    await this.db.upsert(AreaRow, { name, properties }, ['name']);
  }

  async delete(name: string): Promise<void> {
    await this.db.delete(AreaRow, name);
  }
}
