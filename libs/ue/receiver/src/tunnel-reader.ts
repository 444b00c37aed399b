// Takes the datagrams out of a tunnel: IP packets or ROHC packets in UDP, bare or behind a GTP-U header.
import { IpReader, type UdpDatagram } from '@bmsc/pcap';
import { LearningDecompressor, mayBeIr } from '@bmsc/rohc';
import { type Endpoint, formatEndpoint } from '@bmsc/udp';
import { LRUCache } from 'lru-cache';

/** Beyond this, the channel that has been silent longest is forgotten. */
const MAX_CHANNELS = 256;
/** Of one channel. Large CIDs would allow 16,384. */
const MAX_CONTEXTS = 1024;

/** TS 29.281 5.1: version 1 and protocol type GTP, then the flags of the optional fields. */
const GTP = { kindMask: 0xf0, kind: 0x30, optional: 0x07, extension: 0x04, gPdu: 0xff, bytes: 8, optionalBytes: 4 };
const ALC_VERSION = 1;

/** The kind of tunnel is told from the bytes, since ALC, IP and GTP-U begin differently. */
export class TunnelReader {
  /** A sender's socket, or a GTP-U tunnel of it, is one ROHC channel from its first IR packet on. */
  private readonly channels = new LRUCache<string, LearningDecompressor>({ max: MAX_CHANNELS });
  private readonly reader = new IpReader();

  /** Undefined for a datagram that is not of a tunnel, or holds no whole one. The payload may be a view of it. */
  read(datagram: Uint8Array, sender: Endpoint): UdpDatagram | undefined {
    if (datagram[0] >> 4 === ALC_VERSION && this.channels.size === 0) return undefined;
    const bytes = Buffer.from(datagram.buffer, datagram.byteOffset, datagram.length);
    const pdu = gtpContent(bytes);
    const packet = pdu ?? bytes;
    const isCompressed = this.channels.size > 0 || mayBeIr(packet);
    const key = isCompressed && `${formatEndpoint(sender)} ${pdu ? bytes.readUInt32BE(4) : ''}`;
    return this.reader.read((key && this.decompress(key, packet)) || packet);
  }

  private decompress(key: string, packet: Buffer): Buffer | undefined {
    const known = this.channels.get(key);
    if (known || !mayBeIr(packet)) return known?.decompress(packet);
    const channel = new LearningDecompressor(MAX_CONTEXTS);
    const restored = channel.decompress(packet);
    if (restored) this.channels.set(key, channel);
    return restored;
  }
}

function gtpContent(bytes: Buffer): Buffer | undefined {
  const isGPdu = bytes.length > GTP.bytes && (bytes[0] & GTP.kindMask) === GTP.kind && bytes[1] === GTP.gPdu;
  if (!isGPdu || bytes.readUInt16BE(2) !== bytes.length - GTP.bytes) return undefined;
  let at = GTP.bytes + (bytes[0] & GTP.optional ? GTP.optionalBytes : 0);
  // Each extension header begins with its length in words, and ends with the type of the next (5.2.1).
  while (bytes[0] & GTP.extension && bytes[at - 1] && bytes[at]) at += 4 * bytes[at];
  return bytes.subarray(at);
}
