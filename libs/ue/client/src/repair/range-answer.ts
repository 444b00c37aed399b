// Reads the parts of a web server's answer to a request for byte ranges (RFC 9110 14.4, 14.6), or for a whole file.
import { decodeBody, splitMultipart } from '@bmsc/announcement';
import { essenceOf, parseMediaType } from '@bmsc/xml';
import type { Answer } from '../procedures/unicast';

export const PART_HEADER_BYTES = 1024;
const CONTENT_RANGE = /bytes (\d+)-(\d+)\/(\d+|\*)/i;

export interface Part {
  start: number;
  bytes: Buffer;
}

export function checkLength(length: number, transferLength: number): void {
  if (length !== transferLength) throw new Error(`its file has ${length} bytes, and the one on air ${transferLength}`);
}

/** Each part of `multipart/byteranges` states its length, so the boundary is not needed. */
export function readParts({ headers, body }: Answer, transferLength: number): Part[] {
  const partAt = (offset: number, contentRange: string): Part => {
    const [, first, last, total] = CONTENT_RANGE.exec(contentRange) ?? [];
    if (!first || +last < +first) throw new Error('a part of its answer has no valid Content-Range');
    if (total !== '*') checkLength(+total, transferLength);
    return { start: +first, bytes: body.subarray(offset, offset + +last - +first + 1) };
  };
  if (headers['content-range']) return [partAt(0, headers['content-range'])];
  const parts: Part[] = [];
  for (let at = 0; ;) {
    const head = /^content-range:(.*)[^]*?\r\n\r\n/im.exec(body.toString('latin1', at, at + PART_HEADER_BYTES));
    if (!head) return parts;
    at += head.index + head[0].length;
    parts.push(partAt(at, head[1]));
    at += parts[parts.length - 1].bytes.length;
  }
}

export const holdsFiles = ({ headers }: Pick<Answer, 'headers'>): boolean =>
  essenceOf(headers['content-type'] ?? '') === 'multipart/related';

/** Of an answer with complete files (TS 26.346 9.3.7.4). A lone part is the file, however its location is spelled. */
export function readFilePart({ headers, body }: Answer, location: string): Buffer {
  const boundary = parseMediaType(headers['content-type'])?.params.get('boundary');
  if (!boundary) throw new Error('its multipart answer names no boundary');
  const { parts } = splitMultipart(body.toString('latin1'), boundary);
  const part = parts.length === 1 ? parts[0] : parts.find((one) => one.headers.get('content-location') === location);
  if (!part) throw new Error(`no part of its answer has the Content-Location ${location}`);
  return decodeBody(part);
}
