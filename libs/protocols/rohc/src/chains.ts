// The static and dynamic chains of IR and IR-DYN packets (RFC 3095 5.7.7 and 5.11.1), for one IP header and UDP.
import { type BitReader, type BitWriter, Unreadable } from './bits';
import { type Context, PROTOCOL_UDP } from './context';

/** Packet types (RFC 5795 5.2). The lowest bit of IR says that a dynamic chain follows. */
export const ADD_CID = 0xe0;
export const IR = 0xfc;
export const IR_DYN = 0xf8;

const UNIDIRECTIONAL = 1;
const RTP_EXTENSION = 0x10;

export function writeStatic(out: BitWriter, context: Context): void {
  const { header, addressesAt, udpAt, rtpAt } = context;
  out.write(header[0] >> 4, 4);
  if (context.isIpv4) out.write(0, 4);
  else out.write(header.readUInt32BE(0), 20); // the flow label
  out.write(PROTOCOL_UDP, 8);
  out.copy(header, addressesAt, udpAt + 4 - addressesAt);
  if (context.isRtp) out.copy(header, rtpAt + 8, 4);
}

export function readStatic(input: BitReader, context: Context): void {
  const { header } = context;
  const version = input.read(4);
  if (version !== 4 && version !== 6) throw new Unreadable(`IP version ${version}`);
  const flowLabel = input.read(version === 4 ? 4 : 20);
  header.fill(0).writeUInt32BE(version === 4 ? 0x45000000 : 0x60000000 + flowLabel);
  if (input.read(8) !== PROTOCOL_UDP) throw new Unreadable('a header other than UDP follows IP');
  header[version === 4 ? 9 : 6] = PROTOCOL_UDP;
  input.copy(header, context.addressesAt, context.udpAt + 4 - context.addressesAt);
  if (context.isRtp) input.copy(header, context.rtpAt + 8, 4);
}

export function writeDynamic(out: BitWriter, context: Context): void {
  const { header, rtpAt } = context;
  out.write(context.trafficClass, 8);
  out.write(context.ttl, 8);
  if (context.isIpv4) {
    out.copy(header, 4, 2);
    out.write((+context.dontFragment << 7) | (+context.randomId << 6) | (+context.networkOrder << 5), 8);
  }
  out.write(0, 8); // no extension headers
  out.write(context.checksum, 16);
  if (!context.isRtp) return out.write(context.sn, 16);
  // RX, which says that flags follow, has the place of RTP's X.
  out.write(header[rtpAt] | RTP_EXTENSION, 8);
  out.copy(header, rtpAt + 1, 7);
  out.write(0, 8); // no CSRCs
  out.write((header[rtpAt] & RTP_EXTENSION) | (UNIDIRECTIONAL << 2) | 1, 8);
  out.variable(context.tsStride);
}

export function readDynamic(input: BitReader, context: Context): void {
  const { header, udpAt, rtpAt } = context;
  context.trafficClass = input.read(8);
  context.ttl = input.read(8);
  if (context.isIpv4) {
    input.copy(header, 4, 2);
    context.dontFragment = input.flag();
    context.randomId = input.flag();
    context.networkOrder = input.flag();
    context.staticId = input.flag();
    input.read(4);
  }
  readEmptyList(input);
  input.copy(header, udpAt + 6, 2);
  context.hasChecksum = context.checksum !== 0;
  if (!context.isRtp) return void (context.sn = input.read(16));
  input.copy(header, rtpAt, 8);
  context.sn = header.readUInt16BE(rtpAt + 2);
  readEmptyList(input);
  const flags = header[rtpAt] & RTP_EXTENSION ? input.read(8) : 0;
  header[rtpAt] = (header[rtpAt] & ~RTP_EXTENSION) | (flags & RTP_EXTENSION);
  if (flags & 1) context.tsStride = input.variable();
  if (flags & 2) readNoTimeStride(input);
}

/** 5.8.6.1: the encoding type, whether a generation follows, the size of indexes, and the count. */
export function readEmptyList(input: BitReader): void {
  const first = input.read(8);
  if (first & 0b1100_1111) throw new Unreadable('list compression');
  if (first & 0b0010_0000) input.read(8);
}

/** Timer-based compression needs feedback first (RFC 4815 4.7). */
export function readNoTimeStride(input: BitReader): void {
  if (input.variable() !== 0) throw new Unreadable('timer-based compression');
}
