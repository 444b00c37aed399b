// Joins a medium's successive sources into one RTP stream, so that a player takes a server's restart for a pause.
import { payloadOffset, RTCP, rtcpParts } from './packet';

/** Another SSRC takes over once the present one has been silent for this long. */
const TAKE_OVER_MS = 1000;
const SENDER_REPORT_BYTES = 28;

export class Splicer {
  /** The first source's, which every later one is given. */
  private ssrc?: number;
  private source?: { ssrc: number; sequenceShift: number; timestampShift: number };
  private newest = { sequence: 0, timestamp: 0, atMs: 0 };
  private packets = 0;
  private octets = 0;

  /** The next packet begins a new source, whatever its SSRC. */
  cut(): void {
    this.source = undefined;
  }

  /** Rewrites the packet in place. False if it is not to be sent. */
  rtp(packet: Buffer, clockRate: number, nowMs: number): boolean {
    const offset = payloadOffset(packet);
    if (offset === undefined) return false;
    if (this.source?.ssrc !== packet.readUInt32BE(8)) {
      if (this.source && nowMs - this.newest.atMs < TAKE_OVER_MS) return false;
      this.source = this.follow(packet, clockRate, nowMs);
    }
    const sequence = (packet.readUInt16BE(2) + this.source.sequenceShift) & 0xffff;
    const timestamp = (packet.readUInt32BE(4) + this.source.timestampShift) >>> 0;
    const { newest } = this;
    if (this.ssrc === undefined || ((sequence - newest.sequence) & 0x8000) === 0) newest.sequence = sequence;
    if (this.ssrc === undefined || ((timestamp - newest.timestamp) | 0) > 0) newest.timestamp = timestamp;
    newest.atMs = nowMs;
    this.ssrc ??= this.source.ssrc;
    packet.writeUInt16BE(sequence, 2);
    packet.writeUInt32BE(timestamp, 4);
    packet.writeUInt32BE(this.ssrc, 8);
    this.packets++;
    this.octets += packet.length - offset;
    return true;
  }

  /**
   * The source's sender report and description, in the terms of the joined stream. A BYE is left out, because players
   * end at it, and so are reception reports, which speak of the way to the BM-SC.
   */
  rtcp(compound: Buffer): Buffer | undefined {
    const { source, ssrc } = this;
    const parts = rtcpParts(compound).filter((part) => part.readUInt32BE(4) === source?.ssrc);
    const found = parts.find((part) => part[1] === RTCP.senderReport && part.length >= SENDER_REPORT_BYTES);
    if (!found || !source || ssrc === undefined) return undefined;
    const description = parts.filter((part) => part[1] === RTCP.description).slice(0, 1);
    const report = Buffer.concat([found.subarray(0, SENDER_REPORT_BYTES), ...description]);
    report[0] = 0x80;
    report.writeUInt16BE(SENDER_REPORT_BYTES / 4 - 1, 2);
    report.writeUInt32BE(ssrc, 4);
    report.writeUInt32BE((report.readUInt32BE(16) + source.timestampShift) >>> 0, 16);
    report.writeUInt32BE(this.packets >>> 0, 20);
    report.writeUInt32BE(this.octets >>> 0, 24);
    if (description.length > 0) report.writeUInt32BE(ssrc, SENDER_REPORT_BYTES + 4);
    return report;
  }

  /** Sequence numbers go on without a gap, and timestamps by the time that has passed. */
  private follow(packet: Buffer, clockRate: number, nowMs: number): NonNullable<Splicer['source']> {
    const ssrc = packet.readUInt32BE(8);
    if (this.ssrc === undefined) return { ssrc, sequenceShift: 0, timestampShift: 0 };
    const { sequence, timestamp, atMs } = this.newest;
    const resumed = (timestamp + Math.max(1, Math.round(((nowMs - atMs) * clockRate) / 1000))) >>> 0;
    this.newest.timestamp = resumed;
    return {
      ssrc,
      sequenceShift: sequence + 1 - packet.readUInt16BE(2),
      timestampShift: resumed - packet.readUInt32BE(4),
    };
  }
}
