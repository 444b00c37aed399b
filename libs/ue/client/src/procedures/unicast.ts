// A receiver's way to the servers of the associated procedures: HTTP, its limits, and failover for reports.
import { setMaxListeners } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { CONTENT_TYPES } from '@bmsc/announcement';
import { describeSystemError, isLoopback } from '@bmsc/udp';
import { essenceOf } from '@bmsc/xml';
import { LRUCache } from 'lru-cache';
import type { Settings } from '../options';

export interface Request {
  headers?: Record<string, string>;
  /** Makes it a POST. */
  body?: string;
  /** A longer answer is a fault. */
  maxBytes: number;
  signal?: AbortSignal;
  /** Requests with the same one go to a server one after the other, on one connection. */
  series?: object;
}

export interface Answer {
  status: number;
  headers: http.IncomingHttpHeaders;
  body: Buffer;
  wasRedirected?: boolean;
}

/** The connection of a series to one server, and how to fail the requests that use it or wait for it. */
interface Connection {
  agent: http.Agent;
  waiting: Set<(reason: string) => void>;
}

export const holdsSdp = ({ headers }: Pick<Answer, 'headers'>): boolean =>
  essenceOf(headers['content-type'] ?? '') === CONTENT_TYPES.sdp;

/** An answer that is no success. */
export class Refused extends Error {
  readonly status: number;
  readonly firstLine: string;

  constructor({ status, body }: Answer) {
    const [firstLine] = body.toString('utf8', 0, 300).split(/[\r\n]/);
    super(`it answered ${status} ${firstLine}`.trim());
    this.status = status;
    this.firstLine = firstLine;
  }
}

/** An answer that was broken off at the request's `maxBytes`. */
export class TooLong extends Error {
  constructor(
    readonly headers: Answer['headers'],
    status: number,
    limit: number,
  ) {
    super(`its answer ${status} is longer than the expected ${limit} bytes`);
  }
}

const CONNECTIONS = { keepAlive: true, maxSockets: 32 };
const IDLE_MS = 10_000;
const ONE_CONNECTION = { keepAlive: true, maxSockets: 1, timeout: IDLE_MS };
const ANSWER_MS = 300_000;
const LAST_REPORTS_MS = 3000;
const MAX_ERROR_BYTES = 65_536;
const MAX_REDIRECTS = 3;
const MAX_WAITS = 10;
const MAX_WAIT_SECONDS = 30;
const MAX_REPORTS_UNDER_WAY = 400_000;
const MAX_REMEMBERED_WARNINGS = 100;

/** Announcements come unauthenticated, so they alone must not make a client talk to other machines. */
export function checkReach({ protocol, hostname }: URL, reach: Settings['unicast']): void {
  if (protocol !== 'http:' && protocol !== 'https:') throw new Error('only http and https are spoken');
  if (reach === 'none') throw new Error('unicast is turned off');
  const host = hostname.replace(/^\[|\]$/g, '');
  if (reach === 'any' || host === 'localhost' || (isIP(host) && isLoopback(host))) return;
  throw new Error('it is not on the loopback interface; set unicast to "any" to reach it');
}

export class Unicast {
  readonly reports = { reception: 0, consumption: 0, failed: 0 };
  private readonly agents = { http: new http.Agent(CONNECTIONS), https: new https.Agent(CONNECTIONS) };
  private readonly connections = new WeakMap<object, Map<string, Connection>>();
  private readonly closing = new AbortController();
  private readonly posting = new Set<Promise<void>>();
  private readonly warned = new LRUCache<string, true>({ max: MAX_REMEMBERED_WARNINGS });

  constructor(
    private readonly reach: Settings['unicast'],
    private readonly onWarning: (message: string) => void,
  ) {
    setMaxListeners(0, this.closing.signal);
  }

  get isOn(): boolean {
    return this.reach !== 'none';
  }

  /** The same fault comes back with every file and every receiver, and is told once. */
  warn(message: string): void {
    if (this.warned.has(message) || this.closing.signal.aborted) return;
    this.warned.set(message, true);
    this.onWarning(message);
  }

  /** Follows redirects, and waits when it is told to. Throws for any answer but a 2xx, or a 302 that carries an SDP. */
  async ask(uri: string, request: Request): Promise<Answer> {
    let url = new URL(uri);
    for (let redirects = 0, waits = 0; ;) {
      checkReach(url, this.reach);
      const answer = await this.exchange(url, request);
      const { status, headers } = answer;
      if (status < 300 || (status === 302 && holdsSdp(answer) && answer.body.length > 0))
        return { ...answer, wasRedirected: status === 302 || redirects > 0 };
      const waitSeconds = status === 429 || status === 503 ? Number(headers['retry-after']) : NaN;
      if (status < 400 && headers.location && redirects++ < MAX_REDIRECTS) url = new URL(headers.location, url);
      else if (waitSeconds <= MAX_WAIT_SECONDS && waits++ < MAX_WAITS) {
        await sleep(1000 * (waitSeconds + Math.random()), undefined, { signal: request.signal ?? this.closing.signal });
      } else throw new Refused(answer);
    }
  }

  /** Posts to one server after another until one takes it, once `after` is done. It never rejects. */
  report(
    kind: 'reception' | 'consumption',
    uris: string[],
    type: string,
    body: string,
    after?: Promise<void>,
  ): Promise<void> {
    if (!this.isOn) return Promise.resolve();
    if (this.posting.size >= MAX_REPORTS_UNDER_WAY) return Promise.resolve(void this.reports.failed++);
    const request = { headers: { 'Content-Type': type }, body, maxBytes: MAX_ERROR_BYTES };
    const post = async (): Promise<void> => {
      await after;
      for (const uri of uris) {
        try {
          await this.ask(uri, request);
          return void this.reports[kind]++;
        } catch (error) {
          this.warn(`${uri} did not take a ${kind} report: ${describeSystemError(error)}`);
        }
      }
      this.reports.failed++;
    };
    const posted: Promise<void> = post().finally(() => this.posting.delete(posted));
    this.posting.add(posted);
    return posted;
  }

  /** Waits for the reports under way, for as long as servers keep taking them. */
  async close(): Promise<void> {
    const taken = (): number => this.reports.reception + this.reports.consumption;
    for (let before = -1; this.posting.size > 0 && taken() > before;) {
      before = taken();
      await Promise.race([Promise.all(this.posting), sleep(LAST_REPORTS_MS, undefined, { ref: false })]);
    }
    this.closing.abort();
    await Promise.all(this.posting);
    for (const agent of Object.values(this.agents)) agent.destroy();
  }

  /** An idle one holds no process up, and ends by itself. */
  private connectionOf(series: object, { origin, protocol }: URL): Connection {
    const byOrigin = this.connections.get(series) ?? new Map<string, Connection>();
    const { Agent } = protocol === 'https:' ? https : http;
    const connection = byOrigin.get(origin) ?? { agent: new Agent(ONE_CONNECTION), waiting: new Set() };
    this.connections.set(series, byOrigin.set(origin, connection));
    return connection;
  }

  private exchange(url: URL, request: Request): Promise<Answer> {
    const { headers, body, maxBytes, signal = this.closing.signal } = request;
    const [{ request: send }, agent] =
      url.protocol === 'https:' ? [https, this.agents.https] : [http, this.agents.http];
    const connection = request.series && this.connectionOf(request.series, url);
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      let deadline: NodeJS.Timeout | undefined;
      let answered = false;
      const outgoing = send(url, {
        method: body === undefined ? 'GET' : 'POST',
        headers,
        agent: connection?.agent ?? agent,
        signal,
        timeout: IDLE_MS,
      });
      const fail = (reason: string, code?: string): void => {
        reject(Object.assign(new Error(reason), { code }));
        outgoing.destroy();
      };
      outgoing.on(
        'socket',
        () => (deadline = setTimeout(fail, ANSWER_MS, `its answer took over ${ANSWER_MS / 1000} s`)),
      );
      connection?.waiting.add(fail);
      // All requests leave a server that does not respond at once (TS 26.346 9.3.8).
      outgoing.on('timeout', () => {
        for (const failOne of [...(connection?.waiting ?? [fail])]) failOne(`it was silent for ${IDLE_MS / 1000} s`);
      });
      outgoing.on('close', () => {
        clearTimeout(deadline);
        connection?.waiting.delete(fail);
      });
      outgoing.on('error', (error: NodeJS.ErrnoException) => {
        // The server closed an idle connection just as it was used again.
        const isStale = outgoing.reusedSocket && !answered && error.code === 'ECONNRESET';
        if (isStale) resolve(this.exchange(url, request));
        else reject(error);
      });
      outgoing.on('response', (incoming) => {
        answered = true;
        const { statusCode: status = 0 } = incoming;
        const limit = status >= 300 ? MAX_ERROR_BYTES : Math.max(maxBytes, holdsSdp(incoming) ? MAX_ERROR_BYTES : 0);
        const chunks: Buffer[] = [];
        let size = 0;
        incoming.on('data', (chunk: Buffer) => {
          if ((size += chunk.length) <= limit) return void chunks.push(chunk);
          reject(new TooLong(incoming.headers, status, limit));
          outgoing.destroy();
        });
        incoming.on('error', () => fail('its answer broke off', 'ECONNRESET'));
        incoming.on('end', () => resolve({ status, headers: incoming.headers, body: Buffer.concat(chunks) }));
      });
      outgoing.end(body);
    });
  }
}
