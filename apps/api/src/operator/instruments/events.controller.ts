// The operator's stream of live events.
import { Described, Needs, SchemaPipe } from '@bmsc/http';
import { field, resource } from '@bmsc/model';
import { Controller, Get, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import type { z } from 'zod';
import { OPERATOR_ROOT } from '../operator-root';
import { EventStreams } from './event-streams';

const querySchema = resource({
  bearer: field
    .integer(0, 2 ** 31 - 1)
    .optional()
    .describe('Leaves out the samples of other bearers.'),
  seconds: field.decimal(0.1, 86_400, 'seconds').optional().describe('Ends the stream after this time.'),
});

@Controller(`${OPERATOR_ROOT}/events`)
@Needs('operate')
export class EventsController {
  constructor(private readonly streams: EventStreams) {}

  @Get()
  @Described({ summary: 'Follow samples, changes and notifications', query: querySchema, answer: 'text/event-stream' })
  follow(@Query(new SchemaPipe(querySchema)) query: z.output<typeof querySchema>, @Res() response: Response): void {
    this.streams.open(response, query);
  }
}
