// The routes of the session resources (TS 29.116 5.2.2.2).
import { Described, Needs, Provider } from '@bmsc/http';
import { isMbs, type SessionDetails } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { ProviderRow, type ServiceRow } from '@bmsc/store';
import {
  inXmbNames,
  readSessionRequest,
  sessionChange,
  sessionPath,
  sessionRequestSchema,
  sessionSchema,
  showSession,
  withIgnored,
  XMB_ROOT,
  type SessionRequest,
  type SessionView,
  type Standing,
} from '@bmsc/xmb-format';
import { Controller, Delete, Get, Headers, Param, Patch, Post, Put, Res, UseInterceptors } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { FieldNames } from '../http/field-names';
import type { SessionPath } from '../sessions/find-session';
import { SessionsService } from '../sessions/sessions.service';
import { checkIfMatch, IF_MATCH, tagged } from './conditional';
import { PREFER, XmbBody } from './request-pipe';

const WRITES = { body: sessionRequestSchema, answer: sessionSchema };
const UPDATES = { ...WRITES, headers: { ...IF_MATCH, ...PREFER } };

const deletedSchema = z.object({ 'service-res-id': z.int(), 'session-res-id': z.int() });

@Controller(`${XMB_ROOT}/services/:service/sessions`)
@Needs('control')
@UseInterceptors(new FieldNames(inXmbNames))
export class SessionsController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly environment: Environment,
  ) {}

  @Post()
  @Described({ summary: 'Create a session', ...WRITES, headers: PREFER })
  async create(
    @Provider() provider: ProviderRow,
    @Param('service') service: string,
    @XmbBody(readSessionRequest) request: SessionRequest,
    @Res({ passthrough: true }) response: Response,
  ): Promise<SessionView> {
    const session = await this.sessions.create(provider, service, (owner) =>
      sessionChange(this.standingIn(owner), request),
    );
    response.location(sessionPath({ serviceId: session.service.id, sessionId: session.id }));
    return { 'session-res-id': session.id, ...withIgnored(this.show(tagged(response, session)), request) };
  }

  @Get()
  @Described({ summary: 'List the sessions', answer: [sessionSchema] })
  @Needs('read')
  async list(@Provider() provider: ProviderRow, @Param('service') service: string): Promise<SessionView[]> {
    return (await this.sessions.list(provider, service)).map((session) => this.show(session));
  }

  @Get(':session')
  @Described({ summary: 'Read a session', answer: sessionSchema })
  @Needs('read')
  async get(
    @Provider() provider: ProviderRow,
    @Param() path: SessionPath,
    @Res({ passthrough: true }) response: Response,
  ): Promise<SessionView> {
    return this.show(tagged(response, await this.sessions.get(provider, path)));
  }

  @Patch(':session')
  @Described({ summary: 'Change some properties of a session', ...UPDATES })
  async patch(
    @Provider() provider: ProviderRow,
    @Param() path: SessionPath,
    @XmbBody(readSessionRequest) request: SessionRequest,
    @Res({ passthrough: true }) response: Response,
  ): Promise<SessionView> {
    const session = await this.sessions.update(provider, path, async (current) => {
      checkIfMatch(response.req.get('If-Match'), current.version);
      const shown = request.sentBack ? this.show(await current.details()) : undefined;
      return sessionChange({ ...this.standingIn(current.service), config: current.config, shown }, request);
    });
    return withIgnored(this.show(tagged(response, session)), request);
  }

  /** The request knows that it replaces. */
  @Put(':session')
  @Described({ summary: 'Replace the properties of a session', ...UPDATES })
  put(
    @Provider() provider: ProviderRow,
    @Param() path: SessionPath,
    @XmbBody(readSessionRequest) request: SessionRequest,
    @Res({ passthrough: true }) response: Response,
  ): Promise<SessionView> {
    return this.patch(provider, path, request, response);
  }

  @Delete(':session')
  @Described({ summary: 'End and remove a session', answer: deletedSchema, headers: IF_MATCH })
  async remove(
    @Provider() provider: ProviderRow,
    @Param() path: SessionPath,
    @Headers('If-Match') ifMatch: string | undefined,
  ): Promise<z.output<typeof deletedSchema>> {
    const { serviceId, sessionId } = await this.sessions.remove(provider, path, (version) =>
      checkIfMatch(ifMatch, version),
    );
    return { 'service-res-id': serviceId, 'session-res-id': sessionId };
  }

  /** The `5g-mag` profile is that of MBMS receivers, so it is no default for a 5G service. */
  private standingIn({ features, config }: ServiceRow): Standing {
    return { features, defaultProfile: isMbs(config.system) ? '3gpp' : this.environment.settings.defaultProfile };
  }

  private show(session: SessionDetails): SessionView {
    return showSession(session, this.environment.urls.api);
  }
}
