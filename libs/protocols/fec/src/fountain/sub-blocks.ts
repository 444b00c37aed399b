// Moves a block between object order and symbol slots (RFC 5053 5.3.1.2). Sub-blocks only permute the source bytes,
// so coding whole symbols codes all of them at once.
import type { BlockShape } from '../codec';
import { strideFor, type Workspace } from '../kernel/workspace';
import { partition } from '../partition';

/** Symbols are moved this many at a time, so that their slots stay in the cache while the sub-blocks take turns. */
export const TILE_SYMBOLS = 128;

type Move = (inBlock: number, inSlots: number, subSymbolSize: number, count: number) => void;

/** From the block at address 0 to the slots from `firstSlot` on. */
export function blockToSlots({ kernel }: Workspace, shape: BlockShape, firstSlot: number): void {
  const stride = strideFor(shape.symbolSize);
  forEachRun(shape, firstSlot, (inBlock, inSlots, size, count) =>
    kernel.copyPieces(inSlots, stride, inBlock, size, size, count),
  );
}

/** From the slots from `firstSlot` on to `block`, by way of one tile of slots at address 0, which stays in the cache. */
export function slotsToBlock(
  { kernel, bytes }: Workspace,
  shape: BlockShape,
  firstSlot: number,
  block: Uint8Array,
): void {
  const stride = strideFor(shape.symbolSize);
  let run = bytes;
  forEachRun(shape, firstSlot, (inBlock, inSlots, size, count) => {
    kernel.copyPieces(0, size, inSlots, stride, size, count);
    if (run.length !== size * count) run = bytes.subarray(0, size * count);
    block.set(run, inBlock);
  });
}

function forEachRun(
  { sourceSymbols, symbolSize, subBlocks, alignment }: BlockShape,
  firstSlot: number,
  move: Move,
): void {
  const stride = strideFor(symbolSize);
  const { large, small, largeCount } = partition(symbolSize / alignment, subBlocks);
  for (let first = 0; first < sourceSymbols; first += TILE_SYMBOLS) {
    const count = Math.min(TILE_SYMBOLS, sourceSymbols - first);
    for (let subBlock = 0, inSymbol = 0; subBlock < subBlocks; subBlock++) {
      const size = (subBlock < largeCount ? large : small) * alignment;
      move(inSymbol * sourceSymbols + first * size, (firstSlot + first) * stride + inSymbol, size, count);
      inSymbol += size;
    }
  }
}
