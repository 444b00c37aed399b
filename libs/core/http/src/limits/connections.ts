// Bounds a port's connections. A full port makes room by closing one that no signed-in caller is using, so sockets
// that are silent or trickle cannot shut anyone out.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server, Socket } from 'node:net';
import { Problem } from '@bmsc/model';
import { tooMany } from './account';

/** For a handshake, for a request's headers, and for the body of a caller that has not signed in. */
export const ARRIVAL_MS = 60_000;
/** Requests that one connection may send ahead of their answers. */
const MAX_PIPELINED = 1000;
/** Newcomers to a port that is full of signed-in callers stay long enough to be told so. */
const SPARE = 64;

interface Connection {
  socket: Socket;
  /** Each ends a request that is under way. */
  requests: Set<() => void>;
  signedIn: number;
  /** Ends it if the body of its latest request is late. */
  deadline?: NodeJS.Timeout;
}

/** What an admitted request can ask of its connection. */
export interface Visit {
  response: ServerResponse;
  /** Keeps the connection until the answer has gone, or throws if the port is full. */
  keep(): void;
  /** Resolves when the answer has gone, or the connection has. */
  ended: Promise<void>;
}

const visits = new WeakMap<IncomingMessage, Visit>();

/** An HTTP/2 stream has none. */
export const visitOf = (request: IncomingMessage): Visit | undefined => visits.get(request);

/** A TLS socket does not name the socket that it wraps, but has the same addresses. */
const keyOf = (socket: Socket): string => `${socket.remoteAddress} ${socket.remotePort} ${socket.localAddress}`;

export class Connections {
  private readonly open = new Map<string, Connection>();
  private readonly wrapped = new WeakMap<Socket, Connection>();
  /** Each connection is in one of these three, the oldest first. */
  private readonly idle = new Set<Connection>();
  private readonly anonymous = new Set<Connection>();
  private readonly kept = new Set<Connection>();

  constructor(
    server: Server,
    private readonly max: number,
  ) {
    server.on('connection', (socket: Socket) => this.add(socket));
    server.on('secureConnection', (socket: Socket) => this.find(socket));
  }

  /** Gives the refusal, if there is one. */
  admit(request: IncomingMessage, response: ServerResponse): Problem | undefined {
    const connection = this.find(request.socket);
    if (!connection) return undefined;
    if (connection.requests.size >= MAX_PIPELINED) {
      return tooMany(`${MAX_PIPELINED} requests on this connection await their answers. Send more slowly.`);
    }
    let signedIn = false;
    const hasBody = 'content-length' in request.headers || 'transfer-encoding' in request.headers;
    clearTimeout(connection.deadline);
    const deadline = hasBody ? setTimeout(() => request.complete || request.destroy(), ARRIVAL_MS).unref() : undefined;
    connection.deadline = deadline;
    const ended = new Promise<void>((resolve) => {
      const end = (): void => {
        if (!connection.requests.delete(end)) return;
        if (request.complete) clearTimeout(deadline);
        if (signedIn) connection.signedIn--;
        this.file(connection);
        resolve();
      };
      connection.requests.add(end);
      response.once('close', end);
    });
    const keep = (): void => {
      if (this.kept.size >= this.max && !this.kept.has(connection)) throw this.full();
      clearTimeout(deadline);
      signedIn = true;
      connection.signedIn++;
      this.file(connection);
    };
    visits.set(request, { response, keep, ended });
    this.file(connection);
    return undefined;
  }

  /** For a connection that speaks another protocol, and so is never seen to be idle. */
  handOver(socket: Socket): void {
    const connection = this.find(socket);
    connection?.requests.add(() => undefined);
    if (connection) this.file(connection);
  }

  closeIdle(): void {
    for (const { socket } of this.idle) socket.destroy();
  }

  private add(socket: Socket): void {
    const key = keyOf(socket);
    const connection: Connection = { socket, requests: new Set(), signedIn: 0 };
    this.open.set(key, connection);
    socket.once('close', () => {
      if (this.open.get(key) === connection) this.open.delete(key);
      clearTimeout(connection.deadline);
      // An answer that waits behind another hears nothing of the close.
      connection.requests.forEach((end) => end());
      this.file(connection);
    });
    this.file(connection);
    if (this.idle.size + this.anonymous.size <= Math.max(SPARE, this.max - this.kept.size)) return;
    // The larger group gives way, so that neither kind of flood displaces the other kind of caller.
    const [oldest] = this.idle.size > this.anonymous.size ? this.idle : this.anonymous;
    oldest.socket.destroy();
    this.file(oldest);
  }

  private find(socket: Socket): Connection | undefined {
    const connection = this.wrapped.get(socket) ?? this.open.get(keyOf(socket));
    if (connection) this.wrapped.set(socket, connection);
    return connection;
  }

  private file(connection: Connection): void {
    for (const group of [this.idle, this.anonymous, this.kept]) group.delete(connection);
    if (connection.socket.destroyed) return;
    if (connection.requests.size === 0) this.idle.add(connection);
    else (connection.signedIn > 0 ? this.kept : this.anonymous).add(connection);
  }

  private full(): Problem {
    const detail = `All ${this.max} connections of this port are in use (max-connections).`;
    return new Problem(503, detail, [], { 'Retry-After': '1' });
  }
}
