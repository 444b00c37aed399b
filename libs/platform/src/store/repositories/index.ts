// Every repository, on one transaction or on the pool. No SQL is written outside the store.
import type { EntityManager } from 'typeorm';
import { BearerRepository } from './bearers';
import { NotificationRepository } from './notifications';
import { ProviderRepository } from './providers';
import { SessionRepository } from './sessions';

export class Repositories {
  readonly bearers = new BearerRepository(this.db);
  readonly notifications = new NotificationRepository(this.db);
  readonly providers = new ProviderRepository(this.db);
  readonly sessions = new SessionRepository(this.db);

  constructor(readonly db: EntityManager) {}
}
