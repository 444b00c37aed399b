// Converts the entries of the listed files.
import type { QueryRunner } from 'typeorm';
import { rewriteRows } from './rows';

interface OldEntry {
  'file-url'?: string;
  'file-display-url'?: string;
  'file-earliest-fetch-time'?: number;
  'file-latest-fetch-time'?: number;
  'file-size'?: number;
  'target-reception-completion-time'?: number;
  'keep-update-interval'?: number;
  'unicast-availability'?: boolean;
  'byte-range'?: boolean;
  etag?: string;
  'x-bmsc'?: { 'repetition-interval'?: number };
}

function fileEntry(old: OldEntry): object {
  return {
    url: old['file-url'],
    displayUrl: old['file-display-url'] || undefined,
    earliestFetchSeconds: old['file-earliest-fetch-time'],
    latestFetchSeconds: old['file-latest-fetch-time'],
    sizeBytes: old['file-size'],
    targetSeconds: old['target-reception-completion-time'],
    checkIntervalSeconds: old['keep-update-interval'],
    unicastAvailable: old['unicast-availability'],
    byteRange: old['byte-range'],
    etag: old.etag || undefined,
    repetitionIntervalMs: old['x-bmsc']?.['repetition-interval'],
  };
}

export function convertFiles(runner: QueryRunner): Promise<void> {
  return rewriteRows<{ entry: OldEntry }>(runner, {
    table: 'files',
    select: 'entry',
    where: 'entry IS NOT NULL',
    columns: { entry: 'jsonb' },
    convert: ({ entry }) => ({ entry: fileEntry(entry) }),
  });
}
