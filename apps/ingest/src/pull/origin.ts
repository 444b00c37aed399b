// What we ask of an origin, for listed files and for presentations alike.
import { STATUS_CODES, type IncomingMessage } from 'node:http';
import { Outbound } from '@bmsc/http';
import type { Claim } from '@bmsc/jobs';
import { describeError, Environment } from '@bmsc/runtime';
import { Store, type ObjectRow, type ProviderRow, type SessionRow, type SourceRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { IngestMeter } from '../monitoring/ingest-meter';

/** An origin that is slower, over the time that it may be silent, is given up. */
const LEAST_BYTES_PER_SECOND = 1000;

/** The headers that ask for the file only if it has changed (RFC 9110 13.1). */
export function validatorsOf({ headers }: IncomingMessage): Record<string, string> {
  const { etag, 'last-modified': modified, date } = headers;
  // A date has whole seconds: it cannot tell of a second change within the one in which we read the file.
  const settled = modified && Date.parse(modified) < Date.parse(date ?? new Date().toUTCString());
  return { ...(etag && { 'If-None-Match': etag }), ...(settled && { 'If-Modified-Since': modified }) };
}

/** Throws unless the answer brings what was asked for, or says that it has not changed. */
function checkStatus({ statusCode = 0 }: IncomingMessage, asked: Record<string, string>): void {
  const isConditional = 'If-None-Match' in asked || 'If-Modified-Since' in asked;
  const expected = [200, 203, ...('Range' in asked ? [206] : []), ...(isConditional ? [304] : [])];
  if (!expected.includes(statusCode))
    throw new Error(`the server answered ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`);
}

/** To end a sentence with. */
export const causeOf = (error: unknown): string => describeError(error).replace(/\.$/, '');

interface Pull {
  headers?: Record<string, string>;
  /** By default `fetch-timeout-seconds`. */
  idleMs?: number;
  /** Without it the origin must keep up a least rate. */
  totalMs?: number;
  before?(session: SessionRow): Promise<void>;
  take(response: IncomingMessage, session: SessionRow, provider: ProviderRow): Promise<void>;
  /** `httpStatus` is 0 unless the answer's status is the cause. */
  fail(error: unknown, httpStatus: number): Promise<void>;
}

@Injectable()
export class Origins {
  constructor(
    private readonly store: Store,
    private readonly outbound: Outbound,
    private readonly environment: Environment,
    private readonly meter: IngestMeter,
  ) {}

  /** Asks for the claimed row's URL, if it has changed, under its provider's host policy. */
  async pull({ row, cancel: { signal } }: Claim<ObjectRow> | Claim<SourceRow>, pull: Pull): Promise<void> {
    const session = await this.store.sessions.find(row.sessionId);
    const provider = session && (await this.store.providers.find(session.providerId));
    if (!session || !provider) return;
    const { idleMs = this.environment.settings.fetchTimeoutSeconds * 1000, totalMs } = pull;
    const pace = totalMs ? { totalMs } : { leastBytesPerSecond: LEAST_BYTES_PER_SECOND };
    const headers = { 'Accept-Encoding': 'identity', ...row.validators, ...pull.headers };
    let response: IncomingMessage | undefined;
    try {
      await pull.before?.(session);
      response = await this.outbound.send(provider.entitlement, { url: row.url, headers, idleMs, ...pace, signal });
      checkStatus(response, headers);
      if (response.statusCode === 304) response.resume();
      await pull.take(response, session, provider);
    } catch (error) {
      response?.destroy();
      if (signal.aborted) return;
      this.meter.pullFailed();
      const statusCode = response?.statusCode ?? 0;
      await pull.fail(error, statusCode >= 300 ? statusCode : 0);
    }
  }
}
