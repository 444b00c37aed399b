// Streams the UDP datagrams of a capture file, whichever of the two formats it has.
import { createReadStream } from 'node:fs';
import { describeSystemError } from '@bmsc/udp';
import { ByteStream } from './byte-stream';
import { CaptureError, type Frame } from './frame';
import { IpReader, type UdpDatagram } from './ip-reader';
import { ipPacketOf, isKnownLink } from './link-layer';
import { isPcap, pcapFrames } from './pcap';
import { isPcapng, pcapngFrames } from './pcapng';

export interface CapturedDatagram extends UdpDatagram {
  /** Unix time on the capture's clock, with a fraction. */
  timeMs: number;
}

const CHUNK_BYTES = 256 << 10;
const GZIP_MAGIC = 0x1f8b;

/**
 * Frames that are not UDP are passed over. A fault in the file throws a CaptureError, after the datagrams that precede
 * it. A payload stays valid, but holds a chunk of the file in memory: copy the ones that are kept for long.
 */
export async function* readCapture(path: string): AsyncGenerator<CapturedDatagram> {
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  try {
    yield* datagramsOf(await framesOf(new ByteStream(file[Symbol.asyncIterator]())));
  } catch (error) {
    if (error instanceof CaptureError) throw new CaptureError(error.kind, `${path} ${error.message}.`);
    throw new Error(`Cannot read ${path}: ${describeSystemError(error)}.`, { cause: error });
  } finally {
    file.destroy();
  }
}

async function framesOf(stream: ByteStream): Promise<AsyncIterable<Frame>> {
  const start = await stream.peek(4);
  if (start.length === 4) {
    if (isPcap(start)) return pcapFrames(stream);
    if (isPcapng(start)) return pcapngFrames(stream);
    if (start.readUInt16BE() === GZIP_MAGIC) throw new CaptureError('not-a-capture', 'is compressed: gunzip it first');
  }
  throw new CaptureError('not-a-capture', start.length ? 'is not a pcap or pcapng capture' : 'is empty');
}

async function* datagramsOf(frames: AsyncIterable<Frame>): AsyncGenerator<CapturedDatagram> {
  const reader = new IpReader();
  let found = false;
  let unknownLink: number | undefined;
  for await (const { timeMs, linkType, bytes } of frames) {
    if (!isKnownLink(linkType)) unknownLink = linkType;
    const packet = ipPacketOf(linkType, bytes);
    const datagram = packet && reader.read(packet);
    if (!datagram) continue;
    found = true;
    yield { timeMs, ...datagram };
  }
  if (reader.snapped > 0) {
    const detail = `holds only the start of ${reader.snapped} UDP packets: capture with a larger snapshot length`;
    throw new CaptureError('truncated', detail);
  }
  if (!found && unknownLink !== undefined) {
    const known = 'Ethernet, raw IP, Linux cooked and loopback captures can be read';
    throw new CaptureError('unsupported', `has link type ${unknownLink}; ${known}`);
  }
}
