// The operator's areas.
import type { Area } from '@bmsc/provisioning';
import type { EntityManager } from 'typeorm';
import { AreaRow } from '../entities';

export class AreaRepository {
  constructor(private readonly db: EntityManager) {}

  /** By name. */
  async all(): Promise<Area[]> {
    const rows = await this.db.find(AreaRow, { order: { name: 'ASC' } });
    return rows.map(({ name, properties }) => ({ ...properties, name }));
  }
}
