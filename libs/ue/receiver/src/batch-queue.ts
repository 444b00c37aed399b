// Decides when the socket's thread hands a batch to the listener, and bounds how many may wait there.
import type { DatagramSink } from '@bmsc/udp';
import { type Batch, BATCH_BYTES, BatchWriter } from './batch';

const MAX_POSTED_BATCHES = 64;
const MAX_SPARE_BATCHES = 32;
const BATCH_MS = 5;

/** A batch goes when it is full. Before that it goes only to a listener with nothing to do, so the queue wastes no room. */
export class BatchQueue {
  private readonly spare: ArrayBuffer[] = [];
  private writer: BatchWriter | undefined;
  private timer: NodeJS.Timeout | undefined;
  private posted = 0;
  private overflowed = 0;

  constructor(
    private readonly post: (batch: Batch) => void,
    private readonly unreadBatches: Int32Array,
  ) {}

  readonly add: DatagramSink = (bytes, start, end, datagramBytes, source) => {
    if (this.writer?.hasRoomFor(end - start) === false) {
      if (this.posted >= MAX_POSTED_BATCHES) {
        this.overflowed += Math.ceil((end - start) / datagramBytes) || 1;
        return;
      }
      this.flush();
    }
    (this.writer ??= this.begin()).add(bytes, start, end, datagramBytes, source);
  };

  /** The listener has read a batch. */
  takeBack(memory: ArrayBuffer): void {
    if (this.spare.length < MAX_SPARE_BATCHES) this.spare.push(memory);
    if (--this.posted === 0 && !this.timer) this.flush();
  }

  flush(): void {
    if (!this.writer) return;
    clearTimeout(this.timer);
    this.posted++;
    this.post(this.writer.finish(this.overflowed));
    this.writer = undefined;
    this.overflowed = 0;
  }

  private begin(): BatchWriter {
    Atomics.add(this.unreadBatches, 0, 1);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      if (this.posted === 0) this.flush();
    }, BATCH_MS);
    return new BatchWriter(this.spare.pop() ?? new ArrayBuffer(BATCH_BYTES));
  }
}
