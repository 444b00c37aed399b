// The routes of the distribution sessions (TS 29.581).
import { Described, JsonBody, Needs, Provider, SchemaPipe } from '@bmsc/http';
import { jsonPatchSchema, type PatchOperation } from '@bmsc/model';
import { ProviderRow } from '@bmsc/store';
import { Controller, Delete, Get, Header, HttpCode, Param, Patch, Post, Res, UseInterceptors } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { FieldNames } from '../http/field-names';
import { createSchema, distSessionViewSchema, type DistSessionView } from './dist-session';
import { DistSessionsService } from './dist-sessions.service';
import { below, inNmbstfNames } from './field-names';
import { OwnSession } from './own-session';
import { collectionUrl, DIST_SESSIONS, PATCHES, REFUSES } from './routes';

const EXAMPLE = {
  distSessionId: 'news',
  distSessionState: 'INACTIVE',
  mbUpfTunAddr: { ipv4Addr: '127.0.0.1', portNumber: 5000 },
  mbr: '2 Mbps',
  objDistributionData: { objDistributionOperatingMode: 'SINGLE', objAcquisitionMethod: 'PUSH' },
};

@Controller(DIST_SESSIONS)
@Needs('control')
export class DistSessionsController {
  constructor(private readonly sessions: DistSessionsService) {}

  @Post()
  @UseInterceptors(new FieldNames((refusal) => below('distSession', inNmbstfNames(refusal))))
  @Described({
    ...REFUSES,
    summary: 'Create a distribution session',
    body: createSchema,
    example: { distSession: EXAMPLE },
    answer: z.object({ distSession: distSessionViewSchema }),
  })
  async create(
    @Provider() provider: ProviderRow,
    @JsonBody(new SchemaPipe(createSchema)) body: z.output<typeof createSchema>,
    @Res({ passthrough: true }) response: Response,
  ): Promise<{ distSession: DistSessionView }> {
    const collection = collectionUrl(response.req);
    const { id, distSession } = await this.sessions.create(provider, body.distSession);
    response.location(collection + id);
    return { distSession };
  }

  @Get(':distSessionRef')
  @Described({ ...REFUSES, summary: 'Read a distribution session', answer: distSessionViewSchema })
  @Header('Cache-Control', 'no-store')
  @Needs('read')
  get(@Provider() provider: ProviderRow, @Param('distSessionRef') ref: string): Promise<DistSessionView> {
    return this.sessions.get(provider, ref);
  }

  @Patch(':distSessionRef')
  @UseInterceptors(OwnSession, new FieldNames(inNmbstfNames))
  @Described({
    ...PATCHES,
    summary: 'Change a distribution session',
    example: [{ op: 'replace', path: '/mbr', value: '4 Mbps' }],
    answer: distSessionViewSchema,
  })
  patch(
    @Provider() provider: ProviderRow,
    @Param('distSessionRef') ref: string,
    @JsonBody(new SchemaPipe(jsonPatchSchema)) patch: PatchOperation[],
  ): Promise<DistSessionView> {
    return this.sessions.update(provider, ref, patch);
  }

  @Delete(':distSessionRef')
  @Described({ ...REFUSES, summary: 'End and remove a distribution session' })
  @HttpCode(204)
  remove(@Provider() provider: ProviderRow, @Param('distSessionRef') ref: string): Promise<void> {
    return this.sessions.remove(provider, ref);
  }
}
