// What passes between a listener and the thread that drains its socket.
import type { ListenOptions } from '@bmsc/udp';
import type { Batch } from './batch';

export interface SocketThreadData {
  options: ListenOptions;
  /** One shared counter: the batches that are begun and not read yet. */
  unreadBatches: Int32Array;
}

/** From the thread: the bound port comes first, then batches, each with what the kernel has dropped since the last. */
export type SocketMessage = { port: number; bufferBytes: number } | (Batch & { dropped: number });

/** To the thread: the memory of a batch that was read, or the word to end. */
export type ListenerMessage = ArrayBuffer | 'close';
