// The format version of a data directory, which keeps an older bmsc away from what a newer one has stored.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Raise it in each release that adds a migration, or changes the spool or PostgreSQL's major version. */
export const DATA_FORMAT = 2;

function storedFormat(path: string): number {
  let text: string;
  try {
    text = readFileSync(path, 'utf8').trim();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return 0;
    throw new Error(`Cannot read ${path}: ${(error as Error).message}`, { cause: error });
  }
  if (!/^\d+$/.test(text)) throw new Error(`${path} is damaged: it must hold the data format's number, such as 1`);
  return Number(text);
}

/** Must come before anything else is written there. The new number is stored before the migrations begin. */
export function claimDataFormat(dataDir: string): void {
  const path = join(dataDir, 'format');
  const stored = storedFormat(path);
  if (stored > DATA_FORMAT) {
    throw new Error(
      `The data directory ${dataDir} has format ${stored}, and this bmsc reads up to ${DATA_FORMAT}. ` +
        'It was left untouched; use a newer bmsc, or another --data-dir.',
    );
  }
  if (stored === DATA_FORMAT) return;
  try {
    mkdirSync(dataDir, { recursive: true });
    const draft = `${path}.${randomUUID()}`;
    writeFileSync(draft, `${DATA_FORMAT}\n`, { flush: true });
    renameSync(draft, path);
  } catch (error) {
    throw new Error(`Cannot use ${dataDir} as the data directory: ${(error as Error).message}`, { cause: error });
  }
}
