// The providers' users. While a user is locked, no token is issued to it.
import type { EntityManager } from 'typeorm';
import { UserRow } from '../entities';
import { ROW_LOCKS } from '../locks';

export class UserRepository {
  constructor(private readonly db: EntityManager) {}

  /** By name. */
  ofProvider(providerId: number): Promise<UserRow[]> {
    return this.db.find(UserRow, { where: { providerId }, order: { name: 'ASC' } });
  }

  findByName(providerId: number, name: string): Promise<UserRow | null> {
    return this.db.findOneBy(UserRow, { providerId, name });
  }

  lockByName(providerId: number, name: string): Promise<UserRow | null> {
    return this.db.findOne(UserRow, { where: { providerId, name }, lock: ROW_LOCKS.update });
  }

  lockBySecret(clientId: string, secretHash: string): Promise<UserRow | null> {
    return this.db.findOne(UserRow, { where: { clientId, secretHash }, lock: ROW_LOCKS.update });
  }

  add(user: Omit<UserRow, 'id'>): Promise<UserRow> {
    return this.db.save(UserRow, user);
  }

  async setRole(id: number, role: UserRow['role']): Promise<void> {
    await this.db.update(UserRow, id, { role });
  }

  async setSecret(id: number, hashes: { secretHash: string; digestHash: string }): Promise<void> {
    await this.db.update(UserRow, id, hashes);
  }

  async delete(id: number): Promise<void> {
    await this.db.delete(UserRow, id);
  }
}
