// Where each source block lies in an object. RFC 5052 9.1 and RFC 5053 5.3.1.2 cut it in the same way.
import { type BlockShape, partition } from '@bmsc/fec';
import { FORMATS } from './formats';
import type { Oti } from './scheme-format';

const MAX_SYMBOL_SIZE = 0xffff;

export class BlockLayout {
  readonly blockCount: number;
  readonly totalSymbols: number;
  private readonly blocks = { large: 0, small: 0, largeCount: 0 };

  /** Throws when the OTI describes nothing that its scheme can carry. */
  constructor(readonly oti: Oti) {
    const { transferLength, symbolSize, sourceBlocks, subBlocks, alignment } = oti;
    this.blockCount = transferLength === 0 ? 0 : sourceBlocks;
    this.totalSymbols = transferLength === 0 ? 0 : Math.ceil(transferLength / symbolSize);
    if (transferLength === 0) return;

    const { name, esiBits, minBlockSymbols, maxBlockSymbols } = FORMATS[oti.scheme];
    if (symbolSize < 1 || symbolSize > MAX_SYMBOL_SIZE) {
      throw new Error(`the symbol length is ${symbolSize}, but must be from 1 to ${MAX_SYMBOL_SIZE}`);
    }
    if (symbolSize % alignment !== 0 || subBlocks < 1 || subBlocks > symbolSize / alignment) {
      throw new Error(`symbols of ${symbolSize} bytes cannot form ${subBlocks} sub-blocks aligned to ${alignment}`);
    }
    const maxBlocks = 2 ** (32 - esiBits);
    if (!(sourceBlocks >= 1 && sourceBlocks <= maxBlocks)) {
      throw new Error(`${transferLength} bytes in ${sourceBlocks} source blocks: ${name} allows 1 to ${maxBlocks}`);
    }
    this.blocks = partition(this.totalSymbols, sourceBlocks);
    const { large, small } = this.blocks;
    if (small < minBlockSymbols || large > maxBlockSymbols) {
      const found = large > maxBlockSymbols ? large : small;
      throw new Error(
        `a source block has ${found} symbols, but ${name} allows ${minBlockSymbols} to ${maxBlockSymbols}`,
      );
    }
  }

  sourceSymbols(sbn: number): number {
    return sbn < this.blocks.largeCount ? this.blocks.large : this.blocks.small;
  }

  shape(sbn: number): BlockShape {
    const { symbolSize, subBlocks, alignment } = this.oti;
    return { sourceSymbols: this.sourceSymbols(sbn), symbolSize, subBlocks, alignment };
  }

  /** The block's first byte in the object. */
  position(sbn: number): number {
    return (sbn * this.blocks.small + Math.min(sbn, this.blocks.largeCount)) * this.oti.symbolSize;
  }

  /** The object's bytes in the block, without the padding of the last symbol. */
  byteLength(sbn: number): number {
    return Math.min(this.sourceSymbols(sbn) * this.oti.symbolSize, this.oti.transferLength - this.position(sbn));
  }
}
