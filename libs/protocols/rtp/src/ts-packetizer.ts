// Puts the datagrams of a bare MPEG-2 transport stream into RTP (RFC 2250 2), which is how players take it from an SDP.
import { RTP_HEADER_BYTES } from './packet';

export const MP2T_PAYLOAD_TYPE = 33;

const TS_PACKET_BYTES = 188;
const SYNC_BYTE = 0x47;
const TICKS_PER_MS = 90;

export class TsPacketizer {
  /** The start of a TS packet that the last datagram cut. */
  private rest: Buffer = Buffer.alloc(0);
  private sequence = 0;

  constructor(private readonly ssrc: number) {}

  /** Whole TS packets only; undefined if the datagram completes none. */
  wrap(datagram: Buffer, nowMs: number): Buffer | undefined {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, datagram]) : datagram;
    const header = Buffer.alloc(RTP_HEADER_BYTES);
    const parts: Buffer[] = [header];
    let at = 0;
    while (at + TS_PACKET_BYTES <= bytes.length) {
      const isInStep = bytes[at] === SYNC_BYTE && (bytes[at + TS_PACKET_BYTES] ?? SYNC_BYTE) === SYNC_BYTE;
      if (isInStep) parts.push(bytes.subarray(at, at + TS_PACKET_BYTES));
      at += isInStep ? TS_PACKET_BYTES : 1;
    }
    this.rest = bytes.subarray(at);
    if (parts.length === 1) return undefined;
    header.writeUInt16BE(0x8000 | MP2T_PAYLOAD_TYPE, 0);
    header.writeUInt16BE(this.sequence++ & 0xffff, 2);
    header.writeUInt32BE((nowMs * TICKS_PER_MS) >>> 0, 4);
    header.writeUInt32BE(this.ssrc, 8);
    return Buffer.concat(parts);
  }
}
