// Writes the IPv4 (RFC 791) or IPv6 (RFC 8200) header and the UDP header (RFC 768) before a payload.
import { addressBytes, type Endpoint, ipOverheadBytes, UDP_HEADER_BYTES } from '@bmsc/udp';
import { PROTOCOL_UDP } from './ip-reader';

export interface IpFlow {
  source: Endpoint;
  destination: Endpoint;
  ttl: number;
  dscp: number;
}

const IPV4_DONT_FRAGMENT = 0x4000;

export class IpWriter {
  /** Both headers, with their lengths and checksums zero. */
  private readonly template: Buffer;
  private readonly isIpv4: boolean;
  /** The addresses and the protocol, as the UDP checksum's pseudo-header counts them. */
  private readonly pseudoSum: number;

  constructor({ source, destination, ttl, dscp }: IpFlow) {
    const addresses = Buffer.concat([addressBytes(source.address), addressBytes(destination.address)]);
    const header = Buffer.alloc(ipOverheadBytes(destination.address));
    const udpAt = header.length - UDP_HEADER_BYTES;
    this.isIpv4 = addresses.length === 8;
    if (this.isIpv4) {
      header.set([0x45, dscp << 2]);
      header.writeUInt16BE(IPV4_DONT_FRAGMENT, 6);
      header.set([ttl, PROTOCOL_UDP], 8);
    } else {
      header.writeUInt16BE(0x6000 | (dscp << 6));
      header.set([PROTOCOL_UDP, ttl], 6);
    }
    addresses.copy(header, udpAt - addresses.length);
    header.writeUInt16BE(source.port, udpAt);
    header.writeUInt16BE(destination.port, udpAt + 2);
    this.template = header;
    this.pseudoSum = sumWords(addresses, 0, addresses.length) + PROTOCOL_UDP;
  }

  get headerBytes(): number {
    return this.template.length;
  }

  /** The payload must already lie at `at + headerBytes`. */
  write(target: Buffer, at: number, payloadLength: number, destinationPort?: number): void {
    const udpAt = at + this.headerBytes - UDP_HEADER_BYTES;
    const udpLength = UDP_HEADER_BYTES + payloadLength;
    target.set(this.template, at);
    if (destinationPort !== undefined) target.writeUInt16BE(destinationPort, udpAt + 2);
    if (this.isIpv4) {
      target.writeUInt16BE(this.headerBytes + payloadLength, at + 2);
      target.writeUInt16BE(checksum(sumWords(target, at, udpAt)), at + 10);
    } else {
      target.writeUInt16BE(udpLength, at + 4);
    }
    target.writeUInt16BE(udpLength, udpAt + 4);
    // Zero would mean that there is no checksum.
    const udpChecksum = checksum(this.pseudoSum + udpLength + sumWords(target, udpAt, udpAt + udpLength)) || 0xffff;
    target.writeUInt16BE(udpChecksum, udpAt + 6);
  }
}

export function sumWords(bytes: Buffer, start: number, end: number): number {
  let high = 0;
  let low = 0;
  let at = start;
  for (; at + 1 < end; at += 2) {
    high += bytes[at];
    low += bytes[at + 1];
  }
  return (at < end ? high + bytes[at] : high) * 256 + low;
}

/** RFC 1071: the complement of the sum with its carries folded in. */
export function checksum(sum: number): number {
  return 0xffff - (sum % 0xffff || 0xffff);
}
