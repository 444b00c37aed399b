// Listens to an IPv4 group on the loopback interface, with the kernel's time for each datagram. It needs 64-bit Linux.
import { addressBytes, type Endpoint } from '@bmsc/udp';
import type * as Koffi from 'koffi';

const [AF_INET, SOCK_DGRAM, SOL_SOCKET, IPPROTO_IP] = [2, 2, 1, 0];
const [SO_RCVBUF, SO_TIMESTAMPNS, IP_ADD_MEMBERSHIP] = [8, 35, 35];
/** Without waiting, and with the whole length of a datagram that is cut short. */
const MSG_DONTWAIT_TRUNC = 0x60;
const MESSAGES = 64;
// struct mmsghdr; then for each message its iovec, its cmsghdr with a timespec, and the datagram's first bytes
const MESSAGE = { bytes: 64, iovec: 16, iovecCount: 24, control: 32, controlLength: 40, length: 56 };
const PART = { bytes: 64, iovecLength: 8, control: 16, seconds: 32, nanoseconds: 40, head: 48 };
const HEAD_BYTES = 16;

/** `head` is valid during the call only. The time is Unix time. */
export type OnStamped = (atMs: number, length: number, head: Buffer) => void;

export interface StampedSocket {
  /** Hands over all that has arrived. */
  read(onDatagram: OnStamped): void;
  close(): void;
}

export function stampedSockets(koffi: typeof Koffi.default): (group: Endpoint) => StampedSocket {
  const libc = koffi.load(null);
  const [socket, setsockopt, bind, recvmmsg, close] = [
    'int socket(int, int, int)',
    'int setsockopt(int, int, int, void *, unsigned int)',
    'int bind(int, void *, unsigned int)',
    'int recvmmsg(int, void *, unsigned int, int, void *)',
    'int close(int)',
  ].map((prototype) => libc.func(prototype) as (...args: unknown[]) => number);
  const memory = Buffer.from(new ArrayBuffer(MESSAGES * (MESSAGE.bytes + PART.bytes)));
  const partAt = (index: number): number => MESSAGES * MESSAGE.bytes + index * PART.bytes;
  const point = (at: number, to: number): number => memory.writeBigUInt64LE(koffi.address(memory) + BigInt(to), at);
  const heads = Array.from({ length: MESSAGES }, (_, index) => {
    const [at, part] = [index * MESSAGE.bytes, partAt(index)];
    point(at + MESSAGE.iovec, part);
    point(at + MESSAGE.control, part + PART.control);
    point(part, part + PART.head);
    memory.writeUInt32LE(1, at + MESSAGE.iovecCount);
    memory.writeUInt32LE(PART.head - PART.control, at + MESSAGE.controlLength);
    memory.writeUInt32LE(HEAD_BYTES, part + PART.iovecLength);
    return memory.subarray(part + PART.head, part + PART.head + HEAD_BYTES);
  });

  function read(fd: number, onDatagram: OnStamped): void {
    for (let count = MESSAGES; count === MESSAGES;) {
      count = recvmmsg(fd, memory, MESSAGES, MSG_DONTWAIT_TRUNC, null);
      for (let index = 0; index < count; index++) {
        const part = partAt(index);
        const atMs =
          memory.readUInt32LE(part + PART.seconds) * 1000 + memory.readUInt32LE(part + PART.nanoseconds) / 1e6;
        onDatagram(atMs, memory.readUInt32LE(index * MESSAGE.bytes + MESSAGE.length), heads[index]);
      }
    }
  }

  return ({ address, port }) => {
    const fd = socket(AF_INET, SOCK_DGRAM, 0);
    const name = Buffer.concat([Buffer.of(AF_INET, 0, port >> 8, port & 0xff), addressBytes(address)], 16);
    const membership = Buffer.concat([addressBytes(address), addressBytes('127.0.0.1')]);
    const results = [
      setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPNS, Int32Array.of(1), 4),
      setsockopt(fd, SOL_SOCKET, SO_RCVBUF, Int32Array.of(4 << 20), 4),
      setsockopt(fd, IPPROTO_IP, IP_ADD_MEMBERSHIP, membership, membership.length),
      bind(fd, name, name.length),
    ];
    if (results.includes(-1)) throw new Error(`Cannot listen on ${address}:${port}: error ${koffi.errno()}.`);
    return { read: (onDatagram) => read(fd, onDatagram), close: () => void close(fd) };
  };
}
