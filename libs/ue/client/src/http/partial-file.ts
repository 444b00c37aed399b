// Answers a partial-file-accept request with the parts of an unfinished file (TS 26.347 7.3).
import { randomUUID } from 'node:crypto';
import { type FileHandle, open } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { ReceivedObject } from '@bmsc/flute';
import type { PartialFile } from '@bmsc/receiver';

export const PARTIAL_TYPE = 'application/3gpp-partial';

interface Part {
  head: string;
  start: number;
  end: number;
}

/** A wildcard does not count: the client has to know the format. */
export function acceptsPartialFile(accept = ''): boolean {
  return accept
    .split(',')
    .some((entry) => entry.split(';')[0].trim().toLowerCase() === PARTIAL_TYPE && !/;\s*q=0(\.0*)?\s*$/i.test(entry));
}

/** A type from the network that a header cannot hold is replaced. */
export function headerType(contentType = ''): string {
  return /^[!-~][ -~]*$/.test(contentType) ? contentType : 'application/octet-stream';
}

/** The body has the form of multipart/byteranges. With no usable byte the answer is 416. */
export async function sendPartialFile(
  response: ServerResponse,
  { file, oti }: ReceivedObject,
  partial: PartialFile | undefined,
): Promise<void> {
  const type = headerType(file.contentType);
  const size = file.contentLength ?? oti?.transferLength ?? 0;
  // Pieces of a compressed object are no pieces of the file.
  const ranges = partial && !file.contentEncoding ? joined(partial.blocks) : [];
  if (!partial || ranges.length === 0) {
    return void response
      .writeHead(416, { 'Content-Type': type, 'Content-Range': `bytes */${size}`, 'Content-Length': 0 })
      .end();
  }
  const boundary = randomUUID();
  const parts = ranges.map(({ start, end }) => ({
    head: `--${boundary}\r\nContent-Type: ${type}\r\nContent-Range: bytes ${start}-${end}/${size}\r\n\r\n`,
    start,
    end,
  }));
  const tail = `--${boundary}--\r\n`;
  const handle = await open(partial.path);
  try {
    response.writeHead(200, {
      'Content-Type': `${PARTIAL_TYPE}; boundary=${boundary}`,
      'Content-Length': parts.reduce((sum, { head, start, end }) => sum + head.length + end - start + 3, tail.length),
    });
    await pipeline(body(handle, parts, tail), response);
  } finally {
    await handle.close();
  }
}

const READ_BYTES = 1 << 18;

async function* body(handle: FileHandle, parts: Part[], tail: string): AsyncGenerator<Buffer | string> {
  for (const { head, start, end } of parts) {
    yield head;
    for (let position = start; position <= end; position += READ_BYTES) {
      yield (await handle.read({ buffer: Buffer.alloc(Math.min(READ_BYTES, end + 1 - position)), position })).buffer;
    }
    yield '\r\n';
  }
  yield tail;
}

/** Both ends of a range are included. */
function joined(blocks: PartialFile['blocks']): { start: number; end: number }[] {
  const ranges: { start: number; end: number }[] = [];
  for (const { position, length } of blocks.toSorted((a, b) => a.position - b.position)) {
    const last = ranges.at(-1);
    if (last?.end === position - 1) last.end += length;
    else ranges.push({ start: position, end: position + length - 1 });
  }
  return ranges;
}
