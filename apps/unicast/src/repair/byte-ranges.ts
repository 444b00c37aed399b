// The answer to a request for an object's bytes: all of them, or ranges (RFC 9110 14).
import { randomUUID } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { Problem, quote } from '@bmsc/model';
import type { AiredObjectRow } from '@bmsc/store';
import type { Request } from 'express';
import { Refusal } from './refusal';

const CHUNK_BYTES = 32 * 1024;

export interface Answer {
  status: number;
  headers: Record<string, string>;
  bytes: number;
  /** How many, in an answer of symbols. */
  symbols?: number;
  body(file: FileHandle): AsyncGenerator<Uint8Array>;
}

/** Both ends belong to it. */
interface ByteRange {
  start: number;
  end: number;
}

/** The strong entity tags of a header. Undefined when it sets no condition. */
export function tagsOf(header: string | undefined): string[] | undefined {
  if (header === undefined || header.trim() === '*') return undefined;
  return (header.match(/(W\/)?"[^"]*"|[^\s,]+/g) ?? []).flatMap((tag) =>
    tag.startsWith('W/') ? [] : tag.replaceAll('"', ''),
  );
}

/** Overlapping ranges are joined, so an answer is never much larger than the object. */
export function rangesOf(request: Request, size: number): ByteRange[] | undefined {
  const header = request.get('Range');
  if (header === undefined || /^(?!bytes=)\w+=/i.test(header)) return undefined;
  const ranges = request.range(size, { combine: true });
  if (Array.isArray(ranges)) return ranges;
  if (!/^bytes=(\s*(\d+-\d*|-\d+)\s*(,|$))+$/i.test(header)) {
    throw new Refusal(`Range is ${quote(header)}, and must be like bytes=0-499,1000-1499`);
  }
  throw new Problem(416, `The Range lies outside the object's ${size} bytes.`, [], {
    'Content-Range': `bytes */${size}`,
  });
}

export function bytesAnswer(object: AiredObjectRow, ranges: ByteRange[] | undefined): Answer {
  const size = object.oti.transferLength;
  const contentRange = ({ start, end }: ByteRange): string => `bytes ${start}-${end}/${size}`;
  const headers: Answer['headers'] = { 'Accept-Ranges': 'bytes', 'Content-Type': object.contentType };
  let parts: (Buffer | ByteRange)[] = ranges ?? [{ start: 0, end: size - 1 }];
  if (!ranges) {
    headers['Content-MD5'] = object.md5;
    // A part of a gzip stream has no such header, or HTTP clients would try to inflate it.
    if (object.contentEncoding) headers['Content-Encoding'] = object.contentEncoding;
  } else if (ranges.length === 1) headers['Content-Range'] = contentRange(ranges[0]);
  else {
    const boundary = randomUUID();
    headers['Content-Type'] = `multipart/byteranges; boundary=${boundary}`;
    const head = (range: ByteRange): Buffer =>
      Buffer.from(
        `--${boundary}\r\nContent-Type: ${object.contentType}\r\nContent-Range: ${contentRange(range)}\r\n\r\n`,
      );
    parts = [
      ...ranges.flatMap((range) => [head(range), range, Buffer.from('\r\n')]),
      Buffer.from(`--${boundary}--\r\n`),
    ];
  }
  const bytes = parts.reduce((sum, part) => sum + (Buffer.isBuffer(part) ? part.length : part.end + 1 - part.start), 0);
  return { status: ranges ? 206 : 200, headers, bytes, body: (file) => readParts(file, parts) };
}

async function* readParts(file: FileHandle, parts: (Buffer | ByteRange)[]): AsyncGenerator<Uint8Array> {
  for (const part of parts) {
    if (Buffer.isBuffer(part)) {
      yield part;
      continue;
    }
    for (let position = part.start; position <= part.end; position += CHUNK_BYTES) {
      const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, part.end + 1 - position));
      const { bytesRead } = await file.read({ buffer, position });
      if (bytesRead < buffer.length) throw new Error('An object in the spool is cut short.');
      yield buffer;
    }
  }
}
