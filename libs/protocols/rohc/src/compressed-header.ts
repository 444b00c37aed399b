// Reads a compressed header, and works out the fields that it stands for.
import { type BitReader, Unreadable } from './bits';
import { readEmptyList, readNoTimeStride } from './chains';
import { type Context, PROTOCOL_UDP } from './context';
import { type Fields, type Format, readFormat, RTP_FORMATS, RTP_FORMATS_WITH_ID, UDP_FORMATS } from './formats';
import { decodeLsb, modulo, snDistance, snShift, tsShift } from './lsb';

const RTP_PADDING = 0x20;
const RTP_EXTENSION = 0x10;
const RTP_MARKER = 0x80;

export class CompressedHeader {
  readonly fields: Fields;
  readonly bits: Fields;
  private scaled = true;

  /** `next` starts as a copy of the context, and takes the fields that are sent whole. */
  constructor(
    private readonly input: BitReader,
    private readonly next: Context,
  ) {
    const { format, fields } = readFormat(input, this.formats());
    this.fields = fields;
    this.bits = { ...format.bits };
    if (format.extended) this.readExtension3();
    if (next.isIpv4 && next.randomId) input.copy(next.header, 4, 2);
    if (next.hasChecksum) input.copy(next.header, next.udpAt + 6, 2);
    if (next.isRtp) next.header[next.rtpAt + 1] = (next.header[next.rtpAt + 1] & ~RTP_MARKER) | (fields.marker << 7);
  }

  /** Sets the fields that are sent in part, supposing that the bits of the sequence number came round `wraps` times. */
  resolve(last: Context, wraps: number): void {
    const { fields, bits, next } = this;
    const reference = last.sn + wraps * 2 ** bits.sn;
    next.sn = decodeLsb(fields.sn, bits.sn, reference, next.isRtp ? snShift(bits.sn) : -1, 16);
    if (next.isRtp) next.timestamp = modulo(this.timestamp(last), 2 ** 32);
    if (next.isIpv4 && !next.randomId && !next.staticId) {
      next.ipId = (next.sn + decodeLsb(fields.id, bits.id, last.ipId - last.sn, 0, 16)) & 0xffff;
    }
  }

  /** RFC 4815 4.2 and 4.4.3. */
  private timestamp({ timestamp, tsStride, sn }: Context): number {
    const { fields, bits } = this;
    if (bits.ts === 0) return timestamp + snDistance(sn, this.next.sn) * tsStride;
    const scale = (this.scaled && tsStride) || 1;
    const scaled = decodeLsb(fields.ts, bits.ts, Math.floor(timestamp / scale), tsShift(bits.ts), 32);
    return scaled * scale + (timestamp % scale);
  }

  /** An RND flag in extension 3 already holds for the UOR-2 header before it (RFC 4815 8.3). */
  private formats(): Format[] {
    const { next, input } = this;
    if (!next.isRtp) return UDP_FORMATS;
    const [type, , x, flags, ipFlags] = input.packet.subarray(input.offset);
    const setsRandomId = type >> 5 === 0b110 && x >> 7 === 1 && (flags & 0b1100_0010) === 0b1100_0010;
    const randomId = setsRandomId ? (ipFlags & 0b10) !== 0 : next.randomId;
    return next.isIpv4 && !randomId ? RTP_FORMATS_WITH_ID : RTP_FORMATS;
  }

  /** RFC 3095 5.7.5. The UDP profile has the mode in place of two flags, and ip2 in place of rtp (5.11.4). */
  private readExtension3(): void {
    const { input, next } = this;
    const [hasSn, hasTs, scaled, hasId, hasIp, last] = Array.from({ length: 6 }, () => input.flag());
    const ipFlags = hasIp ? input.read(8) : 0;
    if (next.isRtp ? ipFlags & 1 : last) throw new Unreadable('an outer IP header');
    if (hasSn) this.append('sn', 8);
    if (next.isRtp && hasTs) this.append('ts', input.variableBits());
    if (hasIp) this.readIpFields(ipFlags);
    if (hasId) this.append('id', 16);
    this.scaled = scaled;
    if (next.isRtp && last) this.readRtpFields();
  }

  /** The flags are TOS, TTL, DF, PR, IPX, NBO, RND and ip2. */
  private readIpFields(flags: number): void {
    const { input, next } = this;
    if (flags & 0x80) next.trafficClass = input.read(8);
    if (flags & 0x40) next.ttl = input.read(8);
    next.dontFragment = (flags & 0x20) !== 0;
    if (flags & 0x10 && input.read(8) !== PROTOCOL_UDP) throw new Unreadable('a header other than UDP follows IP');
    if (flags & 0x08) throw new Unreadable('IP extension headers');
    next.networkOrder = (flags & 0x04) !== 0;
    next.randomId = (flags & 0x02) !== 0;
  }

  private readRtpFields(): void {
    const { input, next } = this;
    input.read(2); // the mode
    const [hasType, marker, extension, hasCsrcs, hasStride, hasTimeStride] = Array.from({ length: 6 }, () =>
      input.flag(),
    );
    const padding = hasType && input.flag();
    const first = next.header[next.rtpAt] & ~(RTP_PADDING | RTP_EXTENSION);
    next.header[next.rtpAt] = first | (padding ? RTP_PADDING : 0) | (extension ? RTP_EXTENSION : 0);
    this.fields.marker |= +marker;
    if (hasType) next.header[next.rtpAt + 1] = input.read(7);
    if (hasCsrcs) readEmptyList(input);
    const stride = hasStride ? input.variable() : next.tsStride;
    if (!this.scaled) next.tsStride = stride;
    if (hasTimeStride) readNoTimeStride(input);
  }

  private append(name: 'sn' | 'ts' | 'id', bits: number): void {
    this.fields[name] = this.fields[name] * 2 ** bits + this.input.read(bits);
    this.bits[name] += bits;
  }
}
