// What Raptor and RaptorQ share in deriving the transport parameters of an object.
import { checkAligned, checkRange, type FountainLimits, MAX_SYMBOL_SIZE } from '../limits';

/** Al, as both RFCs recommend it. */
export const ALIGNMENT = 4;
/** Bounds the memory of both ends whatever the symbol size. It holds 8192 symbols that fill an Ethernet frame. */
export const MAX_BLOCK_BYTES = 12 * 2 ** 20;

export interface FountainChoices {
  /** F, in bytes. */
  transferLength: number;
  /** P: the most bytes of symbols that a packet can carry. */
  payloadSize: number;
  /** Sends one symbol of exactly this size a packet. */
  symbolSize?: number;
  /** Lowered for an object whose derived symbols are too small to be cut so often. */
  subBlocks?: number;
}

export interface FountainParameters {
  /** T */
  symbolSize: number;
  /** G */
  symbolsPerPacket: number;
  /** Z */
  sourceBlocks: number;
  /** N */
  subBlocks: number;
  /** Al */
  alignment: number;
  /** Kt */
  totalSymbols: number;
}

export function checkChoices(
  limits: FountainLimits,
  { transferLength, payloadSize, symbolSize, subBlocks }: FountainChoices,
): void {
  checkRange('The transfer length', transferLength, 0, 2 ** 45 - 1);
  checkRange('The payload size', payloadSize, ALIGNMENT, MAX_SYMBOL_SIZE);
  if (symbolSize !== undefined) {
    checkRange(`The symbol size, in a payload of ${payloadSize} bytes,`, symbolSize, ALIGNMENT, payloadSize);
    checkAligned(limits.name, symbolSize, ALIGNMENT);
  }
  if (subBlocks !== undefined) {
    const largest = symbolSize ?? payloadSize;
    const most = Math.min(Math.floor(largest / ALIGNMENT), limits.maxSubBlocks);
    checkRange(`The number of sub-blocks, for symbols of ${largest} bytes,`, subBlocks, 1, most);
  }
}

/** Z, for blocks of up to `blockSymbols`. They grow beyond that only when the block numbers would run out. */
export function countSourceBlocks(
  limits: FountainLimits,
  transferLength: number,
  symbolSize: number,
  blockSymbols: number,
): number {
  const totalSymbols = Math.ceil(transferLength / symbolSize);
  const fewest = Math.ceil(totalSymbols / limits.maxSourceSymbols);
  if (fewest > limits.maxSourceBlocks) {
    throw new RangeError(
      `An object of ${transferLength} bytes needs ${fewest} source blocks with symbols of ${symbolSize} bytes, ` +
        `and ${limits.name} allows ${limits.maxSourceBlocks}. Use larger symbols.`,
    );
  }
  return Math.max(fewest, Math.min(Math.ceil(totalSymbols / blockSymbols), limits.maxSourceBlocks));
}
