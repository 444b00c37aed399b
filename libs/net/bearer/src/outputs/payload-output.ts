// Sends UDP payloads to ports other than the flow's, or takes them out of whole IP packets first.
import { PROTOCOL_UDP } from '@bmsc/pcap';
import { IPV6_HEADER_BYTES, UDP_HEADER_BYTES } from '@bmsc/udp';
import { Batch, BATCH_PACKETS, type Output } from './output';

/** The "more fragments" flag and the fragment offset. */
const IPV4_FRAGMENTED = 0x3fff;

/** The offset of the UDP header in an IP packet, or -1 if it is not one whole UDP datagram. */
function udpOffset(bytes: Buffer, at: number, length: number): number {
  const isIpv4 = bytes[at] >> 4 === 4;
  const offset = isIpv4 ? (bytes[at] & 0xf) * 4 : IPV6_HEADER_BYTES;
  if (length < Math.max(offset + UDP_HEADER_BYTES, 20) || bytes[at + (isIpv4 ? 9 : 6)] !== PROTOCOL_UDP) return -1;
  return isIpv4 && bytes.readUInt16BE(at + 6) & IPV4_FRAGMENTED ? -1 : offset;
}

/** A socket cannot send what is not UDP, nor to a port that does not exist; such packets are passed over. */
export class PayloadOutput implements Output {
  private readonly payloads = new Batch();
  /** The place of each payload in the batch that it came from. */
  private readonly places = new Uint8Array(BATCH_PACKETS);

  constructor(
    private readonly socket: Output,
    private readonly portShift: number,
    private readonly wholePackets: boolean,
  ) {}

  async send({ bytes, offsets, lengths, ports, count }: Batch): Promise<number> {
    const { payloads, places, wholePackets } = this;
    payloads.bytes = bytes;
    payloads.count = 0;
    for (let index = 0; index < count; index++) {
      const udp = wholePackets ? udpOffset(bytes, offsets[index], lengths[index]) : 0;
      if (udp < 0) continue;
      const port = (wholePackets ? bytes.readUInt16BE(offsets[index] + udp + 2) : ports[index]) + this.portShift;
      if (port < 1 || port > 0xffff) continue;
      const headerBytes = wholePackets ? udp + UDP_HEADER_BYTES : 0;
      places[payloads.count] = index;
      payloads.add(offsets[index] + headerBytes, lengths[index] - headerBytes, port);
    }
    const sent = payloads.count > 0 ? await this.socket.send(payloads) : 0;
    return sent === payloads.count ? count : places[sent];
  }

  close(): Promise<void> {
    return this.socket.close();
  }
}
