// Receives files from a multicast group or a unicast port.
import { Worker } from 'node:worker_threads';
import type { Endpoint, ListenOptions } from '@bmsc/udp';
import { type Batch, readBatch } from './batch';
import { flowName } from './flow';
import { Reception, type ReceptionOptions } from './reception';
import type { ListenerMessage, SocketMessage, SocketThreadData } from './socket-messages';

export type FluteListenerOptions = ListenOptions & ReceptionOptions;

const TICK_MS = 500;

export class FluteListener extends Reception {
  private readonly endpoint: Endpoint;
  private readonly unreadBatches = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;
  private readonly listening: Promise<void>;
  private readonly exited: Promise<unknown>;

  /** Resolves once the group is joined. */
  static async open(options: FluteListenerOptions): Promise<FluteListener> {
    const listener = new FluteListener(options);
    await listener.listening;
    return listener;
  }

  private constructor(options: FluteListenerOptions) {
    super(options);
    const { address, port, source } = options;
    this.endpoint = { address, port };
    const workerData: SocketThreadData = {
      options: { address, port, source, interface: options.interface },
      unreadBatches: this.unreadBatches,
    };
    this.worker = new Worker(require.resolve('#socket-thread'), { workerData, name: 'socket' });
    // While batches wait, their own times move the clock.
    const ticker = setInterval(() => {
      if (Atomics.load(this.unreadBatches, 0) === 0) this.advance(Date.now());
    }, TICK_MS);
    this.exited = new Promise((exited) => this.worker.once('exit', exited)).then(() => clearInterval(ticker));
    this.listening = new Promise((listening, failed) => {
      this.worker.once('error', failed).on('message', (message: SocketMessage) => {
        if (!('port' in message)) return this.read(message);
        this.endpoint.port = message.port;
        this.worker.off('error', failed);
        listening();
      });
    });
  }

  /** The port that was bound: a free one if 0 was asked for. */
  get port(): number {
    return this.endpoint.port;
  }

  override async close(): Promise<void> {
    this.worker.postMessage('close' satisfies ListenerMessage);
    await this.exited;
    await super.close();
  }

  private read(batch: Batch): void {
    this.counts.overflowed += batch.overflowed;
    const flows = batch.sources.map((source) => flowName(source, this.endpoint));
    readBatch(batch, (payload, source, timeMs) => this.push(payload, flows[source], timeMs));
    Atomics.sub(this.unreadBatches, 0, 1);
    this.worker.postMessage(batch.memory satisfies ListenerMessage, [batch.memory]);
  }
}
