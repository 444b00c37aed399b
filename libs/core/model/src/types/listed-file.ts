// A file that the BM-SC pulls, as a file list or a manifest describes it, and the steps that any file goes through.

export const MAX_LISTED_FILES = 10_000;
export const MAX_REPETITIONS = 1_000_000;

/** TS 26.348 table 5.4-5. */
export const FILE_STATUSES = [
  'pending',
  'fetching',
  'fetched',
  'fetch failed',
  'preparing',
  'prepared',
  'prepare failed',
  'in transmission queue',
  'transmitting',
  'transmission failed',
  'sent',
] as const;
export type FileStatus = (typeof FILE_STATUSES)[number];

/** Times are Unix seconds. */
export interface FileEntry {
  url: string;
  /** The URL that receivers see. */
  displayUrl?: string;
  /** In place of that: `url` below a distribution base. Like `url`, it goes on air without its query. */
  rebasedUrl?: string;
  earliestFetchSeconds?: number;
  latestFetchSeconds?: number;
  /** An estimate, until it is fetched. */
  sizeBytes?: number;
  /** When receivers should have it. */
  targetSeconds?: number;
  /** Between conditional requests; 0 for none. May have a fraction. */
  checkIntervalSeconds?: number;
  /** How often the provider expects to update it, which makes it a Datacasting file. May have a fraction. */
  updateIntervalSeconds?: number;
  /** Applications can fetch it from its display URL. */
  unicastAvailable?: boolean;
  /** Receivers can repair it with byte ranges from its display URL. */
  byteRange?: boolean;
  /** Its entity tag there, with or without quotes. */
  etag?: string;
  /** Between its rounds in the carousel of an object manifest. */
  repetitionIntervalMs?: number;
}

/** An entry as it is given. Only its `FileEntry` is stored. */
export interface ListedFile extends FileEntry {
  /** Transmissions still to come. By default 1. */
  repetitions?: number;
  /** Set when the provider has read the entry from us, with a counter that may have gone down since. */
  seenStatus?: FileStatus;
}
