// The ranges that the FEC schemes' fields allow, and the check against them.

/** RFC 5445 3.2.1: the ESI has 16 bits. */
export const NO_CODE_MAX_SOURCE_SYMBOLS = 65536;
/** RFC 5445 3.2.2 and RFC 5053 3.2.2: the encoding symbol length has 16 bits. */
export const MAX_SYMBOL_SIZE = 65535;

/** RFC 5053 5.7: the range of K that has a systematic index. */
export const RAPTOR_MIN_SOURCE_SYMBOLS = 4;
export const RAPTOR_MAX_SOURCE_SYMBOLS = 8192;
/** RFC 5053 3.1 and 3.2.3: the ESI and Z have 16 bits, N has 8. */
export const RAPTOR_MAX_ESI = 65535;
export const RAPTOR_MAX_SOURCE_BLOCKS = 65535;
export const RAPTOR_MAX_SUB_BLOCKS = 255;

export interface FountainLimits {
  name: string;
  minSourceSymbols: number;
  maxSourceSymbols: number;
  maxEsi: number;
  maxSourceBlocks: number;
  maxSubBlocks: number;
}

export const RAPTOR_LIMITS: FountainLimits = {
  name: 'Raptor',
  minSourceSymbols: RAPTOR_MIN_SOURCE_SYMBOLS,
  maxSourceSymbols: RAPTOR_MAX_SOURCE_SYMBOLS,
  maxEsi: RAPTOR_MAX_ESI,
  maxSourceBlocks: RAPTOR_MAX_SOURCE_BLOCKS,
  maxSubBlocks: RAPTOR_MAX_SUB_BLOCKS,
};

/** RFC 6330 5.1.2, 3.2 and 3.3.3: K'_max; the ESI has 24 bits, Z has 8 and N has 16. */
export const RAPTORQ_LIMITS: FountainLimits = {
  name: 'RaptorQ',
  minSourceSymbols: 1,
  maxSourceSymbols: 56403,
  maxEsi: 2 ** 24 - 1,
  maxSourceBlocks: 255,
  maxSubBlocks: 65535,
};

export function checkRange(what: string, value: number, min: number, max: number): void {
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new RangeError(`${what} must be a whole number from ${min} to ${max}, not ${value}.`);
  }
}

export function checkAligned(scheme: string, symbolSize: number, alignment: number): void {
  if (symbolSize % alignment !== 0) {
    throw new RangeError(`The symbol size must be a multiple of ${alignment} bytes for ${scheme}, not ${symbolSize}.`);
  }
}
