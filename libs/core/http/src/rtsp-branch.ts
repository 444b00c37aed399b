// Lets an HTTP port take RTSP too: a connection whose first request names an RTSP URL goes to the role's RTSP server.
import type { Server } from 'node:http';
import type { Socket } from 'node:net';
import { ARRIVAL_MS } from './limits/connections';

const RTSP_OPENING = /^[A-Z_]+ (rtsps?:|\* RTSP)/i;

/** A role that speaks RTSP sets `accept` as it starts. */
export class RtspBranch {
  accept?: (socket: Socket) => void;
}

export function branchOff(server: Server, accept: (socket: Socket) => void): void {
  const [serveHttp] = server.listeners('connection') as ((socket: Socket) => void)[];
  server.off('connection', serveHttp).on('connection', (socket: Socket) => {
    const drop = (): void => void socket.destroy();
    socket.on('error', drop).on('end', drop).setTimeout(ARRIVAL_MS, drop);
    socket.once('data', (chunk: Buffer) => {
      socket.off('end', drop).setTimeout(0, drop).pause().unshift(chunk);
      if (RTSP_OPENING.test(chunk.toString('latin1', 0, 32))) accept(socket);
      else serveHttp.call(server, socket);
      socket.resume();
    });
  });
}
