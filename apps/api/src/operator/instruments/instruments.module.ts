// The operator's instruments: live events, samples, documents, captures, and live channels as a receiver gets them.
import { Module } from '@nestjs/common';
import { Viewers } from './watch/viewers';
import { ViewersController } from './watch/viewers.controller';
import { Documents } from './documents';
import { EventStreams } from './event-streams';
import { EventsController } from './events.controller';
import { InstrumentsController } from './instruments.controller';
import { Senders } from './senders';

@Module({
  controllers: [EventsController, InstrumentsController, ViewersController],
  providers: [Senders, Documents, EventStreams, Viewers],
})
export class InstrumentsModule {}
