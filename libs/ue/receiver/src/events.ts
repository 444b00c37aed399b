// What a reception reports.
import type { MissingSymbols, ReceivedFdt, SessionId, Toi } from '@bmsc/flute';

interface ObjectId extends SessionId {
  toi: Toi;
  /** The Content-Location. */
  location: string;
}

export interface ReceivedFile extends ObjectId {
  /** Absolute. */
  path: string;
  size: number;
  contentType?: string;
}

/** Without a location, it is an FDT instance that failed. */
export interface ReceptionFailure extends SessionId, Partial<Pick<ObjectId, 'toi' | 'location'>> {
  reason: string;
}

export interface IncompleteFile extends ObjectId {
  reason: string;
  missing: MissingSymbols[];
}

export interface ReceptionProgress {
  location: string;
  receivedBytes: number;
  totalBytes: number;
}

export interface ReceptionEvents {
  /** A file is checked and in its place. */
  file: [ReceivedFile];
  /** Once for each FDT instance. */
  fdt: [ReceivedFdt];
  /** A file or an FDT instance was refused, was damaged, could not be written, or was unfinished at the end. */
  failure: [ReceptionFailure];
  /** The sender has closed a file that still lacks symbols. It ends as a `file` or a `failure` later. */
  incomplete: [IncompleteFile];
  /** Packets were lost in this machine, or a file was put under another name than its own. */
  warning: [message: string];
  /** A sender has closed its session. */
  sessionClosed: [SessionId];
}
