// Compact No-Code (RFC 5445 3): the encoding symbols are the source symbols.
import type { BlockMemory } from './block-memory';
import { type BlockFill, type BlockShape, type Codec, copyShape } from './codec';
import { CollectingDecoder } from './collecting-decoder';
import { checkRange, MAX_SYMBOL_SIZE, NO_CODE_MAX_SOURCE_SYMBOLS } from './limits';
import { WorkspaceEncoder } from './workspace-encoder';

class NoCodeEncoder extends WorkspaceEncoder {
  constructor(shape: BlockShape, fill: BlockFill) {
    super(shape, fill, shape.sourceSymbols * shape.symbolSize, shape.sourceSymbols - 1);
  }

  protected locate(esi: number): number {
    return esi * this.shape.symbolSize;
  }
}

class NoCodeDecoder extends CollectingDecoder {
  constructor(shape: BlockShape) {
    super(shape, shape.sourceSymbols - 1, shape.symbolSize);
  }

  protected recover(memory: BlockMemory): Uint8Array {
    const { sourceSymbols, symbolSize } = this.shape;
    const block = memory(sourceSymbols * symbolSize);
    this.store.copyTo(block, (index) => this.store.esis[index]);
    return block;
  }
}

function checked(shape: BlockShape): BlockShape {
  checkRange('The number of source symbols in a No-Code block', shape.sourceSymbols, 1, NO_CODE_MAX_SOURCE_SYMBOLS);
  checkRange('The symbol size', shape.symbolSize, 1, MAX_SYMBOL_SIZE);
  return copyShape(shape);
}

export const noCode: Codec = {
  createEncoder: (shape, fill) => new NoCodeEncoder(checked(shape), fill),
  createDecoder: (shape) => new NoCodeDecoder(checked(shape)),
};
