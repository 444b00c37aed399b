// The api role: its faces, and the workers that belong to none of them.
import { Module } from '@nestjs/common';
import { OAuthModule } from './http/oauth/oauth.module';
import { OpenApiModule } from './http/openapi/openapi.module';
import { NmbstfModule } from './nmbstf/nmbstf.module';
import { NotificationPusher } from './notifications/notification-pusher';
import { Retention } from './notifications/retention';
import { ConsoleModule } from './operator/console/console.module';
import { InstrumentsModule } from './operator/instruments/instruments.module';
import { ApiMeter } from './operator/monitoring/api-meter';
import { MetricsController } from './operator/monitoring/metrics.controller';
import { OperatorModule } from './operator/operator.module';
import { ReportKeeper } from './reports/report-keeper';
import { XmbModule } from './xmb/xmb.module';

@Module({
  imports: [XmbModule, NmbstfModule, OperatorModule, OAuthModule, ConsoleModule, InstrumentsModule, OpenApiModule],
  controllers: [MetricsController],
  providers: [NotificationPusher, Retention, ReportKeeper, ApiMeter],
})
export class ApiModule {}
