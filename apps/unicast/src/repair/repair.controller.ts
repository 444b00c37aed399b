// The file repair server (TS 26.346 9.3): symbols, byte ranges or the whole of objects that have been on air.
import { parseRepairRequest, ProcedureError, RepairError, writeRepairError, type RepairQuery } from '@bmsc/adp';
import { CONTENT_TYPES } from '@bmsc/announcement';
import { repairSdpUri } from '@bmsc/descriptions';
import { Needs, readDocument } from '@bmsc/http';
import { cacheControlOf, Problem, quote } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import type { RepairableObject } from '@bmsc/store';
import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Limits, Overload } from '../limits/limits';
import { Lookups } from '../limits/lookups';
import { UnicastMeter } from '../monitoring/unicast-meter';
import type { Answer } from './answer';
import { AnswerSender, INERT } from './answer-sender';
import { BroadcastRepair } from './broadcast-repair';
import { bytesAnswer, rangesOf, tagsOf } from './byte-ranges';
import { findFileSet, findObject } from './find-object';
import { refusalOf } from './refusal';
import { SymbolMaker } from './symbol-maker';
import { wholeFilesAnswer } from './whole-files';

/** As much as Node takes of a URL with its headers. */
const MAX_QUERY_BYTES = 16 * 1024;
const ALL_BLOCKS = [{ sbn: 0, lastSbn: Infinity }];

/** What the path says. `file` and `gzip` are the web server of 9.3.6.2, and `service` is the serviceURI of 9.3.6.1. */
interface Route {
  kind: 'service' | 'file' | 'gzip';
  /** Absent in the plain form, which may mean any session. */
  sessionId?: number;
}

function routeOf(session: string | undefined, kind: Route['kind']): Route {
  if (session === undefined) return { kind };
  const [, id = 0, gzip] = /^(\d{1,15})(\.gz)?$/.exec(session) ?? [];
  return { kind: gzip ? 'gzip' : kind, sessionId: Number(id) };
}

@Controller('repair')
@Needs('nothing')
export class RepairController {
  constructor(
    private readonly environment: Environment,
    private readonly lookups: Lookups,
    private readonly limits: Limits,
    private readonly symbols: SymbolMaker,
    private readonly answers: AnswerSender,
    private readonly broadcast: BroadcastRepair,
    private readonly meter: UnicastMeter,
  ) {}

  @Get(['', ':session'])
  repair(@Param('session') session: string | undefined, @Res() response: Response): Promise<void> {
    return this.serve(routeOf(session, 'service'), response);
  }

  /** TS 26.346 has GET only. The client of MAD-FLUTE sends its query as a body, and reads nothing but symbols. */
  @Post(['', ':session'])
  repairByPost(@Param('session') session: string | undefined, @Res() response: Response): Promise<void> {
    return this.serve(routeOf(session, 'service'), response);
  }

  @Get(':session/file')
  file(@Param('session') session: string, @Res() response: Response): Promise<void> {
    return this.serve(routeOf(session, 'file'), response);
  }

  @Get(':session/file.gz')
  gzipFile(@Param('session') session: string, @Res() response: Response): Promise<void> {
    return this.serve(routeOf(session, 'gzip'), response);
  }

  @Get(':session/session.sdp')
  async sdp(@Param('session') session: string, @Res() response: Response): Promise<void> {
    this.limits.admit(response);
    const sdp = await this.broadcast.sdpOf(routeOf(session, 'file').sessionId ?? 0);
    if (!sdp) throw new Problem(404, `The session ${quote(session)} announces no repair by broadcast.`);
    response.writeHead(200, { ...INERT, 'Content-Type': CONTENT_TYPES.sdp, 'Cache-Control': 'no-cache' }).end(sdp);
  }

  private async serve(route: Route, response: Response): Promise<void> {
    const { req: request } = response;
    let text = request.originalUrl.replace(/^[^?]*\??/, '');
    try {
      this.limits.admit(response);
      if (request.method === 'POST') text = (await readDocument(request, MAX_QUERY_BYTES)).toString();
      const query = parseRepairRequest(text);
      if (!('serviceId' in query)) return await this.serveFile(route, query, response);
      const answer = wholeFilesAnswer(await findFileSet(this.lookups, query, route.sessionId));
      answer.headers['Cache-Control'] = 'no-store, no-transform';
      await this.answers.send(response, answer);
    } catch (error) {
      const refusal = !response.headersSent && refusalOf(error, request, text, route.kind !== 'service');
      if (!refusal) throw error;
      if (error instanceof ProcedureError) this.meter.refusals.inc({ reason: 'repair-query' });
      request.unpipe().resume();
      const other = error instanceof Overload && request.method !== 'POST' && this.overflowUrl(route, text);
      if (other) return void response.status(302).location(other).end();
      const { status, headers } = refusal;
      response
        .status(status)
        .set({ ...INERT, ...headers })
        .type('text')
        .end(writeRepairError(refusal.error, status));
    }
  }

  private overflowUrl({ kind, sessionId }: Route, query: string): string | undefined {
    const server = this.environment.settings.repairOverflowServer;
    if (!server || kind !== 'service' || !sessionId) return undefined;
    return `${server.replaceAll('{session}', String(sessionId))}${server.includes('?') ? '&' : '?'}${query}`;
  }

  private async serveFile(route: Route, query: RepairQuery, response: Response): Promise<void> {
    const { req: request } = response;
    const blocks = query.blocks.length === 0 && request.method === 'POST' ? ALL_BLOCKS : query.blocks;
    const { object, isNamed } = await this.find(request, route, { ...query, blocks });
    // A 5G session's announced server is a web server (TS 26.517 6.2.1), and so is any that is asked for ranges.
    const wantsBytes = route.kind !== 'service' || object.isMbs || request.get('Range') !== undefined;
    let answer: Answer;
    if (blocks.length > 0) answer = this.symbols.answer(object, blocks);
    else if (!wantsBytes) answer = wholeFilesAnswer([object]);
    else
      answer = bytesAnswer(
        object,
        isNamed ? rangesOf(request, object.oti.transferLength) : undefined,
        route.kind === 'gzip',
      );

    const sdp = !wantsBytes && request.method !== 'HEAD' && (await this.broadcast.sessionFor(object));
    if (sdp) {
      this.meter.repairRequests.inc({ kind: 'broadcast' });
      const Location = repairSdpUri(this.environment, object.sessionId);
      return void response.writeHead(302, { ...INERT, Location, 'Content-Type': CONTENT_TYPES.sdp }).end(sdp);
    }
    const isFixed = query.contentMd5 !== undefined && (blocks.length === 0 || query.toi !== undefined);
    answer.headers['Cache-Control'] = `${cacheControlOf(object.caching, isFixed)}, no-transform`;
    // A cache must not cut ranges out of a multipart body that it takes for the file.
    if (wantsBytes || blocks.length > 0) answer.headers.ETag = object.etag ?? `"${object.md5}"`;
    else answer.headers.Vary = 'Range';
    await this.answers.send(response, answer);
  }

  /** It is not `isNamed` when If-Range names a version that is gone, and the latest stands in. */
  private async find(
    request: Request,
    { kind, sessionId }: Route,
    { blocks, ...query }: RepairQuery,
  ): Promise<{ object: RepairableObject; isNamed: boolean }> {
    const find = (tags: string[] | undefined): Promise<RepairableObject | undefined> =>
      findObject(this.lookups, { ...query, sessionId, tags }, blocks.length > 0);
    const ifMatch = tagsOf(request.get('If-Match'));
    const ifRange = request.get('Range') === undefined ? undefined : tagsOf(request.get('If-Range'));
    const named = await find(ifMatch ?? ifRange);
    const object = named ?? (ifMatch ? undefined : await find(undefined));
    if (!object) throw new Problem(412, 'No version that can be repaired has an entity tag of If-Match.');
    if (kind === 'gzip' && object.contentEncoding !== 'gzip')
      throw new RepairError('fileNotFound', `${quote(object.location)} was not sent as gzip; ask without .gz`);
    return { object, isNamed: named !== undefined };
  }
}
