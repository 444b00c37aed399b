// Cuts a packet of the IP writer in two (RFC 791 3.2, RFC 8200 4.5), where it is a little too long for its way.
import { randomInt } from 'node:crypto';
import { IPV4_HEADER_BYTES, IPV6_HEADER_BYTES } from '@bmsc/udp';
import { IPV4_MORE_FRAGMENTS, IPV6_FRAGMENT, PROTOCOL_UDP } from './ip-reader';
import { checksum, sumWords } from './ip-writer';

const FRAGMENT_HEADER_BYTES = 8;

/** Shared by all flows, because those of one group must not use an identification twice. */
let identification = randomInt(2 ** 32);

export class IpFragments {
  private readonly packet: Buffer;
  private length = 0;
  private id = 0;

  /** It takes packets of up to twice `limitBytes`, less the headers of the second fragment. */
  constructor(private readonly limitBytes: number) {
    this.packet = Buffer.alloc(2 * limitBytes);
  }

  /** Keeps a copy of the packet, so the fragments may be written over it. */
  take(bytes: Buffer, at: number, length: number): void {
    this.length = bytes.copy(this.packet, 0, at, at + length);
    this.id = identification = (identification + 1) >>> 0;
  }

  /** Returns the fragment's length. */
  write(isFirst: boolean, target: Buffer, at: number): number {
    const { packet } = this;
    const isIpv4 = packet[0] >> 4 === 4;
    const ipBytes = isIpv4 ? IPV4_HEADER_BYTES : IPV6_HEADER_BYTES;
    const headerBytes = isIpv4 ? ipBytes : ipBytes + FRAGMENT_HEADER_BYTES;
    const cut = (this.limitBytes - headerBytes) & ~7;
    const offset = isFirst ? 0 : cut;
    packet.copy(target, at, 0, ipBytes);
    const length =
      headerBytes + packet.copy(target, at + headerBytes, ipBytes + offset, isFirst ? ipBytes + cut : this.length);
    if (isIpv4) {
      target.writeUInt16BE(length, at + 2);
      target.writeUInt16BE(this.id & 0xffff, at + 4);
      target.writeUInt16BE(isFirst ? IPV4_MORE_FRAGMENTS : offset / 8, at + 6);
      target.writeUInt16BE(0, at + 10);
      target.writeUInt16BE(checksum(sumWords(target, at, at + ipBytes)), at + 10);
    } else {
      target.writeUInt16BE(length - ipBytes, at + 4);
      target[at + 6] = IPV6_FRAGMENT;
      target.writeUInt16BE(PROTOCOL_UDP << 8, at + ipBytes);
      target.writeUInt16BE(offset | Number(isFirst), at + ipBytes + 2);
      target.writeUInt32BE(this.id, at + ipBytes + 4);
    }
    return length;
  }
}
