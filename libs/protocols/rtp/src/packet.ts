// The layout of RTP and RTCP packets (RFC 3550 5.1, 6.4).
//
//  RTP   |V=2|P|X| CC |M|  PT  |  sequence number  |  timestamp (4)  |  SSRC (4)  |  CSRCs, extension, payload
//  RTCP  |V=2|P| count |   PT  |  length in words  |  SSRC (4)  |  ...

export const RTP_HEADER_BYTES = 12;
export const RTCP_HEADER_BYTES = 8;
export const RTCP = { senderReport: 200, description: 202, bye: 203 };

const hasVersion2 = (packet: Buffer): boolean => packet[0] >> 6 === 2;

/** By its second byte, as RFC 5761 4 tells the two apart. */
export const isRtcp = (packet: Buffer): boolean =>
  packet.length >= RTCP_HEADER_BYTES && hasVersion2(packet) && packet[1] >= 192 && packet[1] <= 223;

/** Where the payload begins; undefined if this is no RTP packet. */
export function payloadOffset(packet: Buffer): number | undefined {
  if (packet.length < RTP_HEADER_BYTES || !hasVersion2(packet) || isRtcp(packet)) return undefined;
  let offset = RTP_HEADER_BYTES + 4 * (packet[0] & 0x0f);
  if (packet[0] & 0x10) offset += 4 + (offset + 4 <= packet.length ? 4 * packet.readUInt16BE(offset + 2) : 0);
  return offset <= packet.length ? offset : undefined;
}

/** The parts of a compound RTCP packet, up to the first that is damaged. */
export function rtcpParts(compound: Buffer): Buffer[] {
  const parts: Buffer[] = [];
  for (let rest = compound; isRtcp(rest);) {
    const length = 4 * (rest.readUInt16BE(2) + 1);
    if (length > rest.length) break;
    if (length >= RTCP_HEADER_BYTES) parts.push(rest.subarray(0, length));
    rest = rest.subarray(length);
  }
  return parts;
}

export const saysBye = (compound: Buffer): boolean => rtcpParts(compound).some((part) => part[1] === RTCP.bye);
