// One TCP or TLS connection to an RTSP server, at an address that the provider's host policy admits.
import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { admittedAddresses, hostnameOf, type HostPolicy, lookUpWithin, portOf } from '@bmsc/http-client';
import { describeSystemError } from '@bmsc/udp';
import { type Authorizer, authorizerFor } from './authorization';
import { type Headers, MessageReader, type RtspMessage, writeMessage } from './message';

export interface Reach {
  policy: HostPolicy;
  credentials: { client: { cert: string; key: string }; trust: string[] };
  /** How long the server may take to answer. */
  idleMs: number;
  signal: AbortSignal;
}

export type Response = RtspMessage & { status: number };

const MAX_UNSENT_BYTES = 1 << 20;

export const serverOf = (url: URL): string => `${url.protocol}//${url.hostname.toLowerCase()}:${portOf(url)}`;

/** As it goes into a request, or a message: without the user and password. */
export const publicHref = (url: URL): string => `${url.protocol}//${url.host}${url.pathname}${url.search}`;

async function openSocket(url: URL, host: string, { credentials, idleMs, signal }: Reach): Promise<Socket> {
  const name = hostnameOf(url);
  const to = { host, port: portOf(url) };
  const tls = { ...to, ...credentials.client, ca: credentials.trust, servername: isIP(name) ? undefined : name };
  const isSecure = url.protocol === 'rtsps:';
  const socket = isSecure ? connectTls(tls) : connect(to);
  const timer = setTimeout(() => socket.destroy(new Error(`nothing came for ${idleMs / 1000} s`)), idleMs);
  try {
    await once(socket, isSecure ? 'secureConnect' : 'connect', { signal });
    return socket.setNoDelay();
  } catch (error) {
    socket.on('error', () => undefined).destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

export class Connection {
  /** Resolves with the reason once the connection is gone. */
  readonly ended: Promise<Error>;
  /** By channel. */
  readonly receivers = new Map<number, (packet: Buffer) => void>();
  readonly localAddress: string;
  readonly remoteAddress: string;
  private readonly waiting = new Map<number, (response: Response | Error) => void>();
  private sequence = 0;
  private authorizer?: Authorizer;
  private failure?: Error;

  /** `login` is the URL whose user and password may answer a challenge. They go to no other server than its own. */
  static async open(url: URL, reach: Reach, login: URL): Promise<Connection> {
    const resolve = (hostname: string): Promise<string[]> => lookUpWithin(hostname, reach.idleMs, reach.signal);
    let cause: unknown;
    for (const address of await admittedAddresses(reach.policy, url, resolve, 'rtsp')) {
      try {
        const user = !url.username && serverOf(login) === serverOf(url) ? login : url;
        return new Connection(await openSocket(url, address, reach), hostnameOf(url), user, reach.idleMs);
      } catch (error) {
        cause = error;
      }
    }
    throw new Error(`${serverOf(url)} cannot be reached: ${describeSystemError(cause)}`, { cause });
  }

  private constructor(
    private readonly socket: Socket,
    readonly hostname: string,
    private readonly login: URL,
    private readonly idleMs: number,
  ) {
    this.localAddress = socket.localAddress ?? '';
    this.remoteAddress = socket.remoteAddress ?? '';
    const reader = new MessageReader();
    socket.on('error', (error) => (this.failure ??= error));
    socket.on('data', (chunk: Buffer) => {
      try {
        for (const item of reader.read(chunk)) {
          if ('packet' in item) this.receivers.get(item.channel)?.(item.packet);
          else this.take(item);
        }
      } catch (error) {
        socket.destroy(error as Error);
      }
    });
    this.ended = new Promise((ended) =>
      socket.once('close', () => {
        this.failure ??= new Error('the RTSP server closed the connection');
        for (const answer of this.waiting.values()) answer(this.failure);
        ended(this.failure);
      }),
    );
  }

  get isOpen(): boolean {
    return this.socket.writable;
  }

  /** Gives the answer whatever its status, having met one challenge. */
  async request(method: string, url: URL, headers: Headers = {}): Promise<Response> {
    const response = await this.exchange(method, url, headers);
    if (response.status !== 401) return response;
    this.authorizer = authorizerFor(response.headers.get('www-authenticate') ?? '', this.login);
    return this.authorizer ? this.exchange(method, url, headers) : response;
  }

  close(): void {
    this.socket.destroy();
  }

  private exchange(method: string, url: URL, headers: Headers): Promise<Response> {
    if (this.failure) return Promise.reject(this.failure);
    const [uri, sequence] = [publicHref(url), ++this.sequence];
    const own = { CSeq: sequence, 'User-Agent': 'bmsc', Authorization: this.authorizer?.(method, uri) };
    this.socket.write(writeMessage(`${method} ${uri} RTSP/1.0`, { ...own, ...headers }));
    const giveUp = (): unknown => this.socket.destroy(new Error(`${method} had no answer for ${this.idleMs / 1000} s`));
    const timer = setTimeout(giveUp, this.idleMs);
    return new Promise((answered, failed) =>
      this.waiting.set(sequence, (response) => {
        clearTimeout(timer);
        this.waiting.delete(sequence);
        if (response instanceof Error) failed(response);
        else answered(response);
      }),
    );
  }

  private take(message: RtspMessage): void {
    const [first, status] = message.line.split(' ');
    const sequence = message.headers.get('cseq');
    if (first.startsWith('RTSP/')) {
      return this.waiting.get(Number(sequence ?? this.sequence))?.({ ...message, status: Number(status) });
    }
    // Starting anew finds the new description or place.
    if (first === 'ANNOUNCE' || first === 'REDIRECT') throw new Error(`the RTSP server sent ${first}`);
    if (this.socket.writableLength > MAX_UNSENT_BYTES) throw new Error('the RTSP server does not read its answers');
    const isPing = first === 'OPTIONS' || first === 'GET_PARAMETER';
    this.socket.write(writeMessage(`RTSP/1.0 ${isPing ? '200 OK' : '501 Not Implemented'}`, { CSeq: sequence }));
  }
}
