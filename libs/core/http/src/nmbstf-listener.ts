// The cleartext HTTP/2 port of the Nmbstf API. Express needs HTTP/1.1, so each stream reaches it as that, in memory.
import { createServer as createInnerServer, request, type RequestListener } from 'node:http';
import { createServer, type Http2ServerRequest, type Http2ServerResponse, type Http2Session } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { duplexPair } from 'node:stream';
import { NMBSTF_ROOT, Problem, quote } from '@bmsc/model';
import { actAs } from './access/authenticator';
import { Connections } from './limits/connections';
import { bind, IDLE_CONNECTION_MS, starting, stopListening, type ListenOptions } from './listener';
import { sendProblem } from './problem-filter';

const MAX_STREAMS = 100;
const OWN_PATH = new RegExp(`^${NMBSTF_ROOT}(/[\\w-]*)*(\\?|$)`);
const REQUEST_HEADERS = ['content-type', 'content-encoding', 'content-length', 'x-request-id'];
const ANSWER_HEADERS = ['content-type', 'location', 'allow', 'retry-after', 'cache-control', 'x-request-id'];

function pick(headers: NodeJS.Dict<string | string[]>, names: string[]): NodeJS.Dict<string | string[]> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => names.includes(name)));
}

export class NmbstfListener {
  private handler: RequestListener = starting;
  private readonly sessions = new Set<Http2Session>();

  private readonly inner = createInnerServer((inner, response) => {
    if (OWN_PATH.test(inner.url ?? '')) return this.handler(inner, response);
    const detail = `There is no ${quote(inner.url)} here. This port serves only ${NMBSTF_ROOT}.`;
    // The refusal takes that API's form.
    inner.url = NMBSTF_ROOT;
    sendProblem(response, new Problem(404, detail));
  });

  private readonly server = createServer({ settings: { maxConcurrentStreams: MAX_STREAMS } }, (outer, response) => {
    try {
      this.pass(outer, response);
    } catch {
      // HTTP/1.1 cannot carry its method, its path or a header.
      response.writeHead(400).end();
    }
  });

  private constructor(
    private readonly provider: string,
    maxConnections: number,
  ) {
    const connections = new Connections(this.server, maxConnections);
    this.server.on('session', (session) => {
      session.once('stream', () => connections.handOver(session.socket));
      this.sessions.add(session.once('close', () => this.sessions.delete(session)));
      session.setTimeout(IDLE_CONNECTION_MS, () => session.destroy());
    });
  }

  /** Whoever reaches the port has the role `control` of `provider`. */
  static async open(options: ListenOptions, provider: string): Promise<NmbstfListener> {
    const listener = new NmbstfListener(provider, options.maxConnections);
    await bind(listener.server, options);
    return listener;
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  serve(handler: RequestListener): void {
    this.handler = handler;
  }

  async close(): Promise<void> {
    const closed = stopListening(this.server);
    this.sessions.forEach((session) => session.close());
    await closed;
    this.sessions.forEach((session) => session.destroy());
  }

  private pass(outer: Http2ServerRequest, response: Http2ServerResponse): void {
    const [near, far] = duplexPair();
    response.once('close', () => [near, far].forEach((end) => end.destroy()));
    // Node's own refusals have no length, and end with their connection.
    far.once('close', () => near.push(null));
    const framing = outer.headers['content-length'] === undefined && { 'transfer-encoding': 'chunked' };
    const headers = {
      ...pick(outer.headers, REQUEST_HEADERS),
      ...framing,
      host: outer.authority ?? '',
      connection: 'keep-alive',
    };
    const inner = request(
      { method: outer.method, path: outer.url, headers, createConnection: () => near },
      (answer) => {
        response.writeHead(answer.statusCode ?? 500, pick(answer.headers, ANSWER_HEADERS));
        answer.on('error', () => response.destroy()).pipe(response);
        // The rest of a refused body is dropped, or a client that is still sending would never read the answer.
        outer.unpipe().resume();
      },
    );
    inner.on('error', () => response.destroy());
    outer.on('error', () => inner.destroy()).pipe(inner);
    this.inner.emit('connection', actAs(far, this.provider));
  }
}
