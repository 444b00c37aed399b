// The unicast role: what receivers reach over HTTP.
import { Module } from '@nestjs/common';
import { AnnouncementController } from './announcement/announcement.controller';
import { Announcements } from './announcement/announcements';
import { DiscoveryController } from './announcement/discovery.controller';
import { FallbackController } from './fallback/fallback.controller';
import { Offloading } from './fallback/offloading';
import { Limits } from './limits/limits';
import { Lookups } from './limits/lookups';
import { UnicastMeter } from './monitoring/unicast-meter';
import { AnswerSender } from './repair/answer-sender';
import { BroadcastRepair } from './repair/broadcast-repair';
import { RepairController } from './repair/repair.controller';
import { SymbolMaker } from './repair/symbol-maker';
import { ReportWriter } from './reports/report-writer';
import { ReportsController } from './reports/reports.controller';
import { TimeShiftServer } from './time-shift/time-shift-server';

@Module({
  controllers: [AnnouncementController, DiscoveryController, FallbackController, RepairController, ReportsController],
  providers: [
    UnicastMeter,
    Limits,
    Lookups,
    Announcements,
    SymbolMaker,
    AnswerSender,
    BroadcastRepair,
    ReportWriter,
    Offloading,
    TimeShiftServer,
  ],
})
export class UnicastModule {}
