// The FEC schemes that the library speaks.
import type { FecScheme } from '@bmsc/fec';
import { NO_CODE } from './no-code';
import { RAPTOR } from './raptor';
import { RAPTORQ } from './raptorq';
import type { SchemeFormat } from './scheme-format';

export const FORMATS = { none: NO_CODE, raptor: RAPTOR, raptorq: RAPTORQ } satisfies Record<FecScheme, SchemeFormat>;

const BY_ENCODING_ID = new Map(Object.values(FORMATS).map((format) => [format.encodingId, format]));

export function requireFormat(encodingId: number): SchemeFormat {
  const format = BY_ENCODING_ID.get(encodingId);
  if (format) return format;
  const known = Object.values(FORMATS).map(({ name, encodingId: id }) => `${id} (${name})`);
  throw new Error(`FEC Encoding ID ${encodingId} is not supported, only ${known.join(', ')}`);
}

/** The low bits of the scheme's 32-bit FEC Payload ID that hold the ESI. The others hold the SBN. */
export function esiBitsOf(scheme: FecScheme): number {
  return FORMATS[scheme].esiBits;
}
