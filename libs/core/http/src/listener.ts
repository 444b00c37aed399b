// A port that is bound before anything slow starts, so that a port in use is known at once. It answers 503 until served.
import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { isIPv6, type AddressInfo, type Server as NetServer } from 'node:net';
import { describeError } from '@bmsc/runtime';
import { ARRIVAL_MS, Connections } from './limits/connections';
import { sendProblem, unavailable } from './problem-filter';
import { branchOff, type RtspBranch } from './rtsp-branch';
import { deferSessionTickets } from './session-tickets';

export const IDLE_CONNECTION_MS = 120_000;
const CLOSE_GRACE_MS = 2000;

export interface ListenOptions {
  /** The name of the port's setting, for messages. */
  setting: string;
  host: string;
  port: number;
  maxConnections: number;
  /** Absent for plain HTTP. */
  tls?: { cert: string; key: string };
}

export function baseUrl(tls: boolean, host: string, port: number): string {
  return `${tls ? 'https' : 'http'}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

export async function bind(server: NetServer, { setting, host, port }: ListenOptions): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const message =
      (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
        ? `Port ${port} on ${host} is already in use. Stop what holds it, or choose another with --${setting}.`
        : `Cannot listen on ${host} port ${port} (${setting}): ${describeError(error)}`;
    throw new Error(message, { cause: error });
  }
}

export const starting: RequestListener = (_, response) => sendProblem(response, unavailable('The BM-SC is starting.'));

/** Requests under way get a moment to finish. */
export async function stopListening(server: NetServer): Promise<void> {
  await new Promise((resolve) => {
    server.close(resolve);
    setTimeout(resolve, CLOSE_GRACE_MS).unref();
  });
}

export class Listener {
  private handler: RequestListener = starting;
  private readonly server: Server;
  private readonly connections: Connections;

  private constructor({ tls, maxConnections }: ListenOptions) {
    const handle: RequestListener = (request, response) => {
      const refusal = this.connections.admit(request, response);
      if (refusal) sendProblem(response, refusal);
      else this.handler(request, response);
    };
    // Certificates are matched against those registered, whoever signed them. An upload may take any time, but not stall.
    const options = { requestTimeout: 0, headersTimeout: ARRIVAL_MS, keepAliveTimeout: 65_000 };
    this.server = tls
      ? deferSessionTickets(
          createTlsServer(
            { ...options, ...tls, handshakeTimeout: ARRIVAL_MS, requestCert: true, rejectUnauthorized: false },
            handle,
          ),
        )
      : createServer(options, handle);
    this.server.setTimeout(IDLE_CONNECTION_MS);
    this.connections = new Connections(this.server, maxConnections);
    // Node's own, which `close` calls too, cuts off an answer that is written but has not left yet.
    this.server.closeIdleConnections = (): void => this.connections.closeIdle();
  }

  static async open(options: ListenOptions): Promise<Listener> {
    const listener = new Listener(options);
    await bind(listener.server, options);
    return listener;
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  serve(handler: RequestListener, rtsp?: RtspBranch): void {
    this.handler = handler;
    const accept = rtsp?.accept;
    if (!accept) return;
    branchOff(this.server, (socket) => {
      this.connections.handOver(socket);
      accept(socket);
    });
  }

  async close(): Promise<void> {
    const closed = stopListening(this.server);
    const idle = setInterval(() => this.server.closeIdleConnections(), 50);
    await closed;
    clearInterval(idle);
    this.server.closeAllConnections();
  }
}
