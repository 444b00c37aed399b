// What FLUTE needs to know of a FEC scheme's wire format (RFC 5052 6), apart from its mathematics.
import type { FecScheme } from '@bmsc/fec';

/** FEC Object Transmission Information: how an object is cut into blocks and symbols. */
export interface Oti {
  scheme: FecScheme;
  transferLength: number;
  symbolSize: number;
  sourceBlocks: number;
  subBlocks: number;
  alignment: number;
}

/** The FEC-OTI-* attributes of an FDT entry (RFC 3926 5.2). */
export interface FecAttributes {
  encodingId?: number;
  symbolSize?: number;
  maxBlockSymbols?: number;
  maxEncodingSymbols?: number;
  schemeInfo?: Uint8Array;
}

export interface SchemeFormat {
  scheme: FecScheme;
  /** As users know it. */
  name: string;
  /** The FEC Encoding ID, which is the codepoint too. */
  encodingId: number;
  /** The low bits of the FEC Payload ID that hold the encoding symbol id. */
  esiBits: number;
  minBlockSymbols: number;
  maxBlockSymbols: number;
  /** Reads the content of EXT_FTI. */
  otiFromExtension(content: Uint8Array): Oti;
  /** Undefined when the attributes do not say enough, so that EXT_FTI has to. */
  otiFromFdt(transferLength: number, attributes: FecAttributes): Oti | undefined;
}

/** The format of a scheme that has repair symbols. */
export interface FountainFormat extends SchemeFormat {
  /** The ESIs below this give different symbols. */
  distinctSymbols: number;
  /** The value of FEC-OTI-Scheme-Specific-Info. */
  encodeSchemeInfo(oti: Oti): Uint8Array;
}

/** The number of blocks that the algorithm of RFC 5052 9.1 makes. */
export function countBlocks(transferLength: number, symbolSize: number, maxBlockSymbols: number): number {
  return Math.ceil(Math.ceil(transferLength / symbolSize) / maxBlockSymbols);
}

export function requireLength(what: string, bytes: Uint8Array, needed: number): void {
  if (bytes.length < needed) throw new Error(`${what} has ${bytes.length} bytes, but needs ${needed}`);
}
