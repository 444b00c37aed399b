// MBMS operation on demand at the unicast server (TS 26.346 12): it counts the receivers whose requests have the MooD
// header, and answers with that header while the session is on air.
import { CLIENT_ID_HEADER, MOOD_HEADER, printableId, readMoodHeader, writeMoodHeader } from '@bmsc/adp';
import { isUnicastOnly } from '@bmsc/descriptions';
import { announcerOf, isMbs } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { isHeld, locationPrefixOf } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import type { Request } from 'express';
import { LRUCache } from 'lru-cache';
import { Lookups } from '../limits/lookups';
import { consumerKey } from '../reports/digest';
import { findService, findSession } from '../reports/find-reported';
import { ReportWriter } from '../reports/report-writer';

/** A receiver is in the audience for this long after a request: some segments of the longest usual kind. */
const COUNTED_MS = 30_000;
const NOTE_EVERY_MS = 5000;
const MAX_REMEMBERED = 200_000;

@Injectable()
export class Offloading {
  private readonly noted = new LRUCache<string, true>({ max: MAX_REMEMBERED, ttl: NOTE_EVERY_MS });

  constructor(
    private readonly environment: Environment,
    private readonly lookups: Lookups,
    private readonly writer: ReportWriter,
  ) {}

  /** For a request of an object that the session offers. Gives the headers to add to the answer. */
  async take(request: Request, sessionId: number): Promise<Record<string, string>> {
    const value = request.get(MOOD_HEADER);
    const session = value === undefined ? null : await findSession(this.lookups, sessionId);
    const service = session?.config.onDemand && (await findService(this.lookups, session.serviceId));
    if (!session || !service || isMbs(service.config.system)) return {};
    const { serviceId: named } = readMoodHeader(value ?? '');
    if (named === undefined || named === printableId(service.uri)) this.count(request, service.id);
    if (isUnicastOnly(session) || isHeld(session)) return { Vary: MOOD_HEADER };
    const isOnSach = announcerOf(service.config, session.config) === 'sach';
    const place = isOnSach
      ? `${locationPrefixOf(service, undefined, this.environment.urls.unicast)}usd.xml`
      : undefined;
    return { Vary: MOOD_HEADER, [MOOD_HEADER]: writeMoodHeader({ place, serviceId: service.uri }) };
  }

  /** The content does not wait for the count. */
  private count(request: Request, serviceId: number): void {
    const client = consumerKey(request.get(CLIENT_ID_HEADER), request.socket.remoteAddress);
    const key = `${serviceId} ${client}`;
    if (this.noted.has(key)) return;
    this.noted.set(key, true);
    const nowMs = Date.now();
    const consumer = { serviceId, client, timeSeconds: Math.floor(nowMs / 1000), untilMs: nowMs + COUNTED_MS };
    // After a failure, the receiver's next request is counted instead.
    this.writer.note({ ...consumer, path: 'requests' }).catch(() => this.noted.delete(key));
  }
}
