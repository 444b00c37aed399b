// An FDT instance (RFC 3926 3.4.2) as data.
import type { FecAttributes } from '../schemes/scheme-format';

/** A TOI field may be 112 bits wide. One that a number cannot hold exactly is given as decimal text. */
export type Toi = number | string;

export function toToi(value: bigint): Toi {
  return value <= Number.MAX_SAFE_INTEGER ? Number(value) : value.toString();
}

/** Where a file is to be had besides the broadcast. */
export interface UnicastAccess {
  /** Servers of byte ranges, to be tried first: Alternate-Content-Location-1. */
  byteRangeUris?: string[];
  /** Those to be tried next: Alternate-Content-Location-2. */
  backupByteRangeUris?: string[];
  /** When the servers of some of these URIs stop having it, in Unix seconds: Availability-Time. */
  byteRangesUntil?: Record<string, number>;
  /** The `Group` elements. A repair request may name one in place of its files. */
  groups?: string[];
  /** The entity tag of this version at those servers, with its quotes. */
  etag?: string;
  /** The application can fetch the file from its Content-Location. The attribute is our own. */
  unicastAvailable?: boolean;
}

/** The times of TS 26.517 6.2.3.5. */
export interface ObjectTimes {
  /** `File@Expires`: its transmission ends before the second that follows. */
  expiresNtp?: number;
  /** `Cache-Control/Expires`: its availability end time. */
  cacheExpiresNtp?: number;
  /** `Cache-Control/no-cache`: it is not to be kept. */
  noCache?: boolean;
  /** `Cache-Control/max-stale`: it never expires. It is read, and never written. */
  maxStale?: boolean;
}

/** A `File` element, with what it inherits from the root. */
export interface FdtFile extends UnicastAccess, ObjectTimes {
  toi: Toi;
  contentLocation: string;
  contentType?: string;
  contentLength?: number;
  transferLength?: number;
  contentEncoding?: string;
  /** Base64. */
  contentMd5?: string;
  fec: FecAttributes;
  /** The MBMS sessions that carry the file (TR 26.946 7.2.2), and until when each number has that meaning. */
  sessionIdentities?: { id: number; expiresNtp: number }[];
}

export interface Fdt {
  expiresNtp: number;
  /** `FullFDT`: it lists all that is still to be sent (TS 26.346 7.2.14). */
  full?: boolean;
  files: FdtFile[];
}
