// The classic pcap format: a 24-byte file header, then a 16-byte header before each frame.
import type { ByteStream } from './byte-stream';
import { CaptureError, type Frame, LARGEST_RECORD_BYTES, viewOf } from './frame';

export const PCAP_MAGIC_MICROSECONDS = 0xa1b2c3d4;
const PCAP_MAGIC_NANOSECONDS = 0xa1b23c4d;
export const PCAP_FILE_HEADER_BYTES = 24;
export const PCAP_RECORD_HEADER_BYTES = 16;

const isMagic = (word: number): boolean => word === PCAP_MAGIC_MICROSECONDS || word === PCAP_MAGIC_NANOSECONDS;

export function isPcap(start: Buffer): boolean {
  return isMagic(start.readUInt32LE()) || isMagic(start.readUInt32BE());
}

export async function* pcapFrames(stream: ByteStream): AsyncGenerator<Frame> {
  const header = viewOf(await stream.take(PCAP_FILE_HEADER_BYTES, 'the file header'));
  const little = isMagic(header.getUint32(0, true));
  const ticksPerMs = header.getUint32(0, little) === PCAP_MAGIC_NANOSECONDS ? 1e6 : 1e3;
  // The upper bits say whether frames end in a check sequence.
  const linkType = header.getUint32(20, little) & 0xffff;

  for (let number = 1; !(await stream.atEnd()); number++) {
    const record = viewOf(await stream.take(PCAP_RECORD_HEADER_BYTES, `the header of packet ${number}`));
    const length = record.getUint32(8, little);
    if (length > LARGEST_RECORD_BYTES) {
      throw new CaptureError('damaged', `is damaged: packet ${number} claims a length of ${length} bytes`);
    }
    const timeMs = record.getUint32(0, little) * 1000 + record.getUint32(4, little) / ticksPerMs;
    yield { timeMs, linkType, bytes: await stream.take(length, `packet ${number}`) };
  }
}
