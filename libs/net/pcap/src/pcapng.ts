// The pcapng format: sections of blocks, each framed as type, length, body, length.
import type { ByteStream } from './byte-stream';
import { CaptureError, type Frame, LARGEST_RECORD_BYTES, viewOf } from './frame';

const SECTION_HEADER = 0x0a0d0d0a;
const INTERFACE_DESCRIPTION = 1;
const OBSOLETE_PACKET = 2;
const SIMPLE_PACKET = 3;
const ENHANCED_PACKET = 6;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const FRAMING_BYTES = 12;
const PACKET_HEADER_BYTES = 20;
const OPTION_TIME_RESOLUTION = 9;
const OPTION_TIME_OFFSET = 14;
const MOST_INTERFACES = 65536;
/** A `Date` reaches this far to either side of 1970. */
const LATEST_DATE_MS = 8.64e15;

interface CaptureInterface {
  linkType: number;
  ticksPerSecond: bigint;
  offsetSeconds: number;
}

export function isPcapng(start: Buffer): boolean {
  return start.readUInt32BE() === SECTION_HEADER;
}

export async function* pcapngFrames(stream: ByteStream): AsyncGenerator<Frame> {
  let little = true;
  let interfaces: CaptureInterface[] = [];
  let timeMs = 0;

  while (!(await stream.atEnd())) {
    const at = stream.position;
    const damaged = (how: string): Error => new CaptureError('damaged', `is damaged: the block at byte ${at} ${how}`);
    const start = await stream.peek(FRAMING_BYTES);
    if (start.length < FRAMING_BYTES) await stream.take(FRAMING_BYTES, 'the block');
    if (isPcapng(start)) {
      little = start.readUInt32LE(8) === BYTE_ORDER_MAGIC;
      interfaces = [];
    }
    const type = viewOf(start).getUint32(0, little);
    const length = viewOf(start).getUint32(4, little);
    if (length < FRAMING_BYTES || length % 4 || length > LARGEST_RECORD_BYTES) {
      throw damaged(`claims a length of ${length} bytes`);
    }
    const body = (await stream.take(length, 'the block')).subarray(8, -4);
    const view = viewOf(body);
    const need = (bytes: number): void => {
      if (body.length < bytes) throw damaged(`holds ${body.length} bytes where ${bytes} are needed`);
    };
    const interfaceAt = (index: number): CaptureInterface => {
      if (index >= interfaces.length) throw damaged(`names interface ${index}, which is not described`);
      return interfaces[index];
    };

    if (type === INTERFACE_DESCRIPTION) {
      need(8);
      if (interfaces.push(readInterface(view, little)) > MOST_INTERFACES) throw damaged('is one interface too many');
    } else if (type === ENHANCED_PACKET || type === OBSOLETE_PACKET) {
      need(PACKET_HEADER_BYTES);
      const from = interfaceAt(type === ENHANCED_PACKET ? view.getUint32(0, little) : view.getUint16(0, little));
      const ticks = (BigInt(view.getUint32(4, little)) << 32n) | BigInt(view.getUint32(8, little));
      const end = PACKET_HEADER_BYTES + view.getUint32(12, little);
      need(end);
      timeMs = Number((ticks * 1_000_000n) / from.ticksPerSecond) / 1000 + from.offsetSeconds * 1000;
      if (Math.abs(timeMs) > LATEST_DATE_MS) throw damaged(`has the time ${timeMs / 1000} s, which is no date`);
      yield { timeMs, linkType: from.linkType, bytes: body.subarray(PACKET_HEADER_BYTES, end) };
    } else if (type === SIMPLE_PACKET) {
      // It has no time of its own, and takes that of the packet before it.
      need(4);
      yield { timeMs, linkType: interfaceAt(0).linkType, bytes: body.subarray(4, 4 + view.getUint32(0, little)) };
    }
  }
}

function readInterface(body: DataView, little: boolean): CaptureInterface {
  const described = { linkType: body.getUint16(0, little), ticksPerSecond: 1_000_000n, offsetSeconds: 0 };
  for (let at = 8; at + 4 <= body.byteLength;) {
    const code = body.getUint16(at, little);
    const length = body.getUint16(at + 2, little);
    at += 4;
    if (at + length > body.byteLength) break;
    if (code === OPTION_TIME_RESOLUTION && length === 1) {
      const resolution = body.getUint8(at);
      described.ticksPerSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
    } else if (code === OPTION_TIME_OFFSET && length === 8) {
      described.offsetSeconds = Number(body.getBigInt64(at, little));
    }
    at += (length + 3) & ~3;
  }
  return described;
}
