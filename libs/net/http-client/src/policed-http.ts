// The requests that we make on a provider's word: under its host policy, and with our own certificate.
import { Agent, request, type IncomingMessage } from 'node:http';
import { Agent as TlsAgent } from 'node:https';
import { createSecureContext, type SecureContext } from 'node:tls';
import { admittedAddresses, type HostPolicy, type Resolver } from './host-policy';
import { sendOverHttp2 } from './http2';
import { lookUpWithin, systemResolver } from './look-up';

const MAX_REDIRECTS = 5;
const UNREACHABLE = ['ECONNREFUSED', 'ENETUNREACH', 'EHOSTUNREACH', 'EADDRNOTAVAIL', 'EAFNOSUPPORT'];

export interface OutboundRequest {
  url: string;
  headers: Record<string, string>;
  /** Makes it a POST. */
  body?: string;
  /** How long the other side may stay silent. */
  idleMs: number;
  /** How long the requests and their answers may take in all, redirects included. */
  totalMs?: number;
  /** The headers must be whole after `idleMs`, and the answer must keep up this rate over each such time. */
  leastBytesPerSecond?: number;
  /** Use HTTP/2 where the server speaks it. The answer then comes without its body. */
  http2?: boolean;
  signal: AbortSignal;
}

/** `endMs` is on the monotonic clock. */
type Timed = OutboundRequest & { endMs: number };

const leftMs = ({ endMs }: Timed): number => Math.max(1, Math.ceil(endMs - performance.now()));

export class PolicedHttp {
  private readonly plain = new Agent({ keepAlive: true, maxFreeSockets: 8 });
  private tls?: TlsAgent;
  private context?: SecureContext;

  constructor(
    private readonly credentials: { client: { cert: string; key: string }; trust: string[] },
    private readonly resolver: Resolver = systemResolver,
  ) {}

  /** Follows redirects, and puts each one to the policy. The caller reads or destroys the answer. */
  async send(policy: HostPolicy, outbound: OutboundRequest): Promise<IncomingMessage> {
    const redirects = outbound.body === undefined ? [301, 302, 303, 307, 308] : [307, 308];
    const timed = { ...outbound, endMs: performance.now() + (outbound.totalMs ?? outbound.idleMs) };
    const { idleMs, totalMs, signal } = outbound;
    const resolve: Resolver = (hostname) =>
      lookUpWithin(hostname, totalMs ? Math.min(idleMs, leftMs(timed)) : idleMs, signal, this.resolver);
    let url = new URL(outbound.url);
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const response = await this.sendToAny(await admittedAddresses(policy, url, resolve), url, timed);
      const { location } = response.headers;
      if (!location || !redirects.includes(response.statusCode ?? 0)) return Object.assign(response, { url: url.href });
      response.destroy();
      url = new URL(location, url);
    }
    throw new Error(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  close(): void {
    this.plain.destroy();
    this.tls?.destroy();
  }

  private async sendToAny([address, ...others]: string[], url: URL, outbound: Timed): Promise<IncomingMessage> {
    try {
      return await (outbound.http2 ? this.sendEitherWay(address, url, outbound) : this.sendTo(address, url, outbound));
    } catch (error) {
      if (others.length === 0 || !UNREACHABLE.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      return this.sendToAny(others, url, outbound);
    }
  }

  private async sendEitherWay(address: string, url: URL, outbound: Timed): Promise<IncomingMessage> {
    const { idleMs, totalMs = idleMs } = outbound;
    const headers = { 'User-Agent': 'bmsc', ...outbound.headers };
    const context = url.protocol === 'https:' ? this.secureContext() : undefined;
    const response = await sendOverHttp2(
      address,
      url,
      { ...outbound, headers, totalMs, withinMs: leftMs(outbound) },
      context,
    );
    return response ?? this.sendTo(address, url, { ...outbound, totalMs });
  }

  /** Connects to the admitted address itself. The Host header gives TLS the name to verify. */
  private sendTo(address: string, url: URL, outbound: Timed): Promise<IncomingMessage> {
    const { body, idleMs, totalMs, leastBytesPerSecond, signal } = outbound;
    const headers = { Host: url.host, 'User-Agent': 'bmsc', ...outbound.headers };
    const agent = url.protocol === 'https:' ? this.tlsAgent() : this.plain;
    const method = body === undefined ? 'GET' : 'POST';
    return new Promise((answered, failed) => {
      let response: IncomingMessage | undefined;
      const sent = request(url, { hostname: address, method, headers, agent, signal, timeout: idleMs });
      sent.on('response', (incoming) => answered((response = incoming)));
      const giveUp = (reason: string): void => void (response ?? sent).destroy(new Error(reason));
      sent.on('timeout', () => giveUp(`nothing came for ${idleMs / 1000} s`));
      const deadline = totalMs && setTimeout(giveUp, leftMs(outbound), `it took more than ${totalMs / 1000} s`);
      let readBytes = 0;
      sent.once('socket', (socket) => (readBytes = socket.bytesRead));
      const watchRate = (least: number): void => {
        const bytes = (sent.socket?.bytesRead ?? 0) - readBytes;
        readBytes += bytes;
        if (response?.complete) return;
        if (bytes === 0) giveUp(`nothing came for ${idleMs / 1000} s`);
        else if (!response) giveUp(`the headers took more than ${idleMs / 1000} s`);
        else if (bytes < (least * idleMs) / 1000) giveUp(`less than ${least} bytes a second came`);
      };
      const watch = leastBytesPerSecond && setInterval(watchRate, idleMs, leastBytesPerSecond);
      sent.on('close', () => [deadline, watch].forEach((timer) => clearTimeout(timer)));
      sent.on('error', (error: NodeJS.ErrnoException) => {
        // The server closed a kept-alive connection just as we took it up.
        if (!response && sent.reusedSocket && error.code === 'ECONNRESET')
          answered(this.sendTo(address, url, outbound));
        else failed(error);
      });
      sent.end(body);
    });
  }

  private secureContext(): SecureContext {
    const { client, trust } = this.credentials;
    return (this.context ??= createSecureContext({ ...client, ca: trust }));
  }

  private tlsAgent(): TlsAgent {
    this.tls ??= new TlsAgent({
      keepAlive: true,
      maxFreeSockets: 8,
      secureContext: this.secureContext(),
    });
    return this.tls;
  }
}
