// The receiving end of a channel whose MAX_CID is not known: no SDP attribute carries it (TS 26.346 8B.4.2).
import { ADD_CID, IR } from './chains';
import { MOST_LARGE_CID, MOST_SMALL_CID } from './cid';
import { RohcDecompressor } from './decompressor';

/** An IR packet passes its CRC, which covers the CID, in its own form only. */
export class LearningDecompressor {
  private maxCid = MOST_SMALL_CID;
  private current: RohcDecompressor;

  /** Beyond `mostContexts`, the context whose last full header is the oldest is forgotten. */
  constructor(private readonly mostContexts: number) {
    this.current = new RohcDecompressor(this.maxCid, mostContexts);
  }

  decompress(rohc: Uint8Array): Buffer | undefined {
    const packet = this.current.decompress(rohc);
    if (packet || !mayBeIr(rohc)) return packet;
    const maxCid = this.maxCid === MOST_SMALL_CID ? MOST_LARGE_CID : MOST_SMALL_CID;
    const other = new RohcDecompressor(maxCid, this.mostContexts);
    const restored = other.decompress(rohc);
    if (!restored) return undefined;
    this.maxCid = maxCid;
    this.current = other;
    return restored;
  }
}

/** Its type follows any padding and Add-CID octet. */
export function mayBeIr(rohc: Uint8Array): boolean {
  return ((rohc.find((octet) => (octet & 0xf0) !== ADD_CID) ?? 0) & ~1) === IR;
}
