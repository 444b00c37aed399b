// Where the pacer puts a flow's packets when their time has come. Outputs may wrap one another.

export const BATCH_PACKETS = 64;
/** How long an output that has failed is left alone. */
export const RETRY_MS = 250;

/** Packets that lie in one buffer. It is reused as soon as `send` has settled. */
export class Batch {
  readonly offsets = new Uint32Array(BATCH_PACKETS);
  readonly lengths = new Uint16Array(BATCH_PACKETS);
  /** The UDP port that each packet is for. */
  readonly ports = new Uint16Array(BATCH_PACKETS);
  count = 0;
  /** Numbers the first packet in its flow, so that an output knows those that are offered again. */
  position = 0;

  constructor(public bytes: Buffer = Buffer.alloc(0)) {}

  add(offset: number, length: number, port: number): void {
    this.offsets[this.count] = offset;
    this.lengths[this.count] = length;
    this.ports[this.count++] = port;
  }

  /** Becomes what is left of another batch after its first packets. */
  takeAfter(other: Batch, skipped: number): this {
    this.bytes = other.bytes;
    this.position = other.position + skipped;
    this.count = 0;
    for (let at = skipped; at < other.count; at++) this.add(other.offsets[at], other.lengths[at], other.ports[at]);
    return this;
  }

  /** Takes packets off the front. */
  shift(count: number): void {
    this.offsets.copyWithin(0, count, this.count);
    this.lengths.copyWithin(0, count, this.count);
    this.ports.copyWithin(0, count, this.count);
    this.count -= count;
    this.position += count;
  }
}

export interface Output {
  /** How many packets, from the first on, have left: fewer than all when the way is congested. Fails only if none left. */
  send(batch: Batch): number | Promise<number>;
  /** Why a part of the output fails while the rest goes on. */
  readonly trouble?: string;
  close(): Promise<void>;
}

/** How an output is reached. It is opened for the first packet, and again after each failure. */
export interface OutputFactory {
  open(): Promise<Output>;
  describeFailure(error: unknown): string;
}

/** Whether a system error means only that a buffer is full for now. */
export function isCongestion(code: string | undefined): boolean {
  return code === 'EAGAIN' || code === 'ENOBUFS' || code === 'EINTR';
}
