// The api role: its faces, and the workers that belong to none of them.
import { Module } from '@nestjs/common';
import { ConsoleModule } from './console/console.module';
import { InstrumentsModule } from './instruments/instruments.module';
import { ApiMeter } from './monitoring/api-meter';
import { MetricsController } from './monitoring/metrics.controller';
import { NmbstfModule } from './nmbstf/nmbstf.module';
import { NotificationPusher } from './notifications/notification-pusher';
import { Retention } from './notifications/retention';
import { OAuthModule } from './oauth/oauth.module';
import { OpenApiModule } from './openapi/openapi.module';
import { OperatorModule } from './operator/operator.module';
import { ReportKeeper } from './reports/report-keeper';
import { XmbModule } from './xmb/xmb.module';

@Module({
  imports: [XmbModule, NmbstfModule, OperatorModule, OAuthModule, ConsoleModule, InstrumentsModule, OpenApiModule],
  controllers: [MetricsController],
  providers: [NotificationPusher, Retention, ReportKeeper, ApiMeter],
})
export class ApiModule {}
