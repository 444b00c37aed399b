// Takes UDP datagrams out of IPv4 (RFC 791) and IPv6 (RFC 8200) packets, putting fragments together.
import { addressFromBytes, type Endpoint, IPV4_HEADER_BYTES, IPV6_HEADER_BYTES, UDP_HEADER_BYTES } from '@bmsc/udp';
import { type Fragment, Reassembler } from './reassembler';

export const PROTOCOL_UDP = 17;
export const IPV6_FRAGMENT = 44;
/** Hop-by-hop options, routing, destination options. */
const IPV6_SKIPPED_HEADERS = [0, 43, 60];
export const IPV4_MORE_FRAGMENTS = 0x2000;
const IPV4_FRAGMENT_OFFSET = 0x1fff;

export interface UdpDatagram {
  source: Endpoint;
  destination: Endpoint;
  payload: Buffer;
}

interface IpContent {
  source: Buffer;
  destination: Buffer;
  /** Where the UDP bytes, or a fragment of them, start and end in the packet. */
  start: number;
  end: number;
  fragment?: Fragment & { id: number };
}

export class IpReader {
  /** UDP packets of which the capture kept only the start. */
  snapped = 0;
  private readonly reassembler = new Reassembler();

  read(packet: Buffer): UdpDatagram | undefined {
    const version = packet[0] >> 4;
    const content = version === 4 ? readIpv4(packet) : version === 6 ? readIpv6(packet) : undefined;
    if (!content) return undefined;
    if (content.end > packet.length) {
      this.snapped++;
      return undefined;
    }
    const from = addressFromBytes(content.source);
    const to = addressFromBytes(content.destination);
    const { fragment } = content;
    const piece = packet.subarray(content.start, content.end);
    const udp = fragment ? this.reassembler.add(`${from} ${to} ${fragment.id}`, fragment, piece) : piece;
    if (!udp || udp.length < UDP_HEADER_BYTES) return undefined;
    const length = udp.readUInt16BE(4);
    if (length < UDP_HEADER_BYTES || length > udp.length) return undefined;
    return {
      source: { address: from, port: udp.readUInt16BE(0) },
      destination: { address: to, port: udp.readUInt16BE(2) },
      payload: udp.subarray(UDP_HEADER_BYTES, length),
    };
  }
}

function readIpv4(packet: Buffer): IpContent | undefined {
  if (packet.length < IPV4_HEADER_BYTES || packet[9] !== PROTOCOL_UDP) return undefined;
  const flags = packet.readUInt16BE(6);
  const offset = (flags & IPV4_FRAGMENT_OFFSET) * 8;
  const more = (flags & IPV4_MORE_FRAGMENTS) !== 0;
  return {
    source: packet.subarray(12, 16),
    destination: packet.subarray(16, 20),
    start: (packet[0] & 0xf) * 4,
    end: packet.readUInt16BE(2),
    fragment: more || offset ? { id: packet.readUInt16BE(4), offset, more } : undefined,
  };
}

function readIpv6(packet: Buffer): IpContent | undefined {
  if (packet.length < IPV6_HEADER_BYTES) return undefined;
  let next = packet[6];
  let start = IPV6_HEADER_BYTES;
  let fragment: IpContent['fragment'];
  while (IPV6_SKIPPED_HEADERS.includes(next) && start + 8 <= packet.length) {
    next = packet[start];
    start += (packet[start + 1] + 1) * 8;
  }
  if (next === IPV6_FRAGMENT && start + 8 <= packet.length) {
    const field = packet.readUInt16BE(start + 2);
    fragment = { id: packet.readUInt32BE(start + 4), offset: field & ~7, more: (field & 1) !== 0 };
    next = packet[start];
    start += 8;
  }
  if (next !== PROTOCOL_UDP) return undefined;
  const end = IPV6_HEADER_BYTES + packet.readUInt16BE(4);
  return { source: packet.subarray(8, 24), destination: packet.subarray(24, 40), start, end, fragment };
}
