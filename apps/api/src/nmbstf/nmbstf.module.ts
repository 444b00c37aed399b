// The Nmbstf API (TS 29.581): the face that a 5G core's MBSF uses.
import { Module } from '@nestjs/common';
import { SessionsModule } from '../sessions/sessions.module';
import { DistSessionsController } from './dist-sessions.controller';
import { DistSessionsService } from './dist-sessions.service';
import { SubscriptionsController } from './subscriptions.controller';
import { SubscriptionsService } from './subscriptions.service';

@Module({
  imports: [SessionsModule],
  controllers: [DistSessionsController, SubscriptionsController],
  providers: [DistSessionsService, SubscriptionsService],
})
export class NmbstfModule {}
