// A socket's receive buffer: its size, what overflows it, and the words for both.
import type { Socket } from 'node:dgram';
import { type Endpoint, formatEndpoint } from './endpoint';
import { loadKoffi } from './libc';
import { handleOf } from './socket-handle';

const LARGEST_BYTES = 32 << 20;
const SMALLEST_BYTES = 256 << 10;
/** With less, a pause of the system that is common under load loses packets at 100 Mbit/s. */
const AMPLE_BYTES = 2_000_000;
const ADVICE = `On Linux, "sysctl -w net.core.rmem_max=${LARGEST_BYTES}" allows a larger one.`;

const SOL_SOCKET = 1;
const SO_MEMINFO = 55;
const MEMINFO = { words: 9, drops: 8 };

/** Linux cuts a request down to its limit; other systems refuse it. */
export function enlargeReceiveBuffer(socket: Socket, wantedBytes = LARGEST_BYTES): void {
  for (let size = wantedBytes; size >= Math.min(SMALLEST_BYTES, wantedBytes); size /= 2) {
    try {
      socket.setRecvBufferSize(Math.ceil(size));
      return;
    } catch {
      continue;
    }
  }
}

/** As it is asked for and limited. Linux reports twice that, for its own overhead. */
export function receiveBufferBytes(socket: Socket): number {
  return socket.getRecvBufferSize() / (process.platform === 'linux' ? 2 : 1);
}

let getsockopt: Promise<((...args: unknown[]) => unknown) | undefined> | undefined;

/** Counts what the kernel has dropped for the socket, and a run of merged datagrams as one. Only Linux tells. */
export async function openDropCounter(socket: Socket): Promise<(() => number) | undefined> {
  if (process.platform !== 'linux') return undefined;
  const call = await (getsockopt ??= loadKoffi()
    .then((koffi) => koffi.load(null).func('int getsockopt(int, int, int, void *, void *)'))
    .catch(() => undefined));
  if (!call || !handleOf(socket)) return undefined;
  const info = new Uint32Array(MEMINFO.words);
  return () => {
    // A closed socket has no handle, and keeps its last count.
    const fd = handleOf(socket)?.fd;
    if (fd !== undefined) call(fd, SOL_SOCKET, SO_MEMINFO, info, Uint32Array.of(info.byteLength));
    return info[MEMINFO.drops];
  };
}

const kilobytes = (bytes: number): string => `${Math.round(bytes / 1024)} kB`;

/** Nothing, if it is large enough. */
export function describeSmallBuffer(bytes: number): string | undefined {
  if (bytes >= AMPLE_BYTES) return undefined;
  return `The system gives a receive buffer of ${kilobytes(bytes)} only, so a busy machine may lose fast broadcasts. ${ADVICE}`;
}

export function describeDrops(count: number, to: Endpoint, bufferBytes: number): string {
  const packets = `at least ${count} packet${count === 1 ? '' : 's'} to ${formatEndpoint(to)}`;
  const advice = bufferBytes < LARGEST_BYTES ? ` ${ADVICE}` : '';
  return `The system dropped ${packets}, because the receive buffer of ${kilobytes(bufferBytes)} was full.${advice}`;
}
