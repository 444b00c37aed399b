// Keeps the encoders of the blocks that were asked for last, within a number and a size.
import { createEncoder, type BlockEncoder } from '@bmsc/fec';
import type { BlockLayout, ObjectSource } from '@bmsc/flute';
import { LRUCache } from 'lru-cache';

/** Each has a WebAssembly memory, and so a large range of addresses. */
const MAX_ENCODERS = 128;
/** An encoder holds the source symbols and the intermediate ones, each padded, and a list of operations. */
const COPIES = 2.5;
const SYMBOL_OVERHEAD_BYTES = 128;

interface Entry {
  encoder: BlockEncoder;
  repair: boolean;
  usedMs: number;
}

export interface CachedObject {
  hash: string;
  layout: BlockLayout;
  source: ObjectSource;
}

/** A No-Code block may be a whole file, and its symbols are the file's own bytes. */
function sourceReader(layout: BlockLayout, source: ObjectSource, sbn: number): BlockEncoder {
  const { symbolSize } = layout.oti;
  return {
    writeSymbols: (esi, count, target, offset) => {
      const symbols = target.subarray(offset, offset + count * symbolSize).fill(0);
      const start = esi * symbolSize;
      source.read(symbols.subarray(0, layout.byteLength(sbn) - start), layout.position(sbn) + start);
    },
    release: () => undefined,
  };
}

export class EncoderCache {
  private readonly entries: LRUCache<string, Entry>;

  /** A block that is larger than `maxBytes` is kept alone. */
  constructor(private readonly maxBytes: number) {
    this.entries = new LRUCache({ max: MAX_ENCODERS, maxSize: maxBytes, dispose: ({ encoder }) => encoder.release() });
  }

  /** Valid until the next call. Nothing is solved until a block is asked for with `repair`. */
  encoderOf({ hash, layout, source }: CachedObject, sbn: number, repair: boolean, nowMs: number): BlockEncoder {
    if (layout.oti.scheme === 'none') return sourceReader(layout, source, sbn);
    const key = `${hash} ${sbn} ${JSON.stringify(layout.oti)}`;
    const known = this.entries.get(key);
    if (known && (known.repair || !repair)) {
      known.usedMs = nowMs;
      return known.encoder;
    }
    this.entries.delete(key);
    const shape = layout.shape(sbn);
    const bytes = COPIES * shape.sourceSymbols * (shape.symbolSize + SYMBOL_OVERHEAD_BYTES);
    const size = Math.min(Math.ceil(bytes), this.maxBytes);
    // Room is made first, so that the new encoder never lies in memory beside those that it replaces.
    while (this.entries.size >= MAX_ENCODERS || this.entries.calculatedSize + size > this.maxBytes) this.entries.pop();
    const fill = (block: Uint8Array): number => {
      source.read(block.subarray(0, layout.byteLength(sbn)), layout.position(sbn));
      return layout.byteLength(sbn);
    };
    const encoder = createEncoder(layout.oti.scheme, shape, fill, { repair });
    this.entries.set(key, { encoder, repair, usedMs: nowMs }, { size });
    return encoder;
  }

  dropUnusedSince(timeMs: number): void {
    for (const [key, { usedMs }] of [...this.entries]) if (usedMs < timeMs) this.entries.delete(key);
  }
}
