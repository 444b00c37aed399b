// xMB-C (TS 29.116): the face that content providers use.
import { Module } from '@nestjs/common';
import { AnnouncementModule } from '../announcement/announcement.module';
import { NotificationWatch } from '../notifications/notification-watch';
import { NotificationsService } from '../notifications/notifications.service';
import { ReportsService } from '../reports/reports.service';
import { PushedFilesService } from '../sessions/pushed-files.service';
import { SessionsModule } from '../sessions/sessions.module';
import { NotificationsController } from './notifications.controller';
import { PushedFilesController } from './pushed-files.controller';
import { ReportsController } from './reports.controller';
import { SaFileController } from './sa-file.controller';
import { ServicesController } from './services.controller';
import { SessionsController } from './sessions.controller';

@Module({
  imports: [SessionsModule, AnnouncementModule],
  controllers: [
    ServicesController,
    SessionsController,
    PushedFilesController,
    SaFileController,
    NotificationsController,
    ReportsController,
  ],
  providers: [NotificationsService, NotificationWatch, PushedFilesService, ReportsService],
})
export class XmbModule {}
