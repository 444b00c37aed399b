// Joins fragments into a multipart/related document (RFC 2387, RFC 2557).
import { isAscii, isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import type { Fragment } from '../fragments/fragment';

export interface BundleFile {
  contentType: string;
  body: Buffer;
}

/** A file that is made as it is read. `pieces` may be called more than once. */
export interface PiecewiseFile {
  contentType: string;
  pieces(): Iterable<Buffer>;
}

/**
 * The first part is the root, and each part is a list of pieces. `hash` must cover all that a user wrote in them: no
 * part can then hold the boundary, as it would have to hold its own hash.
 */
export function writeMultipart(rootType: string, hash: string, parts: () => Iterable<Buffer[]>): PiecewiseFile {
  const boundary = `bmsc-${hash}`;
  const contentType = `multipart/related; boundary="${boundary}"; type="${rootType}"`;
  const delimiter = Buffer.from(`\r\n--${boundary}\r\n`);
  return {
    contentType,
    *pieces(): Generator<Buffer> {
      yield Buffer.from(`MIME-Version: 1.0\r\nContent-Type: ${contentType}\r\n`);
      for (const part of parts()) {
        yield delimiter;
        yield* part;
      }
      yield Buffer.from(`\r\n--${boundary}--\r\n`);
    },
  };
}

export function hashOf(pieces: (Buffer | string)[]): string {
  const hash = createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('hex').slice(0, 32);
}

/**
 * The location and the content type must be printable ASCII. Text goes as it is and the rest in base64: some
 * receivers fail on `binary`, and on any further header.
 */
export function encodePart({ location, contentType, body }: Fragment): Buffer {
  const isText = isUtf8(body) && !body.includes(0);
  const encoding = !isText ? 'base64' : isAscii(body) ? '7bit' : '8bit';
  const head = `Content-Type: ${contentType}\r\nContent-Transfer-Encoding: ${encoding}\r\nContent-Location: ${location}\r\n\r\n`;
  const content = isText ? body : Buffer.from(body.toString('base64').replace(/.{76}(?=.)/g, '$&\r\n'));
  return Buffer.concat([Buffer.from(head), content]);
}
