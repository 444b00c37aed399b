// What either end remembers of a flow: the last header as it was before compression, and how its fields behave.
import { crcAt, sumWords } from './checks';

export const PROFILES = { uncompressed: 0, rtp: 1, udp: 2 } as const;
export const PROTOCOL_UDP = 17;
export const IPV4_BYTES = 20;
const IPV6_BYTES = 40;
const UDP_BYTES = 8;
export const RTP_BYTES = 12;
const DONT_FRAGMENT = 0x40;

const span = (start: number, end: number): number[] => Array.from({ length: end - start }, (_, at) => start + at);

/** The octets that a CRC covers: the CRC-STATIC ones, then the CRC-DYNAMIC ones (RFC 3095 5.9.2 and 5.7.7). */
function crcOrder(udp: number, isRtp: boolean): Uint8Array {
  const rtp = udp + UDP_BYTES;
  const ofIp = udp === IPV4_BYTES ? [...span(2, 6), 10, 11] : [4, 5];
  const changing = [...ofIp, ...span(udp + 4, rtp), ...(isRtp ? span(rtp + 1, rtp + 8) : [])];
  const steady = span(0, rtp + (isRtp ? RTP_BYTES : 0)).filter((at) => !changing.includes(at));
  return Uint8Array.from([...steady, ...changing]);
}

const CRC_ORDERS = [IPV4_BYTES, IPV6_BYTES].map((udp) => [crcOrder(udp, false), crcOrder(udp, true)]);

export class Context {
  readonly header = Buffer.alloc(IPV6_BYTES + UDP_BYTES + RTP_BYTES);
  profile: number = PROFILES.uncompressed;
  /** RTP's sequence number, or the one that the UDP profile makes up. */
  sn = 0;
  tsStride = 1;
  /** RND: the IP-ID is sent whole. NBO: it counts in network byte order. */
  randomId = true;
  networkOrder = true;
  /** SID, which compressors set in a spare bit for an IP-ID that never changes. We read it, and do not send it. */
  staticId = false;
  hasChecksum = false;

  copyFrom(other: Context): void {
    this.header.set(other.header);
    this.profile = other.profile;
    this.sn = other.sn;
    this.tsStride = other.tsStride;
    this.randomId = other.randomId;
    this.networkOrder = other.networkOrder;
    this.staticId = other.staticId;
    this.hasChecksum = other.hasChecksum;
  }

  get isIpv4(): boolean {
    return this.header[0] >> 4 === 4;
  }

  get isRtp(): boolean {
    return this.profile === PROFILES.rtp;
  }

  get udpAt(): number {
    return this.isIpv4 ? IPV4_BYTES : IPV6_BYTES;
  }

  get rtpAt(): number {
    return this.udpAt + UDP_BYTES;
  }

  /** The two addresses and the two ports lie side by side from here. */
  get addressesAt(): number {
    return this.isIpv4 ? 12 : 8;
  }

  get length(): number {
    return this.rtpAt + (this.isRtp ? RTP_BYTES : 0);
  }

  get trafficClass(): number {
    return this.isIpv4 ? this.header[1] : (this.header.readUInt16BE(0) >> 4) & 0xff;
  }

  set trafficClass(value: number) {
    if (this.isIpv4) this.header[1] = value;
    else this.header.writeUInt16BE(0x6000 | (value << 4) | (this.header[1] & 0xf), 0);
  }

  get ttl(): number {
    return this.header[this.isIpv4 ? 8 : 7];
  }

  set ttl(value: number) {
    this.header[this.isIpv4 ? 8 : 7] = value;
  }

  get dontFragment(): boolean {
    return this.isIpv4 && this.header[6] === DONT_FRAGMENT;
  }

  set dontFragment(value: boolean) {
    if (this.isIpv4) this.header[6] = value ? DONT_FRAGMENT : 0;
  }

  /** The IP-ID as its sender counts it. */
  get ipId(): number {
    return this.networkOrder ? this.header.readUInt16BE(4) : this.header.readUInt16LE(4);
  }

  set ipId(value: number) {
    if (this.networkOrder) this.header.writeUInt16BE(value, 4);
    else this.header.writeUInt16LE(value, 4);
  }

  get checksum(): number {
    return this.header.readUInt16BE(this.udpAt + 6);
  }

  get timestamp(): number {
    return this.header.readUInt32BE(this.rtpAt + 4);
  }

  set timestamp(value: number) {
    this.header.writeUInt32BE(value, this.rtpAt + 4);
  }

  crc(bits: number): number {
    return crcAt(bits, this.header, CRC_ORDERS[this.isIpv4 ? 0 : 1][this.isRtp ? 1 : 0]);
  }

  /** Fills in the fields that are never sent as such. */
  complete(payloadBytes: number): void {
    const { header, udpAt } = this;
    const udpBytes = this.length - udpAt + payloadBytes;
    header.writeUInt16BE(udpBytes, udpAt + 4);
    if (this.isRtp) header.writeUInt16BE(this.sn, this.rtpAt + 2);
    if (!this.isIpv4) return void header.writeUInt16BE(udpBytes, 4);
    header.writeUInt16BE(udpAt + udpBytes, 2);
    header.writeUInt16BE(0, 10);
    header.writeUInt16BE(0xffff - (sumWords(header, 0, udpAt) % 0xffff || 0xffff), 10);
  }

  checksumHolds(payloadSum: number): boolean {
    const pseudo = PROTOCOL_UDP + this.header.readUInt16BE(this.udpAt + 4);
    return (
      this.hasChecksum && (pseudo + sumWords(this.header, this.addressesAt, this.length) + payloadSum) % 0xffff === 0
    );
  }
}
