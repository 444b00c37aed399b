// Receives the UDP datagrams sent to a multicast group or to a local address.
// It does without dgram-as-promised, which is ESM-only: the package's entries load this file, and must load under jest.
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { canonicalAddress, type Endpoint, familyOf, formatEndpoint, isMulticast } from './endpoint';
import { findInterface } from './interfaces';
import { describeSystemError } from './system-error';

export interface ListenOptions extends Endpoint {
  /** The name or an address of the interface on which to join a group. The default is the loopback interface. */
  interface?: string;
  /** Take only the datagrams of this sender. */
  source?: string;
}

export interface Listener {
  /** The port that was bound: a free one if 0 was asked for. */
  readonly port: number;
  /** Answers from that port. A datagram that cannot be sent is lost, as any may be. */
  send(payload: Buffer, to: Endpoint): void;
  close(): Promise<void>;
}

const LARGEST_RECEIVE_BUFFER = 32 << 20;
const SMALLEST_RECEIVE_BUFFER = 256 << 10;

/** Resolves once the group is joined. Each payload is a buffer of its own, which the caller may keep. */
export async function listen(
  options: ListenOptions,
  onDatagram: (payload: Buffer, source: Endpoint) => void,
): Promise<Listener> {
  const source = wantedSource(options);
  const socket = await openListeningSocket(options, (payload, sender) => {
    if (!source || sender.address.split('%')[0] === source) onDatagram(payload, sender);
  });
  let closed: Promise<void> | undefined;
  const send = (payload: Buffer, to: Endpoint): void => {
    if (!closed && to.port > 0) socket.send(payload, to.port, to.address, () => undefined);
  };
  return { port: socket.address().port, send, close: () => (closed ??= closeSocket(socket)) };
}

export function closeSocket(socket: Socket): Promise<void> {
  return new Promise((closed) => socket.close(closed));
}

export function wantedSource({ source }: ListenOptions): string | undefined {
  return source === undefined ? undefined : canonicalAddress(source);
}

/** Binds and joins. On a unicast address the socket hears every source. */
export async function openListeningSocket(
  options: ListenOptions,
  onMessage?: (payload: Buffer, sender: Endpoint) => void,
): Promise<Socket> {
  const { address } = options;
  const family = familyOf(address);
  const source = wantedSource(options);
  if (source && familyOf(source) !== family) {
    throw new Error(`The source ${source} and the address ${address} must both be IPv4 or both be IPv6.`);
  }
  const joinOn = isMulticast(address) ? findInterface(family, options.interface).scoped : undefined;

  const socket = createSocket({ type: `udp${family}`, reuseAddr: joinOn !== undefined });
  if (onMessage) socket.on('message', onMessage);
  try {
    const bound = once(socket, 'listening');
    socket.bind({ port: options.port, address: joinOn ? groupToBind(address, joinOn) : address });
    await bound;
    enlargeReceiveBuffer(socket);
    if (joinOn && source) socket.addSourceSpecificMembership(source, address, joinOn);
    else if (joinOn) socket.addMembership(address, joinOn);
    return socket;
  } catch (error) {
    await closeSocket(socket);
    throw new Error(`Cannot listen on ${formatEndpoint(options)}: ${describeSystemError(error)}.`, { cause: error });
  }
}

/** Binding the group keeps out other groups that use the port. Windows does not allow it, and does not need it. */
function groupToBind(group: string, scopedInterface: string): string | undefined {
  if (process.platform === 'win32') return undefined;
  const zone = scopedInterface.split('%')[1];
  return zone ? `${group}%${zone}` : group;
}

/** Linux cuts a request down to its limit; other systems refuse it. */
function enlargeReceiveBuffer(socket: Socket): void {
  for (let size = LARGEST_RECEIVE_BUFFER; size >= SMALLEST_RECEIVE_BUFFER; size /= 2) {
    try {
      socket.setRecvBufferSize(size);
      return;
    } catch {
      continue;
    }
  }
}
