// The file repair server (TS 26.346 9.3): symbols, byte ranges or the whole of an object that has been on air.
import { fstatSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { parseRepairQuery, ProcedureError, SYMBOL_CONTAINER_TYPE, type BlockRequest } from '@bmsc/adp';
import { Needs } from '@bmsc/http';
import { cacheControlOf, Problem } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { ALTERED, checkObject, MISSING, Spool, unservable } from '@bmsc/spool';
import { Store, type AiredObjectRow, type RepairableObject } from '@bmsc/store';
import { Controller, Get, Param, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Limits } from '../limits/limits';
import { Lookups } from '../limits/lookups';
import { UnicastMeter } from '../monitoring/unicast-meter';
import { bytesAnswer, rangesOf, tagsOf, type Answer } from './byte-ranges';
import { findObject, notFound, type Wanted } from './find-object';
import { Refusal } from './refusal';
import { SymbolMaker } from './symbol-maker';
import { checkedRuns, pieces } from './symbol-runs';

/** All providers' files come from this one origin, so none may run as a page. */
const INERT = { 'X-Content-Type-Options': 'nosniff', 'Content-Security-Policy': 'sandbox' };

/** Breaks an answer off when its file is written to. */
async function* whileWhole(
  body: AsyncIterable<Uint8Array>,
  { fd }: FileHandle,
  wholeAtMs: number,
): AsyncGenerator<Uint8Array> {
  for await (const piece of body) {
    if (fstatSync(fd).mtimeMs !== wholeAtMs) throw unservable(ALTERED);
    yield piece;
  }
}

@Controller('repair')
@Needs('nothing')
export class RepairController {
  constructor(
    private readonly environment: Environment,
    private readonly lookups: Lookups,
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly limits: Limits,
    private readonly symbols: SymbolMaker,
    private readonly meter: UnicastMeter,
  ) {}

  @Get(['', ':session'])
  async repair(@Param('session') session: string | undefined, @Res() response: Response): Promise<void> {
    this.limits.admit(response);
    const { req: request } = response;
    try {
      const { blocks, ...query } = parseRepairQuery(request.originalUrl.replace(/^[^?]*\??/, ''));
      const sessionId = session === undefined ? undefined : /^\d{1,15}$/.test(session) ? Number(session) : 0;
      await this.send(response, ...(await this.prepare(request, { ...query, sessionId }, blocks)));
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof ProcedureError)) throw error;
      this.meter.refusals.inc({ reason: 'repair-query' });
      response.status(400).set(INERT).type('text').end(`${error.message}\r\n`);
    }
  }

  private async prepare(request: Request, wanted: Wanted, blocks: BlockRequest[]): Promise<[AiredObjectRow, Answer]> {
    const find = (tags: string[] | undefined): Promise<RepairableObject | undefined> =>
      findObject(this.lookups, { ...wanted, tags }, blocks.length > 0);
    const ifMatch = tagsOf(request.get('If-Match'));
    const ifRange = request.get('Range') === undefined ? undefined : tagsOf(request.get('If-Range'));
    const named = await find(ifMatch ?? ifRange);
    const object = named ?? (ifMatch ? undefined : await find(undefined));
    if (!object) throw new Problem(412, 'No version that can be repaired has an entity tag of If-Match.');
    const answer =
      blocks.length > 0
        ? this.symbolsAnswer(object, blocks)
        : bytesAnswer(object, named && rangesOf(request, object.oti.transferLength));
    const isFixed = wanted.contentMd5 !== undefined && (blocks.length === 0 || wanted.toi !== undefined);
    answer.headers['Cache-Control'] = `${cacheControlOf(object.caching, isFixed)}, no-transform`;
    return [object, answer];
  }

  private symbolsAnswer({ hash, oti }: AiredObjectRow, blocks: BlockRequest[]): Answer {
    const { runs, bytes } = checkedRuns(blocks, oti, this.environment.settings.repairMaxBytes);
    const { symbols } = this;
    return {
      status: 200,
      headers: { 'Content-Type': SYMBOL_CONTAINER_TYPE },
      bytes,
      symbols: runs.reduce((sum, { count }) => sum + count, 0),
      async *body({ fd }): AsyncGenerator<Uint8Array> {
        // An object that has been mended is another file, and gets encoders of its own.
        const key = `${hash} ${fstatSync(fd).ino}`;
        for (const parts of pieces(runs, oti.symbolSize)) yield await symbols.make({ fd, hash: key, oti, parts });
      },
    };
  }

  private count({ status, bytes, symbols }: Answer): void {
    const kind = symbols !== undefined ? 'symbols' : status === 206 ? 'ranges' : 'whole';
    this.meter.repairRequests.inc({ kind });
    this.meter.repairBytes.inc({ kind }, bytes);
    this.meter.repairSymbols.inc(symbols ?? 0);
  }

  private async open({ hash, location }: AiredObjectRow): Promise<FileHandle> {
    const file = await open(this.spool.pathOf(hash)).catch(() => undefined);
    if (file && fstatSync(file.fd).mtimeMs === this.spool.wholeAtMs(hash)) return file;
    await file?.close();
    const fault = await checkObject(this.store, this.spool, hash);
    if (fault) throw fault === MISSING ? notFound(location) : unservable(fault);
    return open(this.spool.pathOf(hash));
  }

  /** The file is opened before the first header leaves, so an answer that has begun outlives the object's window. */
  private async send(response: Response, object: AiredObjectRow, answer: Answer): Promise<void> {
    const headOnly = response.req.method === 'HEAD';
    if (!headOnly) this.limits.spend(response, answer.bytes);
    const file = await this.open(object);
    if (!headOnly) this.count(answer);
    const body = whileWhole(answer.body(file), file, this.spool.wholeAtMs(object.hash));
    try {
      const first = headOnly ? undefined : await body.next();
      const validators = { ETag: object.etag ?? `"${object.md5}"` };
      response.writeHead(answer.status, { ...INERT, ...validators, ...answer.headers, 'Content-Length': answer.bytes });
      if (!first || first.done) return void response.end();
      if (first.value.length === answer.bytes) return void response.end(first.value);
      response.write(first.value);
      await pipeline(body, response);
    } finally {
      // Waits for the repair thread, which may still be reading the file.
      await body.return(undefined);
      await file.close();
    }
  }
}
