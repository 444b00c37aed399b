// A gzip file that holds its original name, as TS 26.346 L.2.3 demands and zlib does not write (RFC 1952 2.3).
import { gzipSync } from 'node:zlib';

const HEADER_BYTES = 10;
const FLAGS_AT = 3;
const FNAME = 0x08;

export function gzipNamed(content: Buffer, name: string): Buffer {
  const plain = gzipSync(content);
  plain[FLAGS_AT] |= FNAME;
  return Buffer.concat([
    plain.subarray(0, HEADER_BYTES),
    Buffer.from(`${name}\0`, 'latin1'),
    plain.subarray(HEADER_BYTES),
  ]);
}
