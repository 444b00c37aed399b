// What a provider tells a session's receivers: who takes it, how long they keep it, and how they repair and report.
import type { CollectionPeriod } from './service';

export const MAX_PROCEDURE_SECONDS = 86_400;
export const REPORT_TYPES = ['none', 'RAck', 'StaR', 'StaR-all', 'StaR-only'] as const;

/** Times are Unix seconds. */
export interface ReceiverFilter {
  /** ECGIs in hex digits, with or without "ECGI-". */
  cells?: string[];
  groups?: string[];
  startSeconds?: number;
  stopSeconds?: number;
  /** How long each receiver has access, from when it first has. */
  durationSeconds?: number;
}

export interface Caching {
  allowed: boolean;
  maxAgeSeconds: number;
}

/** What is absent is the operator's, here and in the choices below. */
interface BackOff {
  offsetSeconds?: number;
  periodSeconds?: number;
}

export interface RepairServer {
  /** Absent for the BM-SC's own repair service. */
  uri?: string;
  /** The lowest is asked first. */
  priority: number;
  symbols: boolean;
  byteRanges: boolean;
  untilSeconds?: number;
}

/** The files whose Content-Location starts with the prefix. Several entries may have one id. */
export interface FileGroup {
  id: string;
  prefix: string;
}

export interface RepairChoices extends BackOff {
  enabled?: boolean;
  servers?: RepairServer[];
  /** How long an object can be repaired after its transmission. */
  windowSeconds?: number;
  /** Names the BM-SC in each file's FDT entry as a server of byte ranges. */
  byteRanges?: boolean;
  groups?: FileGroup[];
  /** After so many requests for a file, it is sent again in the session. Absent for no repair by broadcast. */
  broadcastAfter?: number;
}

export interface ReceptionReportingChoices extends BackOff {
  type?: (typeof REPORT_TYPES)[number];
  samplePercent?: number;
  /** Between statistical reports. By default there is one, at the end. */
  intervalSeconds?: number;
  forceTimeIndependence?: boolean;
}

export interface QoeMetric extends CollectionPeriod {
  /** From TS 26.346 8.4. */
  name: string;
  /** The provider's word for its kind, which TS 29.116 leaves undefined. */
  kind?: string;
  /** May have a fraction. */
  intervalSeconds?: number;
  samplePercent?: number;
}

type WithoutDefault = 'servers' | 'groups' | 'broadcastAfter';

/** The choices, completed by the operator's settings. */
export interface RepairTerms
  extends Required<Omit<RepairChoices, WithoutDefault>>, Pick<RepairChoices, WithoutDefault> {
  serviceUris: string[];
}

export interface ReceptionReportingTerms
  extends
    Required<Omit<ReceptionReportingChoices, 'intervalSeconds'>>,
    Pick<ReceptionReportingChoices, 'intervalSeconds'> {
  serviceUris: string[];
}
