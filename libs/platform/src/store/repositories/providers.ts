// The providers' rows.
import type { EntityManager } from 'typeorm';
import { ProviderRow } from '../entities';

export class ProviderRepository {
  constructor(private readonly db: EntityManager) {}

  find(id: number): Promise<ProviderRow | null> {
    return this.db.findOneBy(ProviderRow, { id });
  }
}
