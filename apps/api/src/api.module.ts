// The api role: xMB-C, Nmbstf, the session clock, the announcement and notifications.
import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { Announcer } from './announcement/announcer';
import { SaFileController } from './announcement/sa-file.controller';
import { BearerAllocator } from './bearers/bearer-allocator';
import { FlowRetention } from './bearers/flow-retention';
import { ApiMeter } from './monitoring/api-meter';
import { MetricsController } from './monitoring/metrics.controller';
import { ConsoleModule } from './console/console.module';
import { InstrumentsModule } from './instruments/instruments.module';
import { DistSessionsController } from './nmbstf/dist-sessions.controller';
import { DistSessionsService } from './nmbstf/dist-sessions.service';
import { SubscriptionsController } from './nmbstf/subscriptions.controller';
import { SubscriptionsService } from './nmbstf/subscriptions.service';
import { NotificationPusher } from './notifications/notification-pusher';
import { NotificationsController } from './notifications/notifications.controller';
import { Retention } from './notifications/retention';
import { OAuthController } from './oauth/oauth.controller';
import { OpenApiController } from './openapi/openapi.controller';
import { OPERATOR_CONTROLLERS } from './operator';
import { ReportKeeper } from './reports/report-keeper';
import { ReportsController } from './reports/reports.controller';
import { ReportSummaryController } from './reports/summary.controller';
import { ServicesController } from './services/services.controller';
import { ServicesService } from './services/services.service';
import { DemandWatcher } from './sessions/demand-watcher';
import { SessionClock } from './sessions/session-clock';
import { SessionsController } from './sessions/sessions.controller';
import { SessionsService } from './sessions/sessions.service';

@Module({
  imports: [DiscoveryModule, ConsoleModule, InstrumentsModule],
  controllers: [
    ...OPERATOR_CONTROLLERS,
    OAuthController,
    OpenApiController,
    MetricsController,
    ServicesController,
    SessionsController,
    SaFileController,
    NotificationsController,
    ReportsController,
    ReportSummaryController,
    DistSessionsController,
    SubscriptionsController,
  ],
  providers: [
    ServicesService,
    SessionsService,
    DistSessionsService,
    SubscriptionsService,
    BearerAllocator,
    FlowRetention,
    SessionClock,
    DemandWatcher,
    Announcer,
    NotificationPusher,
    Retention,
    ApiMeter,
    ReportKeeper,
  ],
})
export class ApiModule {}
