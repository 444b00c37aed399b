// What a 5G Multicast-Broadcast session (TS 26.517) has beyond an MBMS one.
import type { TrackingAreaChoice } from '../mbs/tracking-areas';

export const OPERATING_MODES = ['single', 'collection', 'carousel', 'streaming'] as const;
export type OperatingMode = (typeof OPERATING_MODES)[number];

export interface MbsChoices {
  /** Of a session that sends objects. Absent: it follows from the session. */
  operatingMode?: OperatingMode;
  /** An object manifest, in place of the file list. */
  objectManifestUrl?: string;
  /** The start of the manifest's locators that `distributionBaseUrl` replaces. */
  ingestBaseUrl?: string;
  distributionBaseUrl?: string;
  /** Streaming: from an object's first byte to its latest availability start time. */
  distributionOffsetMs?: number;
  /** From an object's ingest to its availability end time. */
  cleanUpSeconds?: number;
  trackingAreas?: TrackingAreaChoice[];
  /** NR-ARFCNs. */
  radioFrequencies?: number[];
  dataNetworkName?: string;
}
