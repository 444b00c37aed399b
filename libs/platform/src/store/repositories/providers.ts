// The providers' rows.
import type { EntityManager } from 'typeorm';
import { ProviderRow } from '../entities';

export class ProviderRepository {
  constructor(private readonly db: EntityManager) {}

  find(id: number): Promise<ProviderRow | null> {
    return this.db.findOneBy(ProviderRow, { id });
  }

  /** Of a provider whose service or session is locked. */
  get(id: number): Promise<ProviderRow> {
    return this.db.findOneByOrFail(ProviderRow, { id });
  }
}
