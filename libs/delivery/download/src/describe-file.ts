// Works out what an FDT says about a file, in one streamed pass over it.
import { createHash } from 'node:crypto';
import { closeSync, createReadStream, createWriteStream, openSync, readSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import type { ObjectDescription } from '@bmsc/flute';
import { describeSystemError } from '@bmsc/udp';
import { lookup } from 'mime-types';

export interface DescribedFile extends Omit<ObjectDescription, 'toi' | 'contentLocation'> {
  /** The file whose bytes go on air: the original, or its gzip copy. */
  path: string;
  contentMd5: string;
}

const CHUNK_BYTES = 256 << 10;
const CHUNKS_A_TURN = 16;

/** The media type that a file's name suggests. */
export function contentTypeOf(name: string): string {
  return lookup(extname(name)) || 'application/octet-stream';
}

/** With `gzipTo`, a compressed copy is written there and described in place of the file. The caller removes it. */
export async function describeFile(
  path: string,
  { gzipTo, signal }: { gzipTo?: string; signal?: AbortSignal } = {},
): Promise<DescribedFile> {
  const md5 = createHash('md5');
  let transferLength = 0;
  const measure = (chunk: Buffer): Buffer => {
    md5.update(chunk);
    transferLength += chunk.length;
    return chunk;
  };
  try {
    const stats = await stat(path);
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a directory' : 'it is not a regular file');
    let contentLength: number;
    if (gzipTo === undefined) {
      await readThrough(path, stats.size, measure, signal);
      contentLength = transferLength;
    } else {
      const file = createReadStream(path, { highWaterMark: CHUNK_BYTES, signal });
      const measured = async function* (chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
        for await (const chunk of chunks) yield measure(chunk);
      };
      await pipeline(file, createGzip(), measured, createWriteStream(gzipTo));
      contentLength = file.bytesRead;
    }
    return {
      path: gzipTo ?? path,
      contentType: contentTypeOf(path),
      contentLength,
      transferLength,
      ...(gzipTo !== undefined && { contentEncoding: 'gzip' }),
      contentMd5: md5.digest('base64'),
    };
  } catch (error) {
    signal?.throwIfAborted();
    const action = gzipTo === undefined ? 'read' : 'compress';
    throw new Error(`Cannot ${action} ${path}: ${describeSystemError(error)}.`, { cause: error });
  }
}

/**
 * All chunks lie in one buffer, which this thread fills, so that it stays in this core's cache. A stream's fresh
 * buffers cost half as much again as the MD5, to clear and to collect.
 */
async function readThrough(
  path: string,
  size: number,
  take: (chunk: Buffer) => void,
  signal?: AbortSignal,
): Promise<void> {
  const buffer = Buffer.allocUnsafe(Math.min(size || Buffer.poolSize, CHUNK_BYTES));
  const fd = openSync(path, 'r');
  try {
    for (let chunks = 1; ; chunks++) {
      if (chunks % CHUNKS_A_TURN === 0) await nextTurn();
      signal?.throwIfAborted();
      const bytesRead = readSync(fd, buffer);
      if (bytesRead === 0) return;
      take(buffer.subarray(0, bytesRead));
    }
  } finally {
    closeSync(fd);
  }
}
