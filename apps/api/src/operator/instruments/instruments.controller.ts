// The operator's routes for looking at one bearer: its samples, its documents and its packets.
import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { Described, Needs, SchemaPipe } from '@bmsc/http';
import {
  type BearerDocuments,
  type BearerSample,
  documentsSchema,
  field,
  Problem,
  resource,
  sampleSchema,
} from '@bmsc/model';
import { Spool } from '@bmsc/spool';
import { Controller, Get, Header, Param, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import type { z } from 'zod';
import { OPERATOR_ROOT } from '../operator-root';
import { Documents } from './documents';
import { ANSWER_MS, Senders } from './senders';

const PCAP = 'application/vnd.tcpdump.pcap';

const boundsSchema = resource({
  seconds: field.decimal(0.1, 60, 'seconds').default(10),
  packets: field.integer(1, 1_000_000).default(100_000),
  bytes: field
    .integer(4096, 64 * 2 ** 20)
    .default(16 * 2 ** 20)
    .describe('Of the whole file.'),
});

@Controller(`${OPERATOR_ROOT}/bearers/:bearer`)
@Needs('operate')
export class InstrumentsController {
  constructor(
    private readonly spool: Spool,
    private readonly announced: Documents,
    private readonly senders: Senders,
  ) {}

  @Get('samples')
  @Header('Cache-Control', 'no-store')
  @Described({ summary: "Read a bearer's samples of the last two minutes", answer: [sampleSchema] })
  async samples(@Param('bearer') name: string): Promise<BearerSample[]> {
    const { id, owner } = await this.senders.find(name);
    return owner ? this.senders.ask(owner, { about: 'samples', bearer: id }) : [];
  }

  @Get('documents')
  @Header('Cache-Control', 'no-store')
  @Described({ summary: "Read a bearer's current FDTs, SDPs and announcement", answer: documentsSchema })
  async documents(@Param('bearer') name: string): Promise<BearerDocuments> {
    const { id, owner } = await this.senders.find(name);
    const fdts = owner ? await this.senders.ask(owner, { about: 'fdts', bearer: id }) : [];
    return { fdts, ...(await this.announced.announcedOf(id)) };
  }

  /** The headers go out when the recording has begun, and the file when it has ended. */
  @Get('capture')
  @Described({ summary: 'Record a bearer, up to the first of three bounds', query: boundsSchema, answer: PCAP })
  async capture(
    @Param('bearer') name: string,
    @Query(new SchemaPipe(boundsSchema)) bounds: z.output<typeof boundsSchema>,
    @Res() response: Response,
  ): Promise<void> {
    const { senders } = this;
    const { id, owner } = await senders.find(name);
    if (!owner) throw new Problem(409, `The bearer ${id} is not on air: it needs an active session, and a sender.`);
    const draft = randomUUID();
    const path = this.spool.draftPath(draft);
    const written = senders.answerTo(draft, bounds.seconds * 1000 + 2 * ANSWER_MS);
    response.on('close', () => senders.cancel(draft));
    const begun = senders.ask(owner, { about: 'capture', bearer: id, draft, bounds }).then(() => {
      response.attachment(`bearer-${id}.pcap`).set({ 'Content-Type': PCAP, 'Cache-Control': 'no-store' });
      response.flushHeaders();
    });
    try {
      await Promise.all([begun, written]);
      await pipeline(createReadStream(path), response);
    } finally {
      await rm(path, { force: true });
    }
  }
}
