// Chooses and writes the header of each packet of one flow, so that it can be read after a run of losses.
import { type BitWriter, LARGEST_VARIABLE } from './bits';
import { ADD_CID, IR, IR_DYN, writeDynamic, writeStatic } from './chains';
import { crc8 } from './checks';
import { cidOctets, insertCid } from './cid';
import { Context, PROFILES } from './context';
import { type Format, noFields, RTP_FORMATS, UO_0, writeFormat } from './formats';
import { decodeLsb, snShift, tsShift } from './lsb';

/** A header can be read against any of this many before it, and a change is repeated as often (5.3.1.1.1). */
const WINDOW = 8;
/** A timestamp that has kept its step for so many packets makes that the stride. */
const STEADY_PACKETS = 64;

const gcd = (one: number, other: number): number => (other === 0 ? one : gcd(other, one % other));

export class FlowCompressor {
  private readonly last = new Context();
  private readonly sns = new Uint16Array(WINDOW);
  private readonly timestamps = new Uint32Array(WINDOW);
  private readonly fields = noFields();
  private packets = 0;
  private irLeft = WINDOW;
  private irDynLeft = 0;
  private refreshedAtMs = 0;
  private hasStride = false;
  private step = 0;
  private steadyPackets = 0;
  private readonly cidOctets: number[];

  constructor(
    readonly cid: number,
    private readonly isLarge: boolean,
  ) {
    this.cidOctets = cidOctets(cid, isLarge);
  }

  /** Returns how many of the packet's bytes the header stands for. */
  write(out: BitWriter, now: Context, nowMs: number, refreshMs: number): number {
    if (Math.abs(nowMs - this.refreshedAtMs) >= refreshMs) this.irLeft ||= 1;
    let replacedBytes = now.length;
    if (now.profile === PROFILES.uncompressed) replacedBytes = this.writeUncompressed(out, now);
    else this.writeHeader(out, now);
    if (this.irLeft > 0) {
      this.irLeft--;
      this.refreshedAtMs = nowMs;
    }
    return replacedBytes;
  }

  /** In a Normal packet, the first octet of the IP packet has the place of the type (5.10.2). */
  private writeUncompressed(out: BitWriter, { header }: Context): number {
    const isNormal = this.irLeft === 0 && header[0] < ADD_CID;
    this.writeType(out, isNormal ? header[0] : IR);
    if (isNormal) return 1;
    out.write(PROFILES.uncompressed, 8);
    out.write(crc8(out.bytes, out.offset), 8);
    return 0;
  }

  private writeType(out: BitWriter, octet: number): void {
    out.write(octet, 8);
    insertCid(out, this.cidOctets, this.isLarge);
  }

  private writeHeader(out: BitWriter, now: Context): void {
    const { last } = this;
    // The UDP profile's numbers may start anywhere.
    const madeUp = this.packets === 0 ? now.checksum : (last.sn + 1) & 0xffff;
    now.sn = now.isRtp ? now.header.readUInt16BE(now.rtpAt + 2) : madeUp;
    now.tsStride = now.isRtp && this.packets > 0 ? this.strideFor(now) : 1;
    if (this.packets > 0 && this.hasChanged(now)) this.irDynLeft = WINDOW;
    const format = this.irLeft > 0 || this.irDynLeft > 0 ? undefined : this.shortestFormat(now);
    if (format) this.writeCompressed(out, now, format);
    else this.writeChains(out, now, this.irLeft > 0);
    this.irDynLeft = Math.max(0, this.irDynLeft - 1);
    this.sns[this.packets % WINDOW] = now.sn;
    this.timestamps[this.packets++ % WINDOW] = now.isRtp ? now.timestamp : 0;
    last.copyFrom(now);
  }

  /** The stride divides every step of the timestamp, so that the scaled timestamp can always be sent. */
  private strideFor(now: Context): number {
    const { tsStride, timestamp } = this.last;
    const step = Math.abs((now.timestamp - timestamp) | 0);
    this.steadyPackets = step === this.step ? this.steadyPackets + 1 : 0;
    this.step = step;
    if (step === 0 || step > LARGEST_VARIABLE) return tsStride;
    const adopt = !this.hasStride || this.steadyPackets === STEADY_PACKETS;
    this.hasStride = true;
    return adopt ? step : gcd(tsStride, step);
  }

  /** Whether a field has changed that only the dynamic chain carries. */
  private hasChanged(now: Context): boolean {
    const { last } = this;
    if (now.trafficClass !== last.trafficClass || now.ttl !== last.ttl) return true;
    if (now.dontFragment !== last.dontFragment || now.hasChecksum !== last.hasChecksum) return true;
    if (!now.isRtp) return false;
    if ((now.header.readUInt16BE(now.rtpAt) ^ last.header.readUInt16BE(now.rtpAt)) & 0xff7f) return true;
    // Where the timestamp wraps, its offset from the stride changes (RFC 4815 4.4.2).
    const step = now.timestamp - last.timestamp;
    return now.tsStride !== last.tsStride || step !== (step | 0) || step % now.tsStride !== 0;
  }

  private shortestFormat(now: Context): Format | undefined {
    if (!now.isRtp) return UO_0;
    for (const format of RTP_FORMATS) if (!format.extended && this.fits(format, now)) return format;
    return undefined;
  }

  private fits({ bits }: Format, { sn, timestamp, tsStride, header, rtpAt }: Context): boolean {
    if (header[rtpAt + 1] >> 7 > bits.marker) return false;
    const scaled = Math.floor(timestamp / tsStride);
    for (let index = 0; index < WINDOW; index++) {
      const before = Math.floor(this.timestamps[index] / tsStride);
      // Not across a wrap of the sequence number, where decompressors differ in what they infer.
      const inferred = before + sn - this.sns[index];
      if (scaled !== (bits.ts ? decodeLsb(scaled, bits.ts, before, tsShift(bits.ts), 32) : inferred)) return false;
      if (sn !== decodeLsb(sn, bits.sn, this.sns[index], snShift(bits.sn), 16)) return false;
    }
    return true;
  }

  private writeCompressed(out: BitWriter, now: Context, format: Format): void {
    const { fields } = this;
    fields.sn = now.sn;
    fields.crc = now.crc(format.bits.crc);
    if (now.isRtp) {
      fields.ts = Math.floor(now.timestamp / now.tsStride);
      fields.marker = now.header[now.rtpAt + 1] >> 7;
    }
    writeFormat(out, format, fields);
    insertCid(out, this.cidOctets, this.isLarge);
    if (now.isIpv4) out.copy(now.header, 4, 2);
    if (now.hasChecksum) out.write(now.checksum, 16);
  }

  private writeChains(out: BitWriter, now: Context, withStatic: boolean): void {
    this.writeType(out, withStatic ? IR | 1 : IR_DYN);
    out.write(now.profile, 8);
    const crcAt = out.offset;
    out.write(0, 8);
    if (withStatic) writeStatic(out, now);
    writeDynamic(out, now);
    out.bytes[crcAt] = crc8(out.bytes, out.offset);
  }
}
