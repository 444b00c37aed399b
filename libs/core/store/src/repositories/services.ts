// The services' rows.
import { Any, type EntityManager } from 'typeorm';
import { ServiceRow } from '../entities';
import { ROW_LOCKS, type RowLock } from '../locks';

const UNIQUE_VIOLATION = '23505';

/** Another service has the URI. The transaction cannot go on. */
export class ServiceUriTaken extends Error {}

function throwTaken(error: unknown): never {
  throw (error as { code?: string }).code === UNIQUE_VIOLATION ? new ServiceUriTaken() : error;
}

export class ServiceRepository {
  constructor(private readonly db: EntityManager) {}

  find(id: number, lock?: RowLock): Promise<ServiceRow | null> {
    return this.db.findOne(ServiceRow, { where: { id }, lock: lock && ROW_LOCKS[lock] });
  }

  findByUri(uri: string): Promise<ServiceRow | null> {
    return this.db.findOneBy(ServiceRow, { uri });
  }

  findOwn(providerId: number, key: { id: number } | { uri: string }, lock?: RowLock): Promise<ServiceRow | null> {
    return this.db.findOne(ServiceRow, { where: { providerId, ...key }, lock: lock && ROW_LOCKS[lock] });
  }

  withIds(ids: number[]): Promise<ServiceRow[]> {
    return this.db.findBy(ServiceRow, { id: Any(ids) });
  }

  /** By id. */
  ofProvider(providerId: number, lock?: RowLock): Promise<ServiceRow[]> {
    return this.db.find(ServiceRow, { where: { providerId }, order: { id: 'ASC' }, lock: lock && ROW_LOCKS[lock] });
  }

  countOf(providerId: number): Promise<number> {
    return this.db.countBy(ServiceRow, { providerId });
  }

  add(service: Omit<ServiceRow, 'id'>): Promise<ServiceRow> {
    return this.db.save(ServiceRow, service).catch(throwTaken);
  }

  async update({ id, uri, config, version }: ServiceRow): Promise<void> {
    await this.db.update(ServiceRow, id, { uri, config, version }).catch(throwTaken);
  }

  async delete(id: number): Promise<void> {
    await this.db.delete(ServiceRow, id);
  }
}
