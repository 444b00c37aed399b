// Frames IP packets as the records of a classic pcap of Ethernet, the form that every tool reads and can replay.
import { addressBytes, isMulticast } from '@bmsc/udp';
import { ETHERNET_HEADER_BYTES, ETHERTYPE_IPV4, ETHERTYPE_IPV6, LINKTYPE_ETHERNET } from './link-layer';
import { PCAP_FILE_HEADER_BYTES, PCAP_MAGIC_MICROSECONDS, PCAP_RECORD_HEADER_BYTES } from './pcap';

const SNAPSHOT_BYTES = 262_144;
/** Locally administered addresses. */
const SENDER_MAC = [2, 0, 0, 0, 0, 1];
const UNICAST_MAC = [2, 0, 0, 0, 0, 2];

export const RECORD_FRAMING_BYTES = PCAP_RECORD_HEADER_BYTES + ETHERNET_HEADER_BYTES;

export const PCAP_FILE_HEADER = Buffer.alloc(PCAP_FILE_HEADER_BYTES);
PCAP_FILE_HEADER.writeUInt32LE(PCAP_MAGIC_MICROSECONDS, 0);
PCAP_FILE_HEADER.writeUInt16LE(2, 4); // version 2.4
PCAP_FILE_HEADER.writeUInt16LE(4, 6);
PCAP_FILE_HEADER.writeUInt32LE(SNAPSHOT_BYTES, 16);
PCAP_FILE_HEADER.writeUInt32LE(LINKTYPE_ETHERNET, 20);

export class RecordFramer {
  private readonly ethernet: Buffer;

  /** A group maps to its MAC address by RFC 1112 6.4 or RFC 2464 7. */
  constructor(destination: string) {
    const ip = addressBytes(destination);
    const groupMac =
      ip.length === 4 ? [0x01, 0x00, 0x5e, ip[1] & 0x7f, ip[2], ip[3]] : [0x33, 0x33, ...ip.subarray(12)];
    this.ethernet = Buffer.from([...(isMulticast(destination) ? groupMac : UNICAST_MAC), ...SENDER_MAC, 0, 0]);
    this.ethernet.writeUInt16BE(ip.length === 4 ? ETHERTYPE_IPV4 : ETHERTYPE_IPV6, 12);
  }

  /** The packet lies at `at + RECORD_FRAMING_BYTES`. */
  write(target: Buffer, at: number, packetLength: number, timeMs: number): void {
    const microseconds = Math.round(timeMs * 1000);
    target.writeUInt32LE(Math.floor(microseconds / 1e6), at);
    target.writeUInt32LE(microseconds % 1e6, at + 4);
    target.writeUInt32LE(ETHERNET_HEADER_BYTES + packetLength, at + 8);
    target.writeUInt32LE(ETHERNET_HEADER_BYTES + packetLength, at + 12);
    target.set(this.ethernet, at + PCAP_RECORD_HEADER_BYTES);
  }
}
