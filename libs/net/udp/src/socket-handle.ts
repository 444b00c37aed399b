// Reaches the handle behind a datagram socket, to which Node has no public way.
import type { Socket } from 'node:dgram';

interface Handle {
  fd: number;
  /** Node no longer reads the socket. */
  recvStop(): void;
}

export function handleOf(socket: Socket): Handle | undefined {
  const state = Object.getOwnPropertySymbols(socket).find((symbol) => symbol.description === 'state symbol');
  return state && (socket as unknown as Record<symbol, { handle?: Handle }>)[state].handle;
}

export function descriptorOf(socket: Socket): number {
  const fd = handleOf(socket)?.fd;
  if (fd === undefined) throw new Error(`Node ${process.version} hides its sockets; use the portable path, and DSCP 0`);
  return fd;
}
