// A service or a session with all that the BM-SC has derived for it. The faces write their answers from these.
import type { Authorization } from '../access/authorization';
import type { DeliveryMode } from '../sessions/on-demand';
import type { SessionState } from '../sessions/state';
import type { FileEntry, FileStatus } from './listed-file';
import type { ReceptionReportingTerms, RepairTerms } from './reception';
import type { Field } from './refusal';
import type { Feature, ServiceConfig } from './service';
import type { Endpoint, FecWish, SessionConfig, SharedConfig } from './session';

export interface ServiceDetails {
  id: number;
  /** Counts the provider's updates. */
  version: number;
  uri: string;
  config: ServiceConfig;
  /** Null when the provider did not negotiate, and may use them all. */
  features: Feature[] | null;
  authorization?: Authorization;
}

export interface FileProgress {
  /** The provider's URL of the file. */
  url: string;
  /** Its Content-Location on air. */
  location: string;
  status: FileStatus;
  sizeBytes?: number;
  /** Why the last step failed. */
  reason?: string;
  /** The locations of what transcoding has made of it. */
  outputs?: string[];
  /** By how much it missed its target time. */
  lateMs?: number;
}

export interface ListedProgress extends FileProgress {
  entry: FileEntry;
  repetitionsLeft: number;
}

export interface BearerDetails extends Endpoint, SharedConfig {
  /** Absent for a packet session. */
  tsi?: number;
  tmgi: string;
  /** The source address of the packets. */
  source: string;
  /** With IP headers and FEC. */
  wireKbps: number;
  sais: number[];
}

export interface PushedProgress extends FileProgress {
  /** Rises from one new name in the push folder to the next. */
  id: number;
}

/** What only some session types have. */
export interface TypeDetails {
  pushUrl?: string;
  listedFiles?: ListedProgress[];
  /** The latest ones, oldest first. */
  pushedFiles?: PushedProgress[];
  pushedFileCount?: number;
  /** How reading the file delivery manifest went. */
  manifest?: Pick<FileProgress, 'status' | 'reason'>;
  droppedSegments?: number;
  /** What is wrong with an Application session's source now. */
  problems?: string[];
  /** Where the provider sends its packets: one port for each flow. */
  ingestAt?: { host: string; ports: number[] };
  timeShiftUrl?: string;
}

export interface SessionDetails extends TypeDetails {
  id: number;
  service: Omit<ServiceDetails, 'authorization'>;
  /** Counts the provider's updates. */
  version: number;
  state: SessionState;
  config: SessionConfig;
  bearer: BearerDetails;
  fec: Required<Omit<FecWish, 'sdp'>>;
  /** Absent while the BM-SC cannot describe it. */
  sdp?: string;
  repair: RepairTerms;
  receptionReporting: ReceptionReportingTerms;
  deliveryMode: DeliveryMode;
  /** What keeps it from starting. */
  missing: Field[];
  /** A session of higher priority has taken its capacity for now. */
  preempted: boolean;
}
