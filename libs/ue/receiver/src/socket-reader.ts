// A socket that a thread of its own drains. Its datagrams come here in batches, with word of any that were lost.
import { Worker } from 'node:worker_threads';
import { describeDrops, type Endpoint, formatEndpoint, type ListenOptions } from '@bmsc/udp';
import { type Batch, readBatch } from './batch';
import type { ListenerMessage, SocketMessage, SocketThreadData } from './socket-messages';

export interface SocketHandlers {
  /** The payload is valid during the call only. */
  datagram(payload: Uint8Array, sender: Endpoint, timeMs: number): void;
  /** At once when packets are lost in this machine, and then every few seconds while that goes on. */
  warn(message: string): void;
}

const WARN_MS = 5000;

export class SocketReader {
  /** Its port is a free one if 0 was asked for. */
  readonly endpoint: Endpoint;
  /** Resolves once the group is joined. */
  readonly listening: Promise<void>;
  readonly exited: Promise<unknown>;
  bufferBytes = 0;
  /** Those that the kernel dropped, and those that the queue of batches did. */
  private readonly unreported = { dropped: 0, overflowed: 0 };
  private reportTimer: NodeJS.Timeout | undefined;
  private readonly unreadBatches = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;

  constructor(
    { address, port, source, sourceFilter, interface: on, receiveBufferBytes }: ListenOptions,
    private readonly handlers: SocketHandlers,
  ) {
    this.endpoint = { address, port };
    const workerData: SocketThreadData = {
      options: { address, port, source, sourceFilter, interface: on, receiveBufferBytes },
      unreadBatches: this.unreadBatches,
    };
    this.worker = new Worker(require.resolve('#socket-thread'), { workerData, name: 'socket' });
    this.exited = new Promise((exited) => this.worker.once('exit', exited));
    this.listening = new Promise((listening, failed) => {
      this.worker.once('error', failed).on('message', (message: SocketMessage) => {
        if (!('port' in message)) return this.read(message);
        this.endpoint.port = message.port;
        this.bufferBytes = message.bufferBytes;
        this.worker.off('error', failed);
        listening();
      });
    });
  }

  /** Whether no datagram is on its way here. */
  get isIdle(): boolean {
    return Atomics.load(this.unreadBatches, 0) === 0;
  }

  async close(): Promise<void> {
    this.worker.postMessage('close' satisfies ListenerMessage);
    await this.exited;
    this.report();
    clearTimeout(this.reportTimer);
  }

  private read(batch: Batch & { dropped: number }): void {
    this.unreported.dropped += batch.dropped;
    this.unreported.overflowed += batch.overflowed;
    if (!this.reportTimer) this.report();
    readBatch(batch, (payload, source, timeMs) => this.handlers.datagram(payload, batch.sources[source], timeMs));
    Atomics.sub(this.unreadBatches, 0, 1);
    this.worker.postMessage(batch.memory satisfies ListenerMessage, [batch.memory]);
  }

  private report(): void {
    const { endpoint, handlers, unreported } = this;
    const { dropped, overflowed } = unreported;
    unreported.dropped = unreported.overflowed = 0;
    clearTimeout(this.reportTimer);
    this.reportTimer = dropped + overflowed > 0 ? setTimeout(() => this.report(), WARN_MS) : undefined;
    if (dropped > 0) handlers.warn(describeDrops(dropped, endpoint, this.bufferBytes));
    if (overflowed === 0) return;
    const packets = `${overflowed} packets to ${formatEndpoint(endpoint)}`;
    handlers.warn(`${packets} were dropped, because they came faster than they could be read.`);
  }
}
