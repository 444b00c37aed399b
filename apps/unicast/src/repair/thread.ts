// The entry of the repair thread, which reads blocks and makes their symbols.
import { readSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { GROUP_HEADER_BYTES, writeGroupHeader } from '@bmsc/adp';
import { BlockLayout, type Oti } from '@bmsc/flute';
import { EncoderCache } from './encoder-cache';
import type { RunPart } from './symbol-runs';

const IDLE_MS = 60_000;
const NICENESS = 5;

export interface SymbolJob {
  id: number;
  /** The object's file, which the main thread keeps open until the answer. */
  fd: number;
  hash: string;
  oti: Oti;
  parts: RunPart[];
}

export type SymbolAnswer = { id: number; bytes: Uint8Array } | { id: number; error: Error };

const owner = parentPort!;
const cache = new EncoderCache(workerData as number);

function makePiece({ fd, hash, oti, parts }: SymbolJob): Uint8Array<ArrayBuffer> {
  const read = (target: Uint8Array, position: number): void => {
    if (readSync(fd, target, 0, target.length, position) < target.length)
      throw new Error(`The object ${hash} is cut short.`);
  };
  const object = { hash, layout: new BlockLayout(oti), source: { read } };
  const bytes = new Uint8Array(
    parts.reduce(
      (sum, { count, groupCount }) => sum + count * oti.symbolSize + (groupCount ? GROUP_HEADER_BYTES : 0),
      0,
    ),
  );
  let at = 0;
  for (const { sbn, first, count, groupCount } of parts) {
    if (groupCount) at = writeGroupHeader(bytes, at, { sbn, esi: first, count: groupCount }, oti.scheme);
    const repair = first + count > object.layout.sourceSymbols(sbn);
    cache.encoderOf(object, sbn, repair, performance.now()).writeSymbols(first, count, bytes, at);
    at += count * oti.symbolSize;
  }
  return bytes;
}

// The bearers' threads go first. Only on Linux does a priority belong to the thread, not the process.
if (process.platform === 'linux') setPriority(Math.min(19, getPriority() + NICENESS));
setInterval(() => cache.dropUnusedSince(performance.now() - IDLE_MS), IDLE_MS);

owner.on('message', (job: SymbolJob) => {
  try {
    const bytes = makePiece(job);
    owner.postMessage({ id: job.id, bytes } satisfies SymbolAnswer, [bytes.buffer]);
  } catch (error) {
    owner.postMessage({ id: job.id, error: error as Error } satisfies SymbolAnswer);
  }
});
