// An RTSP client: describes a presentation, sets its media up, plays them, and keeps their sessions alive.
import { decodeText } from '@bmsc/xml';
import { Connection, publicHref, type Reach, type Response, serverOf } from './connection';
import type { Headers } from './message';
import { type Presentation, readPresentation } from './presentation';

/** A server's refusal. */
export class RtspError extends Error {
  constructor(
    method: string,
    url: URL,
    readonly status: number,
    line: string,
  ) {
    const hint = status === 401 ? '; give the right user and password as rtsp://USER:PASSWORD@HOST/PATH' : '';
    super(`${method} ${publicHref(url)} was answered ${line.slice('RTSP/1.0 '.length, 100)}${hint}`);
  }
}

interface Exchange {
  connection: Connection;
  /** Where the redirects ended. */
  url: URL;
  response: Response;
}

interface Session {
  connection: Connection;
  url: URL;
  id: string;
  timeoutMs: number;
}

const MAX_REDIRECTS = 5;
const DEFAULT_TIMEOUT_SECONDS = 60;
const TEARDOWN_PATIENCE_MS = 1000;
const NOT_IMPLEMENTED = [400, 405, 501, 551];
const SESSION_NOT_FOUND = 454;

export class RtspClient {
  /** Resolves with the reason when a session that was set up is lost. */
  readonly failed: Promise<Error>;
  private fail!: (error: Error) => void;
  private readonly connections = new Map<string, Connection>();
  private readonly sessions: Session[] = [];
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly abort = (): void => void this.close();
  private closed?: Promise<void>;

  /** `origin` is the URL that the provider gave, with its user and password if any. */
  constructor(
    private readonly origin: URL,
    private readonly reach: Reach,
  ) {
    this.failed = new Promise((fail) => (this.fail = fail));
    reach.signal.addEventListener('abort', this.abort);
  }

  async describe(): Promise<Presentation> {
    const { url, response } = await this.follow('DESCRIBE', this.origin, () => ({ Accept: 'application/sdp' }));
    const base = new URL(
      response.headers.get('content-base') ?? response.headers.get('content-location') ?? url.href,
      url,
    );
    // GStreamer writes rtsp:// here under TLS too.
    if (base.host === url.host && url.protocol === 'rtsps:') base.protocol = url.protocol;
    return readPresentation(decodeText(response.body).replaceAll('\0', ''), base);
  }

  /**
   * Sets a medium up, in the session of `aggregate` if that is on the same server. `offer` makes the Transport header
   * for a connection, and the result has the server's.
   */
  async setUp(
    control: URL,
    aggregate: URL | undefined,
    offer: (connection: Connection) => Promise<string>,
  ): Promise<{ connection: Connection; transport: string }> {
    const sessionAt = (url: URL): Session | undefined =>
      this.sessions.find((session) => session.url === aggregate && serverOf(aggregate) === serverOf(url));
    const { connection, url, response } = await this.follow('SETUP', control, async (on, to) => ({
      Transport: await offer(on),
      Session: sessionAt(to)?.id,
    }));
    const [, id, seconds] =
      /^([^;\s]+)(?:.*;\s*timeout\s*=\s*(\d{1,5}))?/i.exec(response.headers.get('session') ?? '') ?? [];
    if (!sessionAt(url)) {
      if (!id) throw new Error(`the answer to SETUP ${publicHref(url)} has no Session header`);
      const timeoutMs = 1000 * (Number(seconds) || DEFAULT_TIMEOUT_SECONDS);
      const isAggregated = aggregate && serverOf(aggregate) === serverOf(url);
      this.sessions.push({ connection, url: isAggregated ? aggregate : url, id, timeoutMs });
      void connection.ended.then(this.fail);
    }
    return { connection, transport: response.headers.get('transport') ?? '' };
  }

  async play(): Promise<void> {
    for (const session of this.sessions) {
      const { connection, url, id } = session;
      const { status, line } = await connection.request('PLAY', url, { Session: id });
      if (status !== 200) throw new RtspError('PLAY', url, status, line);
      if (!this.closed) this.keepAlive(session);
    }
  }

  close(): Promise<void> {
    return (this.closed ??= this.tearDown());
  }

  private async tearDown(): Promise<void> {
    this.reach.signal.removeEventListener('abort', this.abort);
    this.fail(new Error('the RTSP session was closed'));
    for (const timer of this.timers) clearInterval(timer);
    const hangUp = (): void => this.connections.forEach((connection) => connection.close());
    const timer = setTimeout(hangUp, TEARDOWN_PATIENCE_MS);
    await Promise.allSettled(
      this.sessions.map(({ connection, url, id }) => connection.request('TEARDOWN', url, { Session: id })),
    );
    clearTimeout(timer);
    hangUp();
  }

  /** By GET_PARAMETER (RFC 2326 10.8), or by OPTIONS where the server lacks it. */
  private keepAlive({ connection, url, id, timeoutMs }: Session): void {
    let method = 'GET_PARAMETER';
    const ping = async (): Promise<void> => {
      const { status, line } = await connection.request(method, url, { Session: id });
      if (status === SESSION_NOT_FOUND) throw new RtspError(method, url, status, line);
      if (NOT_IMPLEMENTED.includes(status)) method = 'OPTIONS';
    };
    this.timers.push(setInterval(() => void ping().catch(this.fail), timeoutMs / 3));
  }

  private async follow(
    method: string,
    first: URL,
    headers: (connection: Connection, url: URL) => Headers | Promise<Headers>,
  ): Promise<Exchange> {
    for (let url = first, hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const connection = await this.connectionTo(url);
      const response = await connection.request(method, url, await headers(connection, url));
      const { status, line } = response;
      if (status === 200) return { connection, url, response };
      const location = response.headers.get('location');
      if (!location || status < 300 || status > 399) throw new RtspError(method, url, status, line);
      url = new URL(location, url);
    }
    throw new Error(`${publicHref(first)} redirects more than ${MAX_REDIRECTS} times`);
  }

  private async connectionTo(url: URL): Promise<Connection> {
    const server = serverOf(url);
    const known = this.connections.get(server);
    const connection = known?.isOpen ? known : await Connection.open(url, this.reach, this.origin);
    this.connections.set(server, connection);
    if (!this.closed) return connection;
    connection.close();
    throw await this.failed;
  }
}
