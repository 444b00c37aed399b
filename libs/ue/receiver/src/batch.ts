// Packs datagrams into memory that moves from one thread to another and back, with no object for any of them.
import type { Endpoint } from '@bmsc/udp';

export const BATCH_BYTES = 1 << 20;
/** Changes of sender in one batch. */
const MAX_SOURCES = 4096;

/** A record is a run of datagrams of one size, after this header. */
const RECORD = { timeMs: 0, length: 8, datagramBytes: 12, source: 14, payloads: 16 };

export interface Batch {
  memory: ArrayBuffer;
  usedBytes: number;
  /** The records name their senders by an index into these. */
  sources: Endpoint[];
  /** Datagrams dropped since the last batch, because the queue was full. */
  overflowed: number;
}

export class BatchWriter {
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly sources: Endpoint[] = [];
  private used = 0;

  constructor(private readonly memory: ArrayBuffer) {
    this.bytes = Buffer.from(memory);
    this.view = new DataView(memory);
  }

  hasRoomFor(length: number): boolean {
    return this.used + RECORD.payloads + length <= this.bytes.length && this.sources.length < MAX_SOURCES;
  }

  add(from: Buffer, start: number, end: number, datagramBytes: number, source: Endpoint): void {
    const { view, sources, used } = this;
    const last = sources.at(-1);
    if (source.port !== last?.port || source.address !== last.address) sources.push(source);
    view.setFloat64(used + RECORD.timeMs, Date.now(), true);
    view.setUint32(used + RECORD.length, end - start, true);
    view.setUint16(used + RECORD.datagramBytes, datagramBytes, true);
    view.setUint16(used + RECORD.source, sources.length - 1, true);
    this.used += RECORD.payloads + from.copy(this.bytes, used + RECORD.payloads, start, end);
  }

  finish(overflowed: number): Batch {
    return { memory: this.memory, usedBytes: this.used, sources: this.sources, overflowed };
  }
}

export function readBatch(
  { memory, usedBytes }: Batch,
  take: (payload: Uint8Array, source: number, timeMs: number) => void,
): void {
  const view = new DataView(memory);
  for (let at = 0; at < usedBytes;) {
    const timeMs = view.getFloat64(at + RECORD.timeMs, true);
    const end = at + RECORD.payloads + view.getUint32(at + RECORD.length, true);
    const datagramBytes = view.getUint16(at + RECORD.datagramBytes, true);
    const source = view.getUint16(at + RECORD.source, true);
    at += RECORD.payloads;
    do {
      const length = Math.min(datagramBytes, end - at);
      take(new Uint8Array(memory, at, length), source, timeMs);
      at += length;
    } while (at < end);
  }
}
