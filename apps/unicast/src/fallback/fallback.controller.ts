// Unicast delivery (TS 26.348 table 5.4-4): the objects that a session holds, for receivers that lack the broadcast.
import { FALLBACK_ROOT } from '@bmsc/descriptions';
import { Needs } from '@bmsc/http';
import { cacheControlOf, Problem } from '@bmsc/model';
import { unservable, checkObject, Spool } from '@bmsc/spool';
import { Store } from '@bmsc/store';
import { Controller, Get, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Limits } from '../limits/limits';
import { Lookups } from '../limits/lookups';
import { UnicastMeter } from '../monitoring/unicast-meter';
import { findOffered } from './find-offered';
import { Offloading } from './offloading';

const PATH = new RegExp(`^/${FALLBACK_ROOT}/(\\d{1,9})/(https?)/(.+)$`);
const HEADERS = {
  'Access-Control-Allow-Origin': '*',

  'Content-Security-Policy': 'sandbox',
  'X-Content-Type-Options': 'nosniff',
};

const notOffered = (): Problem => new Problem(404, 'No active session offers this object by unicast.');

/** Several ranges are answered with the whole object. */
function bytesAsked(request: Request, size: number): number {
  const ranges = request.get('If-Range') === undefined ? request.range(size, { combine: true }) : undefined;
  return Array.isArray(ranges) && ranges.type === 'bytes' && ranges.length === 1
    ? ranges[0].end + 1 - ranges[0].start
    : size;
}

@Controller(FALLBACK_ROOT)
@Needs('nothing')
export class FallbackController {
  constructor(
    private readonly limits: Limits,
    private readonly lookups: Lookups,
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly meter: UnicastMeter,
    private readonly offloading: Offloading,
  ) {}

  /** Nothing is fetched for a receiver: the URL only names a row. */
  @Get('*path')
  async get(@Res() response: Response): Promise<void> {
    this.limits.admit(response);
    const [, sessionId, scheme, rest] = PATH.exec(response.req.originalUrl) ?? [];
    if (!rest || !URL.canParse(`${scheme}://${rest}`)) throw notOffered();
    const { href } = new URL(`${scheme}://${rest}`);
    const file = await findOffered(this.lookups, sessionId, href);
    if (!file) throw notOffered();
    const fault = await checkObject(this.store, this.spool, file.content.hash);
    if (fault) throw unservable(fault);
    const bytes = response.req.method === 'HEAD' ? 0 : bytesAsked(response.req, file.content.size);
    if (bytes > 0) this.limits.spend(response, bytes);
    const cacheControl = cacheControlOf(file.caching, file.role === 'segment');
    const headers = {
      ...HEADERS,
      ...(await this.offloading.take(response.req, Number(sessionId))),
      'Cache-Control': cacheControl,
      'Content-Type': file.type,
      ETag: `"${file.content.hash}"`,
    };
    await this.spool.send(response, file.content, headers, notOffered());
    if (response.statusCode !== 304) this.meter.fallbackBytes.inc(bytes);
  }
}
