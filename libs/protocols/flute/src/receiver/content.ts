// Turns a transferred object into its file: undoes the content encoding, and checks the length and the digest.
import { createHash, type Hash } from 'node:crypto';
import { createGunzip } from 'node:zlib';
import type { FdtFile } from '../fdt/fdt';
import { reasonOf } from '../reason';

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** How far a file may expand when its description has no Content-Length. */
const MAX_UNDECLARED_BYTES = 2 ** 30;

export function checkContentEncoding(contentEncoding: string | undefined): void {
  if (contentEncoding === undefined || contentEncoding === 'gzip' || contentEncoding === 'x-gzip') return;
  throw new Error(`its Content-Encoding is "${contentEncoding}", and MBMS allows only gzip`);
}

/** The start of an object, hashed while its blocks come in order, so that it need not be read again. */
export class HashedHead {
  readonly hash = createHash('md5');
  length = 0;

  offer(position: number, block: Uint8Array): void {
    if (position !== this.length) return;
    this.hash.update(block);
    this.length += block.length;
  }
}

async function* hashed(chunks: Chunks, hash: Hash): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    hash.update(chunk);
    yield chunk;
  }
}

async function* gunzipped(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const gunzip = createGunzip({ chunkSize: 256 << 10 });
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) {
      if (gunzip.destroyed) return;
      await new Promise((taken) => gunzip.write(chunk, taken));
    }
    gunzip.end();
  };
  feed().catch((error: Error) => gunzip.destroy(error));
  try {
    yield* gunzip;
  } catch (error) {
    throw new Error(`it cannot be decompressed: ${reasonOf(error)}`, { cause: error });
  }
}

/**
 * Takes the transferred bytes in order, and yields the file's. They can be trusted only when it has ended without a
 * throw. Senders differ on whether Content-MD5 covers the encoded bytes or the file, so either is accepted.
 */
export function decodeContent(
  file: FdtFile,
  transferred: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  return decodeRest(file, transferred);
}

/** `decodeContent` for the bytes that follow a `head`, which only a file without an encoding may have. */
export async function* decodeRest(
  file: FdtFile,
  transferred: Chunks,
  head = new HashedHead(),
): AsyncGenerator<Uint8Array> {
  const { contentEncoding, contentLength, contentMd5 } = file;
  checkContentEncoding(contentEncoding);
  const hashes = [head.hash];
  let chunks = hashed(transferred, hashes[0]);
  if (contentEncoding) {
    hashes.push(createHash('md5'));
    chunks = hashed(gunzipped(chunks), hashes[1]);
  }
  const limit = contentEncoding ? (contentLength ?? MAX_UNDECLARED_BYTES) : Infinity;
  let { length } = head;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > limit) throw new Error(`it expands beyond ${limit} bytes, which its Content-Length does not allow`);
    yield chunk;
  }
  if (length !== (contentLength ?? length)) {
    throw new Error(`it has ${length} bytes, but its Content-Length is ${contentLength}`);
  }
  const digests = hashes.map((hash) => hash.digest());
  if (contentMd5 !== undefined && !digests.some((digest) => digest.equals(Buffer.from(contentMd5, 'base64')))) {
    throw new Error(`its MD5 is ${digests[0].toString('base64')}, but its Content-MD5 is ${contentMd5}`);
  }
}
