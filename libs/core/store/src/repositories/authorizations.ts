// What each provider has asked to be authorized for, and was granted.
import type { Authorization } from '@bmsc/model';
import type { EntityManager } from 'typeorm';
import { AuthorizationRow } from '../entities';

export class AuthorizationRepository {
  constructor(private readonly db: EntityManager) {}

  all(): Promise<AuthorizationRow[]> {
    return this.db.find(AuthorizationRow);
  }

  async of(providerId: number): Promise<Authorization | undefined> {
    return (await this.db.findOneBy(AuthorizationRow, { providerId }))?.properties;
  }

  async set(providerId: number, properties: Authorization): Promise<void> {
    await this.db.upsert(AuthorizationRow, { providerId, properties }, ['providerId']);
  }

  async delete(providerId: number): Promise<void> {
    await this.db.delete(AuthorizationRow, { providerId });
  }
}
