// Keeps TLS 1.3 session tickets back until the first answer. They follow the handshake unasked, and a client that
// uploads and closes without reading them, as ffmpeg does, resets the connection and loses the end of its upload.
import type { Server, TLSSocket } from 'node:tls';

/** Node cannot turn the tickets off, but it writes nothing while a `newSession` listener has not called back. */
export function deferSessionTickets<Tls extends Server>(server: Tls): Tls {
  let latest: { socket: TLSSocket; held: (() => void)[] } | undefined;
  server.on('secureConnection', (socket: TLSSocket) => {
    if (socket.getProtocol() !== 'TLSv1.3') return;
    const held: (() => void)[] = [];
    latest = { socket, held };
    for (const method of ['write', 'end'] as const) {
      const original = socket[method].bind(socket) as (...args: unknown[]) => never;
      socket[method] = (...args: unknown[]): never => {
        if (latest?.socket === socket) latest = undefined;
        held.splice(0).forEach((release) => release());
        return original(...args);
      };
    }
  });
  // The event does not name its socket. A connection's tickets are made straight after its handshake.
  server.on('newSession', (_id: Buffer, session: Buffer, release: () => void) => {
    if (latest?.socket.getSession()?.equals(session)) latest.held.push(release);
    else release();
  });
  return server;
}
