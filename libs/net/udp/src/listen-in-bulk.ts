// Drains a socket at the least cost for each datagram, on a thread that has nothing else to do.
import { setImmediate, setTimeout } from 'node:timers/promises';
import { BatchedInput, type DatagramSink, loadReceiveCalls } from './batched-input';
import { familyOf } from './endpoint';
import {
  closeSocket,
  factsOf,
  listen,
  type Listener,
  type ListenOptions,
  openListeningSocket,
  sourceTest,
} from './listen';
import { askForPromptWakeUps } from './prompt-thread';
import { handleOf } from './socket-handle';

export type { DatagramSink };
export type BulkListener = Omit<Listener, 'send'>;

/** The longest that the thread's timers and messages are held up: after traffic, and when there is none. */
const WAIT_MS = { lively: 5, idle: 50 };
/** In heavy traffic, datagrams gather between reads: a millisecond for each of these bytes of socket buffer. */
const BUFFER_BYTES_PER_MS = 2 << 20;
const MAX_PAUSE_MS = 4;
/** Enough to empty a socket's buffer, but a flood cannot keep the thread from its events. */
const MAX_READS_IN_A_ROW = 256;

/** Like `listen`, but by recvmmsg(2) where there is one. It then blocks its thread for up to 50 ms at a time. */
export async function listenInBulk(options: ListenOptions, sink: DatagramSink): Promise<BulkListener> {
  return (await listenBatched(options, sink)) ?? listenPortably(options, sink);
}

export function listenPortably(options: ListenOptions, sink: DatagramSink): Promise<BulkListener> {
  return listen(options, (payload, { address, port }) =>
    sink(payload, 0, payload.length, payload.length, { address, port }),
  );
}

/** Undefined where the system or Node does not allow it. */
export async function listenBatched(options: ListenOptions, sink: DatagramSink): Promise<BulkListener | undefined> {
  const calls = await loadReceiveCalls().catch(() => undefined);
  if (!calls) return undefined;
  const socket = await openListeningSocket(options);
  const handle = handleOf(socket);
  if (!handle) return closeSocket(socket).then(() => undefined);
  handle.recvStop();
  await askForPromptWakeUps();

  const admits = sourceTest(options);
  const take: DatagramSink = (bytes, start, end, datagramBytes, source) => {
    if (admits(source.address)) sink(bytes, start, end, datagramBytes, source);
  };
  const input = new BatchedInput(calls, handle.fd, familyOf(options.address));
  const pauseMs = Math.min(Math.floor(socket.getRecvBufferSize() / BUFFER_BYTES_PER_MS), MAX_PAUSE_MS);
  const closing = new AbortController();
  const closed = drainUntil(closing.signal, input, take, pauseMs).finally(() => closeSocket(socket));
  return { ...factsOf(socket), close: () => (closing.abort(), closed) };
}

async function drainUntil(end: AbortSignal, input: BatchedInput, sink: DatagramSink, pauseMs: number): Promise<void> {
  let heardAtMs = -Infinity;
  await setImmediate();
  while (!end.aborted) {
    const quietMs = performance.now() - heardAtMs;
    input.wait(quietMs < WAIT_MS.idle ? WAIT_MS.lively : WAIT_MS.idle);
    const gapMs = performance.now() - heardAtMs;
    const heard = drain(input, sink);
    if (heard) heardAtMs = performance.now();
    await (heard && pauseMs > 0 && gapMs < 2 * pauseMs ? setTimeout(pauseMs) : setImmediate());
  }
  drain(input, sink);
}

/** Whether there was anything to read. */
function drain(input: BatchedInput, sink: DatagramSink): boolean {
  let used = input.read(sink);
  const heard = used !== 'none';
  for (let reads = 1; used === 'all' && reads < MAX_READS_IN_A_ROW; reads++) used = input.read(sink);
  return heard;
}
