// The providers' rows.
import type { EntityManager } from 'typeorm';
import { ProviderRow, ServiceRow } from '../entities';
import { ROW_LOCKS, type RowLock } from '../locks';

export class ProviderRepository {
  constructor(private readonly db: EntityManager) {}

  find(id: number): Promise<ProviderRow | null> {
    return this.db.findOneBy(ProviderRow, { id });
  }

  /** Of a provider that a row still refers to. */
  get(id: number): Promise<ProviderRow> {
    return this.db.findOneByOrFail(ProviderRow, { id });
  }

  findByName(name: string, lock?: RowLock): Promise<ProviderRow | null> {
    return this.db.findOne(ProviderRow, { where: { name }, lock: lock && ROW_LOCKS[lock] });
  }

  /** By name. */
  all(): Promise<ProviderRow[]> {
    return this.db.find(ProviderRow, { order: { name: 'ASC' } });
  }

  /** False if the name is taken. */
  async add({ name, entitlement }: Omit<ProviderRow, 'id'>): Promise<boolean> {
    const insert = this.db.createQueryBuilder().insert().into(ProviderRow).values({ name, entitlement });
    return ((await insert.orIgnore().returning('id').execute()).raw as unknown[]).length > 0;
  }

  /** One without an id is added. */
  save(provider: Omit<ProviderRow, 'id'>): Promise<ProviderRow> {
    return this.db.save(ProviderRow, provider);
  }

  async setEntitlement(id: number, entitlement: ProviderRow['entitlement']): Promise<void> {
    await this.db.update(ProviderRow, id, { entitlement });
  }

  /** With its services, which must have no sessions any more. */
  async delete(id: number): Promise<void> {
    await this.db.delete(ServiceRow, { providerId: id });
    await this.db.delete(ProviderRow, id);
  }
}
