// The wire format of Raptor for arbitrary packet flows: FEC scheme 1 of RFC 6681, with payload ids of format A.
//
//   source packet   | payload ...            | SBN (16) | ESI (16) |
//   repair packet   | SBN (16) | ESI (16) | SBL (16) | symbols ... |
//   in a block      | flow id (8) | length (16) | payload ... | zeros up to a whole symbol |
import type { BlockShape } from '@bmsc/fec';

export const SOURCE_ID_BYTES = 4;
export const REPAIR_ID_BYTES = 6;
export const UNIT_HEADER_BYTES = 3;
export const BLOCK_NUMBERS = 0x10000;

/** RFC 6681 6.2.1.2. */
export interface BlockFormat {
  /** T */
  symbolSize: number;
  /** MSBL */
  maxSourceSymbols: number;
}

export function symbolsOf(payloadBytes: number, symbolSize: number): number {
  return Math.ceil((payloadBytes + UNIT_HEADER_BYTES) / symbolSize);
}

/** Writes the application data unit information of RFC 6681 section 5. */
export function writeUnit(block: Buffer, at: number, flowId: number, payload: Uint8Array, symbolSize: number): void {
  const start = at + UNIT_HEADER_BYTES;
  block[at] = flowId;
  block.writeUInt16BE(payload.length, at + 1);
  block.set(payload, start);
  block.fill(0, start + payload.length, at + symbolsOf(payload.length, symbolSize) * symbolSize);
}

export function shapeOf(sourceSymbols: number, symbolSize: number): BlockShape {
  return { sourceSymbols, symbolSize, subBlocks: 1, alignment: 1 };
}
