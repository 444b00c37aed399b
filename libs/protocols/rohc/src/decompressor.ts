// The receiving end of a ROHC channel.
import { LRUCache } from 'lru-cache';
import { BitReader, Unreadable } from './bits';
import { ADD_CID, IR, IR_DYN, readDynamic, readStatic } from './chains';
import { crc8, sumWords } from './checks';
import { checkMaxCid, hasLargeCids, MOST_SMALL_CID, takeCid } from './cid';
import { CompressedHeader } from './compressed-header';
import { Context, PROFILES } from './context';

/** After this many failures in the last 8 packets, a CRC of 3 bits is no longer believed (RFC 3095 5.3.2.2.3). */
const FAILURES_FOR_DAMAGE = 3;
/** How often a sequence number's bits may have come round in a gap, for the context still to be repaired. */
const MOST_WRAPS = 16;

interface Flow {
  context: Context;
  hasDynamic: boolean;
  /** The last IR or IR-DYN packet had a good UDP checksum, which is a far stronger check than the CRCs. */
  checksummed: boolean;
  /** One bit for each of the last packets. */
  failures: number;
  damaged: boolean;
}

type Refusal = 'noContext' | 'failedCheck' | 'unreadable';

export class RohcDecompressor {
  /** The packets that were dropped, by cause. */
  readonly dropped: Record<Refusal, number> = { noContext: 0, failedCheck: 0, unreadable: 0 };
  private readonly flows: LRUCache<number, Flow>;
  /** A context changes only once a packet has passed its check, so the work is done on this copy. */
  private readonly next = new Context();

  /** Beyond `mostContexts`, the context whose last full header is the oldest is forgotten. */
  constructor(
    private readonly maxCid = MOST_SMALL_CID,
    mostContexts = Infinity,
  ) {
    checkMaxCid(maxCid);
    this.flows = new LRUCache({ maxSize: Math.min(mostContexts, Number.MAX_SAFE_INTEGER), sizeCalculation: () => 1 });
  }

  /** The IP packet, if there is one and it passes its checks. It may share memory with the argument. */
  decompress(rohc: Uint8Array): Buffer | undefined {
    let start = 0;
    while (rohc[start] === ADD_CID) start++; // padding
    let result: Buffer | Refusal | undefined = 'unreadable';
    try {
      result = this.read(Buffer.from(rohc.buffer, rohc.byteOffset + start, rohc.length - start));
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
    }
    if (typeof result !== 'string') return result;
    this.dropped[result]++;
    return undefined;
  }

  private read(packet: Buffer): Buffer | Refusal | undefined {
    const { cid, rest } = takeCid(packet, hasLargeCids(this.maxCid));
    if (cid > this.maxCid) return 'unreadable';
    const input = new BitReader(rest);
    const type = rest[0] ?? ADD_CID;
    if ((type & ~1) === IR || type === IR_DYN) return this.initialise(input, cid, packet);
    if (type >= ADD_CID) return 'unreadable'; // feedback, a segment, or nothing at all
    const flow = this.flows.peek(cid);
    if (flow?.context.profile === PROFILES.uncompressed) return rest;
    return flow?.hasDynamic ? this.expand(input, flow) : 'noContext';
  }

  /** `whole` still has the CID, which the CRC covers. */
  private initialise(input: BitReader, cid: number, whole: Buffer): Buffer | Refusal | undefined {
    const { next } = this;
    const [type, profile, crc] = [input.read(8), input.read(8), input.read(8)];
    const cidBytes = whole.length - input.packet.length;
    const crcAt = cidBytes + input.offset - 1;
    const known = this.flows.peek(cid)?.context;
    const isCompressed = profile !== PROFILES.uncompressed;
    if (profile > PROFILES.udp || (type === IR_DYN && !isCompressed)) return 'unreadable';
    // An IR-DYN packet may turn an RTP context into a UDP one (5.11.1).
    if (type === IR_DYN && known?.profile !== profile && known?.profile !== PROFILES.rtp) return 'noContext';
    next.copyFrom(known?.profile === profile || type === IR_DYN ? known! : new Context());
    next.profile = profile;
    const hasDynamic = isCompressed && type !== IR;
    if (isCompressed && type !== IR_DYN) readStatic(input, next);
    if (hasDynamic) readDynamic(input, next);
    if (crc !== (isCompressed ? crc8(whole, cidBytes + input.offset, crcAt) : crc8(whole, crcAt))) return 'failedCheck';

    const payload = this.payloadOf(input);
    if (hasDynamic) next.complete(payload.length);
    const checksummed = hasDynamic && next.checksumHolds(sumWords(payload, 0, payload.length));
    const context = known ?? new Context();
    context.copyFrom(next);
    this.flows.set(cid, { context, hasDynamic, checksummed, failures: 0, damaged: false });
    if (payload.length === 0) return undefined;
    if (!isCompressed) return payload;
    return hasDynamic ? this.packetOf(payload) : undefined;
  }

  private expand(input: BitReader, flow: Flow): Buffer | Refusal {
    const { next } = this;
    const { context, checksummed } = flow;
    next.copyFrom(context);
    const compressed = new CompressedHeader(input, next);
    const { bits, fields } = compressed;
    if (flow.damaged && !checksummed && bits.crc === 3) return 'noContext';
    const payload = this.payloadOf(input);
    const payloadSum = checksummed ? sumWords(payload, 0, payload.length) : 0;
    let passed = false;
    for (let wraps = 0; !passed && wraps <= (checksummed && next.isRtp ? MOST_WRAPS : 0); wraps++) {
      compressed.resolve(context, wraps);
      next.complete(payload.length);
      passed = next.crc(bits.crc) === fields.crc && (!checksummed || next.checksumHolds(payloadSum));
    }
    flow.failures = ((flow.failures << 1) | +!passed) & 0xff;
    flow.damaged =
      !passed && (flow.damaged || flow.failures.toString(2).replaceAll('0', '').length >= FAILURES_FOR_DAMAGE);
    if (!passed) return 'failedCheck';
    this.update(context, bits.crc === 7);
    return this.packetOf(payload);
  }

  /**
   * What the extension of a UO-1-ID packet says holds for that packet alone (RFC 4815 6.2). A stride is kept all the
   * same: it would be of no use to that packet, and some compressors count on it.
   */
  private update(context: Context, wholly: boolean): void {
    const { next } = this;
    if (wholly) return context.copyFrom(next);
    context.sn = next.sn;
    context.tsStride = next.tsStride;
    if (next.isRtp) context.timestamp = next.timestamp;
    if (next.isIpv4) next.header.copy(context.header, 4, 4, 6);
  }

  private payloadOf(input: BitReader): Buffer {
    const payload = input.packet.subarray(input.offset);
    const headerBytes = this.next.profile === PROFILES.uncompressed ? 0 : this.next.length;
    if (headerBytes + payload.length > 0xffff) throw new Unreadable('it is too long for an IP packet');
    return payload;
  }

  private packetOf(payload: Buffer): Buffer {
    return Buffer.concat([this.next.header.subarray(0, this.next.length), payload]);
  }
}
