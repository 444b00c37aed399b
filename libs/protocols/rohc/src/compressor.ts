// The sending end of a ROHC channel: gives each packet a profile and a context.
import { BitWriter } from './bits';
import { sumWords } from './checks';
import { checkMaxCid, cidOctets, hasLargeCids, MOST_SMALL_CID } from './cid';
import { Context, IPV4_BYTES, PROFILES, PROTOCOL_UDP, RTP_BYTES } from './context';
import { ContextTable } from './context-table';

export interface RohcFlow {
  /** The UDP destination port. Without one, the entry holds for every port. The first that matches counts. */
  port?: number;
  /** The 4 or 16 octets of an address that its packets come from, or go to. Without one, any. */
  source?: number[];
  destination?: number[];
  /** 0 is uncompressed, 1 RTP, and 2 UDP. A packet that does not fit the profile takes the next that it fits. */
  profile: 0 | 1 | 2;
  /** The time from one full header to the next, which is how long a new receiver may have to wait. */
  refreshMs: number;
}

export interface RohcChannel {
  /** Packets of other flows take the uncompressed profile. */
  flows: RohcFlow[];
  /** MAX_CID (RFC 5795 5.1.2), by default 15. Above that the CIDs are large. */
  maxCid?: number;
}

/** By how much an IR header for RTP over IPv6, without its CID, is longer than the headers that it replaces. */
const IR_GROWTH_BYTES = 6;
const DEFAULT_REFRESH_MS = 1000;
/** RTCP's packet types, as they look where RTP has its payload type (RFC 5761 4). */
const RTCP_TYPES = { first: 64, last: 95 };

/** By how much a packet can grow. */
export function rohcGrowthBytes({ maxCid = MOST_SMALL_CID }: RohcChannel): number {
  return IR_GROWTH_BYTES + cidOctets(maxCid, hasLargeCids(maxCid)).length;
}

export function checkRohc({ flows, maxCid = MOST_SMALL_CID }: RohcChannel): void {
  checkMaxCid(maxCid);
  for (const { profile, refreshMs } of flows) {
    if (![0, 1, 2].includes(profile)) throw new RangeError(`The ROHC profile must be 0, 1 or 2, not ${profile}.`);
    if (!(refreshMs >= 0)) throw new RangeError(`The ROHC refresh period must be 0 ms or more, not ${refreshMs}.`);
  }
}

export class RohcCompressor {
  private readonly flows: RohcFlow[];
  private readonly contexts: ContextTable;
  private readonly now = new Context();
  private readonly out = new BitWriter();
  private readonly shortestRefreshMs: number;

  constructor(channel: RohcChannel) {
    checkRohc(channel);
    const { flows, maxCid = MOST_SMALL_CID } = channel;
    this.flows = flows;
    this.contexts = new ContextTable(maxCid);
    this.shortestRefreshMs = Math.min(DEFAULT_REFRESH_MS, ...flows.map(({ refreshMs }) => refreshMs));
  }

  /**
   * Replaces the headers of the IP packet from `start` to `end` in place, and returns where the ROHC packet starts: up
   * to `rohcGrowthBytes` earlier, and there must be room for that. The payload does not move.
   */
  compress(bytes: Buffer, start: number, end: number, nowMs: number): number {
    const { now, out } = this;
    bytes.copy(now.header, 0, start, Math.min(end, start + now.header.length));
    const flow = this.isPlainUdp(end - start) ? this.flowOf(now) : undefined;
    now.profile = flow?.profile ?? PROFILES.uncompressed;
    if (now.isRtp && !this.isPlainRtp(end - start)) now.profile = PROFILES.udp;
    now.hasChecksum = now.checksum !== 0;
    out.position = 0;
    const replacedBytes = this.contexts
      .contextOf(now)
      .write(out, now, nowMs, flow?.refreshMs ?? this.shortestRefreshMs);
    const newStart = start + replacedBytes - out.offset;
    out.bytes.copy(bytes, newStart, 0, out.offset);
    return newStart;
  }

  /** Whether the decompressor would infer the fields that are not sent. An IR packet needs a payload (5.7.7). */
  private isPlainUdp(length: number): boolean {
    const { header, udpAt, rtpAt, isIpv4 } = this.now;
    if (length <= rtpAt || header.readUInt16BE(udpAt + 4) !== length - udpAt) return false;
    if (!isIpv4) return header[0] >> 4 === 6 && header[6] === PROTOCOL_UDP && header.readUInt16BE(4) === length - udpAt;
    const isWhole = header[0] === 0x45 && header.readUInt16BE(2) === length && (header.readUInt16BE(6) & 0xbfff) === 0;
    const isSound = sumWords(header, 0, IPV4_BYTES) % 0xffff === 0 && header.readUInt16BE(10) !== 0xffff;
    return isWhole && isSound && header[9] === PROTOCOL_UDP;
  }

  /** Version 2, with no CSRC. */
  private isPlainRtp(length: number): boolean {
    const { header, rtpAt } = this.now;
    const type = header[rtpAt + 1] & 0x7f;
    const isRtcp = type >= RTCP_TYPES.first && type <= RTCP_TYPES.last;
    return length > rtpAt + RTP_BYTES && (header[rtpAt] & 0xcf) === 0x80 && !isRtcp;
  }

  private flowOf({ header, addressesAt, udpAt }: Context): RohcFlow | undefined {
    const toPort = header.readUInt16BE(udpAt + 2);
    const addressBytes = (udpAt - addressesAt) / 2;
    for (const flow of this.flows) {
      const { port = toPort, source, destination } = flow;
      if (port !== toPort || !isAt(header, addressesAt, addressBytes, source)) continue;
      if (isAt(header, addressesAt + addressBytes, addressBytes, destination)) return flow;
    }
    return undefined;
  }
}

function isAt(header: Buffer, at: number, bytes: number, address: number[] | undefined): boolean {
  return !address || (address.length === bytes && address.every((octet, index) => header[at + index] === octet));
}
