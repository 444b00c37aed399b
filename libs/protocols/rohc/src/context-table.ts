// Gives each flow of a channel its context, within the channel's MAX_CID.
import { hasLargeCids } from './cid';
import { type Context, PROFILES } from './context';
import { FlowCompressor } from './flow-compressor';

/** The fields of the static chain. All that is not compressed is one flow (TS 26.346 8B.4.1). */
function keyOf({ header, profile, isIpv4, isRtp, addressesAt, udpAt, rtpAt }: Context): string {
  if (profile === PROFILES.uncompressed) return '';
  const flowLabel = isIpv4 ? '' : header.readUInt32BE(0) & 0xfffff;
  const ssrc = isRtp ? header.readUInt32BE(rtpAt + 8) : '';
  return `${flowLabel} ${ssrc} ${header.toString('latin1', addressesAt, udpAt + 4)}`;
}

export class ContextTable {
  /** It has CID 0, so with small CIDs its packets stay exactly as they were. Where that is the only CID, it takes turns. */
  private readonly uncompressed?: FlowCompressor;
  /** The one that has been silent longest comes first. */
  private readonly contexts = new Map<string, FlowCompressor>();
  private lastKey?: string;

  constructor(private readonly maxCid: number) {
    if (maxCid > 0) this.uncompressed = new FlowCompressor(0, hasLargeCids(maxCid));
  }

  contextOf(now: Context): FlowCompressor {
    if (this.uncompressed && now.profile === PROFILES.uncompressed) return this.uncompressed;
    const key = keyOf(now);
    const context = this.contexts.get(key) ?? new FlowCompressor(this.freeCid(), hasLargeCids(this.maxCid));
    if (key === this.lastKey) return context;
    this.lastKey = key;
    this.contexts.delete(key);
    this.contexts.set(key, context);
    return context;
  }

  /** When all are taken, the flow that has been silent longest gives up its own. */
  private freeCid(): number {
    const next = this.contexts.size + (this.uncompressed ? 1 : 0);
    if (next <= this.maxCid) return next;
    const [[key, { cid }]] = this.contexts;
    this.contexts.delete(key);
    return cid;
  }
}
