// What a 5G announcement (TS 26.517 5) says that an MBMS one does not.

export interface PlmnId {
  mcc: string;
  mnc: string;
}

/** A whole tracking area, or with `cells` only those NR cells of it. All codes are hex digits. */
export interface TrackingArea extends PlmnId {
  tac: string;
  nid?: string;
  cells: string[];
}

export interface MbsAvailability {
  trackingAreas: TrackingArea[];
  /** NR-ARFCNs. */
  frequencies: number[];
}

export interface MbsDescription {
  /** Those in which the service was found. */
  forms: ('XML' | 'JSON')[];
  availability: MbsAvailability[];
}

/** Annex C leaves the vocabulary open. This is the term that later versions are recalled to give. */
export const CONFORMANCE_PROFILE = 'urn:3GPP:26517:17:baseline';

export const MBS_CONTENT_TYPES = {
  usd: 'application/mbs-user-service-description+xml',
  json: 'application/mbs-user-service-descriptions+json',
  repair: 'application/mbs-object-repair-parameters+xml',
} as const;

/** The 5G announcement shares the group and port of the MBMS one, whose receivers take TSI 0 only. */
export const MBS_SACH_TSI = 1;
