// An answer of the repair server, as pieces that are read from the spool while it is sent.
import type { FileHandle } from 'node:fs/promises';
import type { AiredObjectRow } from '@bmsc/store';

const CHUNK_BYTES = 32 * 1024;

export interface Answer {
  status: number;
  headers: Record<string, string>;
  /** How many, in an answer of symbols. */
  symbols?: number;
  /** At least one. */
  sections: Section[];
}

/** The share of one object in an answer's body. */
export interface Section {
  object: AiredObjectRow;
  bytes: number;
  read(file: FileHandle): AsyncGenerator<Uint8Array>;
}

/** Both ends belong to it. */
export interface ByteRange {
  start: number;
  end: number;
}

/** Ranges of the object, between bytes that are given. */
export function sectionOf(object: AiredObjectRow, parts: (Buffer | ByteRange)[]): Section {
  const bytes = parts.reduce((sum, part) => sum + (Buffer.isBuffer(part) ? part.length : part.end + 1 - part.start), 0);
  return { object, bytes, read: (file) => readParts(file, parts) };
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
