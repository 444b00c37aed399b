// What every FEC scheme offers for one source block.
import type { BlockMemory } from './block-memory';

export interface BlockShape {
  /** K */
  sourceSymbols: number;
  /** T, in bytes. */
  symbolSize: number;
  /** N; No-Code ignores it. */
  subBlocks: number;
  /** Al, in bytes; No-Code ignores it. */
  alignment: number;
}

/** Writes the block's source bytes in object order, and returns how many. The view is valid during the call only. */
export type BlockFill = (block: Uint8Array) => number;

export interface EncoderOptions {
  /** Whether repair symbols will be asked for. Without them nothing is solved. */
  repair: boolean;
}

export interface BlockEncoder {
  /** Writes `count` whole symbols with consecutive ESIs to `target`, from `offset` on. */
  writeSymbols(firstEsi: number, count: number, target: Uint8Array, offset: number): void;
  /** Hands the memory on to a later block. The encoder cannot be used afterwards. */
  release(): void;
}

export interface BlockDecoder {
  /** How many distinct symbols were taken. */
  readonly symbolCount: number;
  /**
   * Copies the symbol at `offset`. A symbol that can end in padding may be cut short by the end of `bytes`.
   * False for a duplicate, and for what cannot be a symbol of this block: an ESI out of range, or too few bytes.
   */
  addSymbol(esi: number, bytes: Uint8Array, offset: number): boolean;
  /** The source symbols that were not received, in ascending order. */
  missingSourceEsis(): number[];
  /** The runs of the block's bytes that the received source symbols hold, in order. None once it is decoded. */
  receivedPieces(): { position: number; bytes: Uint8Array }[];
  /**
   * The K * T source bytes in object order, once they can be recovered. They stay valid after `release`, and lie in
   * `memory`, which is fresh by default.
   */
  decode(memory?: BlockMemory): Uint8Array | undefined;
  /** Drops the symbols. */
  release(): void;
}

/** The decoder's test of whether some symbols determine a block, without their data. */
export interface RankTest {
  /** How many more symbols are needed at least. Zero when the block can be recovered. */
  readonly deficit: number;
  add(esi: number): void;
}

export interface Codec {
  createEncoder(shape: BlockShape, fill: BlockFill, options: EncoderOptions): BlockEncoder;
  createDecoder(shape: BlockShape): BlockDecoder;
}

/** Without the caller's other fields, and in integers: one layout for all shapes keeps the engine's code for them fast. */
export function copyShape({ sourceSymbols, symbolSize, subBlocks, alignment }: BlockShape): BlockShape {
  return {
    sourceSymbols: sourceSymbols | 0,
    symbolSize: symbolSize | 0,
    subBlocks: subBlocks | 0,
    alignment: alignment | 0,
  };
}
