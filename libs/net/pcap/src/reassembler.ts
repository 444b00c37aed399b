// Puts IP fragments together, in bounded memory.
import { LRUCache } from 'lru-cache';

export interface Fragment {
  offset: number;
  more: boolean;
}

/** Beyond this many unfinished datagrams, the oldest is given up. */
const MOST_PENDING = 64;
const LARGEST_DATAGRAM_BYTES = 0xffff;

interface Pending {
  bytes: Buffer;
  /** The end of each fragment, by its start. */
  ends: Map<number, number>;
  length?: number;
}

export class Reassembler {
  private readonly pending = new LRUCache<string, Pending>({ max: MOST_PENDING });

  /** Returns the whole datagram when this fragment completes it. */
  add(key: string, { offset, more }: Fragment, piece: Buffer): Buffer | undefined {
    const end = offset + piece.length;
    if (piece.length === 0 || end > LARGEST_DATAGRAM_BYTES) return undefined;
    let datagram = this.pending.peek(key);
    if (!datagram) {
      datagram = { bytes: Buffer.alloc(LARGEST_DATAGRAM_BYTES), ends: new Map() };
      this.pending.set(key, datagram);
    }

    piece.copy(datagram.bytes, offset);
    datagram.ends.set(offset, end);
    if (!more) datagram.length = end;
    let reached: number | undefined = 0;
    while (reached !== undefined && reached !== datagram.length) reached = datagram.ends.get(reached);
    if (reached === undefined) return undefined;
    this.pending.delete(key);
    return Buffer.from(datagram.bytes.subarray(0, reached));
  }
}
