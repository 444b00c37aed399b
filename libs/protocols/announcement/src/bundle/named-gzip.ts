// A gzip file that holds its original name, as TS 26.346 L.2.3 demands and zlib does not write (RFC 1952 2.3).
import { gzipSync } from 'node:zlib';

const HEADER_BYTES = 10;
const FLAGS_AT = 3;
const FNAME = 0x08;

/** `start` is a gzip file without a name, or a first piece of one that holds its header. */
function withName(start: Buffer, name: string): Buffer {
  const header = Buffer.from(start.subarray(0, HEADER_BYTES));
  header[FLAGS_AT] |= FNAME;
  return Buffer.concat([header, Buffer.from(`${name}\0`, 'latin1'), start.subarray(HEADER_BYTES)]);
}

export const gzipNamed = (content: Buffer, name: string): Buffer => withName(gzipSync(content), name);

/** Puts the name into what a gzip stream gives, whose first piece has the whole header. */
export async function* gzipNamedStream(gzipped: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  let count = 0;
  for await (const piece of gzipped) yield count++ === 0 ? withName(piece, name) : piece;
}
