// Reads the bodies of requests and responses.
import type { IncomingMessage } from 'node:http';
import { Transform, type Readable } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { parseJson, Problem, quote } from '@bmsc/model';
import { describeError } from '@bmsc/runtime';
import { createParamDecorator, type ExecutionContext, type PipeTransform } from '@nestjs/common';
import { holdBytes } from './limits/body-memory';

/** Room for a list of 10,000 files with long URLs. */
const MAX_DOCUMENT_BYTES = 16 * 2 ** 20;

/** Blocks that decode to nothing cost time, which no limit on the decoded size bounds. */
const MAX_COMPRESSED_BYTES = 2 * 2 ** 20;

/** A Brotli decoder keeps up to this much of its output. */
const BROTLI_WINDOW_BYTES = 16 * 2 ** 20;

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

async function* holdingWindow(message: IncomingMessage, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    if (size < BROTLI_WINDOW_BYTES) holdBytes(message, chunk.length);
    size += chunk.length;
    yield chunk;
  }
}

function upTo(maxBytes: number): Transform {
  let size = 0;
  return new Transform({
    transform(chunk: Buffer, _, done): void {
      size += chunk.length;
      if (size <= maxBytes) done(null, chunk);
      else done(new Problem(413, `The compressed body is larger than the limit of ${maxBytes} bytes.`));
    },
  });
}

/** The body without its content coding. A reader that stops early leaves the connection open for an answer. */
export async function* decodedBody(
  message: IncomingMessage,
  bytes: Readable = message,
  maxCompressedBytes = Infinity,
): AsyncGenerator<Buffer> {
  const coding = message.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  const decoder = DECODERS.get(coding)?.();
  if (!decoder && coding !== 'identity') {
    throw new Problem(415, `The Content-Encoding ${quote(coding)} is not supported; use gzip or none.`);
  }
  if (decoder) {
    if (bytes.errored) decoder.destroy(bytes.errored);
    const fail = (error: Error): void => void decoder.destroy(error);
    bytes.on('error', fail).pipe(upTo(maxCompressedBytes)).on('error', fail).pipe(decoder);
  }
  const chunks = (decoder ?? bytes).iterator({ destroyOnReturn: decoder !== undefined }) as AsyncIterable<Buffer>;
  try {
    yield* coding === 'br' ? holdingWindow(message, chunks) : chunks;
  } catch (error) {
    if (error instanceof Problem) throw error;
    const what = decoder && !bytes.errored ? `is not valid ${coding}` : 'was broken off';
    throw new Problem(400, `The body ${what}: ${describeError(error)}.`);
  }
}

export async function readDocument(message: IncomingMessage, maxBytes = MAX_DOCUMENT_BYTES): Promise<Buffer> {
  const tooLarge = (): Problem => new Problem(413, `The body is larger than the limit of ${maxBytes} bytes.`);
  if (Number(message.headers['content-length']) > maxBytes) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decodedBody(message, message, Math.min(maxBytes, MAX_COMPRESSED_BYTES))) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge();
    holdBytes(message, chunk.length);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  return parseJson(await readDocument(request), request.headers['content-type']);
}

/** Hands the whole request to the pipes, for those that need its headers too. */
export const RequestParam = createParamDecorator((_: unknown, context: ExecutionContext) =>
  context.switchToHttp().getRequest<IncomingMessage>(),
);

/**
 * The body as JSON, or undefined when it is empty. It is read after the caller has been authorized, and whatever its
 * Content-Type, since `curl -d` calls everything a form.
 */
export const JsonBody = (...pipes: PipeTransform[]): ParameterDecorator =>
  RequestParam({ transform: readJson }, ...pipes);
