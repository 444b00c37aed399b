// Checks a packet of a Forward-only session: a whole UDP datagram in IPv4 or IPv6, addressed to the session's group.
import { addressBytes, addressFromBytes } from '@bmsc/udp';

const UDP = 17;
const UDP_HEADER_BYTES = 8;
const IPV4_FRAGMENT_BITS = 0x3fff;

export class IpCheck {
  /** Why the last packet was refused. */
  fault = '';
  private readonly bytes?: Buffer;

  /** Without a group, any multicast address of either family passes. */
  constructor(private readonly group?: string) {
    if (group) this.bytes = addressBytes(group);
  }

  passes(packet: Buffer): boolean {
    const { bytes } = this;
    const isIpv4 = bytes ? bytes.length === 4 : packet[0] >> 4 !== 6;
    const version = isIpv4 ? 4 : 6;
    const udpAt = isIpv4 ? (packet[0] & 0xf) * 4 : 40;
    if (packet[0] >> 4 !== version || udpAt < 20 || packet.length < udpAt + UDP_HEADER_BYTES) {
      return this.refuse(`is not an IPv${version} packet; to send UDP payloads, use the Proxy mode`);
    }
    const to = isIpv4 ? 16 : 24;
    const end = isIpv4 ? 20 : 40;
    const isMulticast = isIpv4 ? packet[to] >> 4 === 0xe : packet[to] === 0xff;
    if (bytes ? bytes.compare(packet, to, end) !== 0 : !isMulticast) {
      const why = bytes ? `and the session's group is ${this.group}` : 'which is no multicast group';
      return this.refuse(`is addressed to ${addressFromBytes(packet.subarray(to, end))}, ${why}`);
    }
    if (packet[isIpv4 ? 9 : 6] !== UDP || (isIpv4 && packet.readUInt16BE(6) & IPV4_FRAGMENT_BITS)) {
      return this.refuse('is a fragment, or has no UDP header behind its IP header');
    }
    const length = isIpv4 ? packet.readUInt16BE(2) : udpAt + packet.readUInt16BE(4);
    if (length !== packet.length || packet.readUInt16BE(udpAt + 4) !== length - udpAt) {
      return this.refuse(`has ${packet.length} bytes, which its IP or UDP header contradicts`);
    }
    return packet.readUInt16BE(udpAt + 2) !== 0 || this.refuse('is addressed to port 0');
  }

  private refuse(fault: string): false {
    this.fault = `A packet ${fault}.`;
    return false;
  }
}
