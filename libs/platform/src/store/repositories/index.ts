// Every repository, on one transaction or on the pool. No SQL is written outside the store.
import type { EntityManager } from 'typeorm';
import { AllocationRepository } from './allocation';
import { AnnouncementRepository } from './announcements';
import { AreaRepository } from './areas';
import { AuthorizationRepository } from './authorizations';
import { BearerRepository } from './bearers';
import { DistSessionRepository, SubscriptionRepository } from './nmbstf';
import { NotificationRepository } from './notifications';
import { ProviderRepository } from './providers';
import { ServiceRepository } from './services';
import { SessionClockRepository } from './session-clock';
import { SessionRepository } from './sessions';
import { UnusedFlowRepository } from './unused-flows';

export * from './allocation';
export * from './announcements';
export * from './services';
export * from './session-clock';
export * from './sessions';

export class Repositories {
  readonly allocation = new AllocationRepository(this.db);
  readonly announcements = new AnnouncementRepository(this.db);
  readonly areas = new AreaRepository(this.db);
  readonly authorizations = new AuthorizationRepository(this.db);
  readonly bearers = new BearerRepository(this.db);
  readonly distSessions = new DistSessionRepository(this.db);
  readonly notifications = new NotificationRepository(this.db);
  readonly providers = new ProviderRepository(this.db);
  readonly services = new ServiceRepository(this.db);
  readonly sessionClock = new SessionClockRepository(this.db);
  readonly sessions = new SessionRepository(this.db);
  readonly subscriptions = new SubscriptionRepository(this.db);
  readonly unusedFlows = new UnusedFlowRepository(this.db);

  constructor(readonly db: EntityManager) {}
}
