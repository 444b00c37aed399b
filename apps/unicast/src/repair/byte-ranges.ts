// The answer to a request for an object's bytes: all of them, or ranges (RFC 9110 14).
import { randomUUID } from 'node:crypto';
import { ProcedureError } from '@bmsc/adp';
import { Problem, quote } from '@bmsc/model';
import type { AiredObjectRow } from '@bmsc/store';
import type { Request } from 'express';
import { sectionOf, type Answer, type ByteRange } from './answer';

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
    throw new ProcedureError(`Range is ${quote(header)}, and must be like bytes=0-499,1000-1499`);
  }
  throw new Problem(416, `The Range lies outside the object's ${size} bytes.`, [], {
    'Content-Range': `bytes */${size}`,
  });
}

/** `asGzipFile` is for a path that ends in `.gz`: the gzip form is then the resource itself (TS 26.346 9.3.6.2). */
export function bytesAnswer(object: AiredObjectRow, ranges: ByteRange[] | undefined, asGzipFile: boolean): Answer {
  const size = object.oti.transferLength;
  const contentRange = ({ start, end }: ByteRange): string => `bytes ${start}-${end}/${size}`;
  const contentType = asGzipFile ? 'application/gzip' : object.contentType;
  const headers: Answer['headers'] = { 'Accept-Ranges': 'bytes', 'Content-Type': contentType };
  let parts: (Buffer | ByteRange)[] = ranges ?? [{ start: 0, end: size - 1 }];
  if (!ranges) {
    headers['Content-MD5'] = object.md5;
    // A part of a gzip stream has no such header, or HTTP clients would try to inflate it.
    if (object.contentEncoding && !asGzipFile) headers['Content-Encoding'] = object.contentEncoding;
  } else if (ranges.length === 1) headers['Content-Range'] = contentRange(ranges[0]);
  else {
    const boundary = randomUUID();
    headers['Content-Type'] = `multipart/byteranges; boundary=${boundary}`;
    const head = (range: ByteRange): Buffer =>
      Buffer.from(`--${boundary}\r\nContent-Type: ${contentType}\r\nContent-Range: ${contentRange(range)}\r\n\r\n`);
    parts = [
      ...ranges.flatMap((range) => [head(range), range, Buffer.from('\r\n')]),
      Buffer.from(`--${boundary}--\r\n`),
    ];
  }
  return { status: ranges ? 206 : 200, headers, sections: [sectionOf(object, parts)] };
}
