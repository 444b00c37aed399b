// The entries of `file-list`, and the files of a push folder.
import {
  alwaysShown,
  entityTag,
  field,
  FILE_STATUSES,
  MAX_LISTED_FILES,
  MAX_REPETITIONS,
  resource,
  textTime,
  type FileStatus,
  type ListedFile,
  type ListedProgress,
  type PushedProgress,
} from '@bmsc/model';
import { z } from 'zod';
import { toSeconds, toText } from '../times';

const { choice, decimal, flag, httpUrl, integer, list, uriOrEmpty } = field;

/** Those of Annex B, and the failures of TS 26.348 table 5.4-5. */
export const SHOWN_STATUSES = [
  'pending',
  'fetched',
  'prepared',
  'transmitting',
  'sent',
  'fetch failed',
  'prepare failed',
  'transmission failed',
] as const;

/** A step that Annex B lacks is shown as the one before it. */
export function shownStatus(status: FileStatus): (typeof SHOWN_STATUSES)[number] {
  if (status === 'fetching') return 'pending';
  if (status === 'preparing') return 'fetched';
  return status === 'in transmission queue' ? 'prepared' : status;
}

const progress = z.object({
  status: z.enum(FILE_STATUSES).describe('With the finer steps of TS 26.348.'),
  reason: z.string().optional().describe('Why the last step failed.'),
  outputs: z.array(z.string()).optional().describe('The URLs of what transcoding made.'),
  'late-ms': z.int().optional().describe('By how much it missed its target time or deadline.'),
});

const MAX_INTERVAL_SECONDS = 2 ** 31 - 1;
const interval = (): z.ZodType<number> =>
  decimal(0, MAX_INTERVAL_SECONDS, 'seconds').refine((given) => !(given > 0 && given < 0.1), 'must be 0.1 s or more');

const fileEntrySchema = resource({
  'file-url': httpUrl(),
  'file-display-url': uriOrEmpty()
    .optional()
    .describe('The URL that receivers see. By default file-url, without its query.'),
  'file-earliest-fetch-time': textTime().optional(),
  'file-latest-fetch-time': textTime().optional(),
  'file-size': integer(0, Number.MAX_SAFE_INTEGER, 'bytes').optional().describe('An estimate, until it is fetched.'),
  // Never stored, but kept through validation: it marks an entry that was read from us and sent back.
  'file-status': choice(SHOWN_STATUSES)
    .optional()
    .catch(undefined)
    .meta({ alwaysShown: true, sentBack: true, description: 'Set by the BM-SC.' }),
  'target-reception-completion-time': textTime().optional(),
  'keep-update-interval': interval().optional().describe('Seconds between checks for a new version; 0 for none.'),
  'unicast-availability': flag().optional().describe('Applications can fetch the file from its display URL.'),
  'byte-range': flag().optional().describe('Receivers can repair it with byte ranges from its display URL.'),
  'e-tag': entityTag().optional().describe('Its entity tag there, if that is not the one of file-url.'),
  'file-repeatition-duration': integer(0, MAX_REPETITIONS)
    .optional()
    .meta({ alwaysShown: true, description: 'Transmissions still to come. By default 1.' }),
  'periodic-update-interval': interval()
    .optional()
    .describe('Seconds between the updates that you expect, which makes it a Datacasting file; 0 for none.'),
  'x-bmsc': alwaysShown(
    progress.extend({
      location: z.string().describe('Its URL on air.'),
      'repetition-interval': z.int().optional().describe("An object manifest's milliseconds between rounds."),
    }),
    'How far the file has come.',
  ),
});
export type FileEntryView = z.output<typeof fileEntrySchema>;

export const fileListSchema = list(fileEntrySchema, MAX_LISTED_FILES);

export function readListedFile(entry: FileEntryView): ListedFile {
  return {
    url: entry['file-url'],
    displayUrl: entry['file-display-url'] || undefined,
    earliestFetchSeconds: toSeconds(entry['file-earliest-fetch-time']),
    latestFetchSeconds: toSeconds(entry['file-latest-fetch-time']),
    sizeBytes: entry['file-size'],
    targetSeconds: toSeconds(entry['target-reception-completion-time']),
    checkIntervalSeconds: entry['keep-update-interval'],
    updateIntervalSeconds: entry['periodic-update-interval'] || undefined,
    unicastAvailable: entry['unicast-availability'],
    byteRange: entry['byte-range'],
    etag: entry['e-tag'],
    repetitions: entry['file-repeatition-duration'],
    seenStatus: entry['file-status'],
  };
}

export function showListedFile({ entry, status, reason, outputs, location, ...file }: ListedProgress): FileEntryView {
  return {
    'file-url': file.url,
    'file-display-url': entry.displayUrl,
    'file-earliest-fetch-time': toText(entry.earliestFetchSeconds),
    'file-latest-fetch-time': toText(entry.latestFetchSeconds),
    'file-size': file.sizeBytes,
    'file-status': shownStatus(status),
    'target-reception-completion-time': toText(entry.targetSeconds),
    'keep-update-interval': entry.checkIntervalSeconds,
    'unicast-availability': entry.unicastAvailable,
    'byte-range': entry.byteRange,
    'e-tag': entry.etag,
    'file-repeatition-duration': file.repetitionsLeft,
    'periodic-update-interval': entry.updateIntervalSeconds,
    'x-bmsc': {
      status,
      reason,
      outputs,
      'late-ms': file.lateMs,
      location,
      'repetition-interval': entry.repetitionIntervalMs,
    },
  };
}

export const pushedFileSchema = z.object({
  id: z.string().describe('Rises from one new name to the next. Give it as "after" for the next page.'),
  'file-url': z.string(),
  'file-display-url': z.string(),
  'file-size': z.int().optional(),
  'file-status': z.enum(SHOWN_STATUSES),
  'x-bmsc': progress,
});
export type PushedFileView = z.output<typeof pushedFileSchema>;

export function showPushedFile({
  id,
  url,
  location,
  sizeBytes,
  status,
  reason,
  outputs,
  lateMs,
}: PushedProgress): PushedFileView {
  return {
    id: String(id),
    'file-url': url,
    'file-display-url': location,
    'file-size': sizeBytes,
    'file-status': shownStatus(status),
    'x-bmsc': { status, reason, outputs, 'late-ms': lateMs },
  };
}
