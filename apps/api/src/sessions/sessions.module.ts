// Services and sessions for all the faces, with the workers that move sessions through their life.
import { Module } from '@nestjs/common';
import { BearerAllocator } from './bearers/bearer-allocator';
import { FlowRetention } from './bearers/flow-retention';
import { DemandWatcher } from './demand-watcher';
import { ServicesService } from './services/services.service';
import { SessionClock } from './session-clock';
import { SessionsService } from './sessions.service';

@Module({
  providers: [ServicesService, SessionsService, BearerAllocator, FlowRetention, SessionClock, DemandWatcher],
  exports: [ServicesService, SessionsService],
})
export class SessionsModule {}
