// PUT and DELETE below a push URL and nothing else of the role, for a process that takes uploads on another port.
import { Module, type MiddlewareConsumer, type NestModule } from '@nestjs/common';
import { IngestMeter } from '../monitoring/ingest-meter';
import { Preparer } from '../prepare/preparer';
import { Arrivals } from './arrivals';
import { Folders } from './folders';
import { PushController } from './push.controller';
import { PushService } from './push.service';
import { Uploads } from './uploads';

const PROVIDERS = [Arrivals, Folders, Uploads, PushService, Preparer, IngestMeter];

@Module({
  controllers: [PushController],
  providers: PROVIDERS,
  exports: PROVIDERS,
})
export class UploadModule implements NestModule {
  constructor(private readonly arrivals: Arrivals) {}

  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(this.arrivals.admit).forRoutes('push');
  }
}
