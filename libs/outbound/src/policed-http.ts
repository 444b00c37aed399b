// The requests that we make on a provider's word: under its host policy, and with our own certificate.
import { lookup } from 'node:dns/promises';
import { Agent, request, type IncomingMessage } from 'node:http';
import { Agent as TlsAgent } from 'node:https';
import { createSecureContext, type SecureContext } from 'node:tls';
import { admittedAddresses, type HostPolicy } from '@bmsc/provisioning';
import { sendOverHttp2 } from './http2';

const MAX_REDIRECTS = 5;
const UNREACHABLE = ['ECONNREFUSED', 'ENETUNREACH', 'EHOSTUNREACH', 'EADDRNOTAVAIL', 'EAFNOSUPPORT'];

export interface OutboundRequest {
  url: string;
  headers: Record<string, string>;
  /** Makes it a POST. */
  body?: string;
  /** How long the other side may stay silent. */
  idleMs: number;
  /** How long one request and its answer may take in all. */
  totalMs?: number;
  /** Use HTTP/2 where the server speaks it. The answer then comes without its body. */
  http2?: boolean;
  signal: AbortSignal;
}

const resolve = async (hostname: string): Promise<string[]> =>
  (await lookup(hostname, { all: true })).map(({ address }) => address);

export class PolicedHttp {
  private readonly plain = new Agent({ keepAlive: true, maxFreeSockets: 8 });
  private tls?: TlsAgent;
  private context?: SecureContext;

  constructor(private readonly credentials: { client: { cert: string; key: string }; trust: string[] }) {}

  /** Follows redirects, and puts each one to the policy. The caller reads or destroys the answer. */
  async send(policy: HostPolicy, outbound: OutboundRequest): Promise<IncomingMessage> {
    const redirects = outbound.body === undefined ? [301, 302, 303, 307, 308] : [307, 308];
    let url = new URL(outbound.url);
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const response = await this.sendToAny(await admittedAddresses(policy, url, resolve), url, outbound);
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

  private async sendToAny(
    [address, ...others]: string[],
    url: URL,
    outbound: OutboundRequest,
  ): Promise<IncomingMessage> {
    try {
      return await (outbound.http2 ? this.sendEitherWay(address, url, outbound) : this.sendTo(address, url, outbound));
    } catch (error) {
      if (others.length === 0 || !UNREACHABLE.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      return this.sendToAny(others, url, outbound);
    }
  }

  private async sendEitherWay(address: string, url: URL, outbound: OutboundRequest): Promise<IncomingMessage> {
    const { idleMs, totalMs: withinMs = idleMs } = outbound;
    const endMs = performance.now() + withinMs;
    const headers = { 'User-Agent': 'bmsc', ...outbound.headers };
    const context = url.protocol === 'https:' ? this.secureContext() : undefined;
    const response = await sendOverHttp2(address, url, { ...outbound, headers, withinMs }, context);
    return (
      response ??
      this.sendTo(address, url, { ...outbound, totalMs: Math.max(1, Math.round(endMs - performance.now())) })
    );
  }

  /** Connects to the admitted address itself. The Host header gives TLS the name to verify. */
  private sendTo(address: string, url: URL, outbound: OutboundRequest): Promise<IncomingMessage> {
    const { body, idleMs, totalMs, signal } = outbound;
    const headers = { Host: url.host, 'User-Agent': 'bmsc', ...outbound.headers };
    const agent = url.protocol === 'https:' ? this.tlsAgent() : this.plain;
    const method = body === undefined ? 'GET' : 'POST';
    return new Promise((answered, failed) => {
      let response: IncomingMessage | undefined;
      const sent = request(url, { hostname: address, method, headers, agent, signal, timeout: idleMs });
      sent.on('response', (incoming) => answered((response = incoming)));
      const giveUp = (reason: string): void => void (response ?? sent).destroy(new Error(reason));
      sent.on('timeout', () => giveUp(`nothing came for ${idleMs / 1000} s`));
      const deadline = totalMs && setTimeout(giveUp, totalMs, `it took more than ${totalMs / 1000} s`);
      sent.on('close', () => clearTimeout(deadline));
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
