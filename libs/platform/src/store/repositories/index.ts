// Every repository, on one transaction or on the pool. No SQL is written outside the store.
import type { EntityManager } from 'typeorm';
import { AllocationRepository } from './allocation';
import { AnnouncementRepository } from './announcements';
import { AreaRepository } from './areas';
import { AuthorizationRepository } from './authorizations';
import { BearerRepository } from './bearers';
import { CertificateRepository } from './certificates';
import { ConsumerRepository } from './consumers';
import { CredentialRepository } from './credentials';
import { InstallationRepository } from './installation';
import { DistSessionRepository, SubscriptionRepository } from './nmbstf';
import { NotificationFeedRepository } from './notification-feed';
import { NotificationPushRepository } from './notification-pushes';
import { NotificationRepository } from './notifications';
import { OverviewRepository } from './overview';
import { PacketSourceRepository } from './packet-sources';
import { ProviderRepository } from './providers';
import { RepairRepository } from './repairs';
import { ReportTallyRepository } from './report-tallies';
import { ReportRepository } from './reports';
import { ServiceRepository } from './services';
import { SessionClockRepository } from './session-clock';
import { SessionRepository } from './sessions';
import { SignInRepository } from './sign-ins';
import { TokenRepository } from './tokens';
import { TranscodingNodeRepository } from './transcoding-nodes';
import { UnusedFlowRepository } from './unused-flows';
import { UserRepository } from './users';

export * from './allocation';
export * from './announcements';
export * from './consumers';
export * from './notification-feed';
export * from './notification-pushes';
export * from './notifications';
export * from './overview';
export * from './packet-sources';
export * from './repairs';
export * from './report-tallies';
export * from './reports';
export * from './services';
export * from './session-clock';
export * from './sessions';
export * from './transcoding-nodes';

export class Repositories {
  readonly allocation = new AllocationRepository(this.db);
  readonly announcements = new AnnouncementRepository(this.db);
  readonly areas = new AreaRepository(this.db);
  readonly authorizations = new AuthorizationRepository(this.db);
  readonly bearers = new BearerRepository(this.db);
  readonly certificates = new CertificateRepository(this.db);
  readonly consumers = new ConsumerRepository(this.db);
  readonly credentials = new CredentialRepository(this.db);
  readonly distSessions = new DistSessionRepository(this.db);
  readonly installation = new InstallationRepository(this.db);
  readonly notificationFeed = new NotificationFeedRepository(this.db);
  readonly notificationPushes = new NotificationPushRepository(this.db);
  readonly notifications = new NotificationRepository(this.db);
  readonly overview = new OverviewRepository(this.db);
  readonly packetSources = new PacketSourceRepository(this.db);
  readonly providers = new ProviderRepository(this.db);
  readonly repairs = new RepairRepository(this.db);
  readonly reportTallies = new ReportTallyRepository(this.db);
  readonly reports = new ReportRepository(this.db);
  readonly services = new ServiceRepository(this.db);
  readonly sessionClock = new SessionClockRepository(this.db);
  readonly sessions = new SessionRepository(this.db);
  readonly signIns = new SignInRepository(this.db);
  readonly subscriptions = new SubscriptionRepository(this.db);
  readonly tokens = new TokenRepository(this.db);
  readonly transcodingNodes = new TranscodingNodeRepository(this.db);
  readonly unusedFlows = new UnusedFlowRepository(this.db);
  readonly users = new UserRepository(this.db);

  constructor(readonly db: EntityManager) {}
}
