// Receives the UDP datagrams sent to a multicast group or to a local address.
// It does without dgram-as-promised, which is ESM-only: the package's entries load this file, and must load under jest.
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { canonicalAddress, type Endpoint, familyOf, formatEndpoint, isMulticast } from './endpoint';
import { findInterface } from './interfaces';
import { enlargeReceiveBuffer, openDropCounter, receiveBufferBytes } from './receive-buffer';
import { describeSystemError } from './system-error';

export interface ListenOptions extends Endpoint {
  /** The name or an address of the interface on which to join a group. The default is the loopback interface. */
  interface?: string;
  /** Take only the datagrams of this sender. */
  source?: string;
  /** In place of `source`: take only these senders, or all but them. */
  sourceFilter?: { mode: 'incl' | 'excl'; sources: string[] };
  /** By default the most that the system gives, up to 32 MiB. */
  receiveBufferBytes?: number;
}

export interface Listener {
  /** The port that was bound: a free one if 0 was asked for. */
  readonly port: number;
  /** Of the receive buffer, as the system has granted it. */
  readonly bufferBytes: number;
  /** Gives the count of the datagrams that found the buffer full, where the system keeps one. */
  openDropCounter(): Promise<(() => number) | undefined>;
  /** Answers from that port. A datagram that cannot be sent is lost, as any may be. */
  send(payload: Buffer, to: Endpoint): void;
  close(): Promise<void>;
}

/** Linux lets a socket join this many sources of a group. With more, it joins all and the listener chooses. */
const MAX_JOINED_SOURCES = 10;

/** Resolves once the group is joined. Each payload is a buffer of its own, which the caller may keep. */
export async function listen(
  options: ListenOptions,
  onDatagram: (payload: Buffer, source: Endpoint) => void,
): Promise<Listener> {
  const admits = sourceTest(options);
  const socket = await openListeningSocket(options, (payload, sender) => {
    if (admits(sender.address)) onDatagram(payload, sender);
  });
  let closed: Promise<void> | undefined;
  const send = (payload: Buffer, to: Endpoint): void => {
    if (!closed && to.port > 0) socket.send(payload, to.port, to.address, () => undefined);
  };
  return { ...factsOf(socket), send, close: () => (closed ??= closeSocket(socket)) };
}

export function closeSocket(socket: Socket): Promise<void> {
  return new Promise((closed) => socket.close(closed));
}

export function factsOf(socket: Socket): Omit<Listener, 'send' | 'close'> {
  const { port } = socket.address();
  return { port, bufferBytes: receiveBufferBytes(socket), openDropCounter: () => openDropCounter(socket) };
}

function filterOf({ source, sourceFilter }: ListenOptions): NonNullable<ListenOptions['sourceFilter']> {
  const { mode, sources } =
    sourceFilter ?? (source ? { mode: 'incl', sources: [source] } : { mode: 'excl', sources: [] });
  return { mode, sources: [...new Set(sources.map(canonicalAddress))] };
}

/** Whether a sender's address passes the source filter. */
export function sourceTest(options: ListenOptions): (address: string) => boolean {
  const { mode, sources } = filterOf(options);
  if (sources.length === 0) return () => mode === 'excl';
  const named = new Set(sources);
  return (address) => named.has(address.includes('%') ? address.split('%')[0] : address) === (mode === 'incl');
}

/** Binds and joins. On a unicast address the socket hears every source. */
export async function openListeningSocket(
  options: ListenOptions,
  onMessage?: (payload: Buffer, sender: Endpoint) => void,
): Promise<Socket> {
  const { address } = options;
  const family = familyOf(address);
  const { mode, sources } = filterOf(options);
  const stranger = sources.find((source) => familyOf(source) !== family);
  if (stranger) {
    throw new Error(`The source ${stranger} and the address ${address} must both be IPv4 or both be IPv6.`);
  }
  const joinOn = isMulticast(address) ? findInterface(family, options.interface).scoped : undefined;

  const socket = createSocket({ type: `udp${family}`, reuseAddr: joinOn !== undefined });
  if (onMessage) socket.on('message', onMessage);
  try {
    const bound = once(socket, 'listening');
    socket.bind({ port: options.port, address: joinOn ? groupToBind(address, joinOn) : address });
    await bound;
    enlargeReceiveBuffer(socket, options.receiveBufferBytes);
    if (!joinOn) return socket;
    if (mode === 'excl' || sources.length > MAX_JOINED_SOURCES) socket.addMembership(address, joinOn);
    else for (const source of sources) socket.addSourceSpecificMembership(source, address, joinOn);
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
