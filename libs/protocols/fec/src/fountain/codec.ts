// Makes a codec of a fountain code: checks its limits, and remembers the equations and the plan of each K.
import { LRUCache } from 'lru-cache';
import { type BlockShape, type Codec, copyShape, type RankTest } from '../codec';
import { countReads } from '../kernel/operations';
import { checkAligned, checkRange, type FountainLimits, MAX_SYMBOL_SIZE } from '../limits';
import type { LinearCode } from '../solver/linear-code';
import { Solver } from '../solver/solver';
import { FountainDecoder } from './decoder';
import { FountainEncoder, planEncoder } from './encoder';

export interface FountainCodec extends Codec {
  createRankTest(sourceSymbols: number, esis: Iterable<number>): RankTest;
  /** How many symbols the kernel reads to encode a block and its first repair symbols. */
  countEncodingReads(sourceSymbols: number, repairSymbols: number): number;
}

export function fountainCodec(
  limits: FountainLimits,
  createCode: (k: number) => LinearCode,
  cachedBlockSizes: number,
): FountainCodec {
  const { name, maxEsi } = limits;
  const codes = new LRUCache<number, LinearCode>({ max: cachedBlockSizes, memoMethod: (k) => createCode(k) });
  const codeOf = (k: number): LinearCode => codes.memo(k);
  const plans = new LRUCache<number, ReturnType<typeof planEncoder>>({
    max: cachedBlockSizes,
    memoMethod: (k) => planEncoder(codeOf(k), k),
  });

  function checkBlockSize(k: number): void {
    checkRange(`The number of source symbols in a ${name} block`, k, limits.minSourceSymbols, limits.maxSourceSymbols);
  }

  function checked(shape: BlockShape): BlockShape {
    const { sourceSymbols, symbolSize, subBlocks, alignment } = shape;
    checkBlockSize(sourceSymbols);
    checkRange('The symbol size', symbolSize, 1, MAX_SYMBOL_SIZE);
    checkRange('The symbol alignment', alignment, 1, 255);
    checkAligned(name, symbolSize, alignment);
    checkRange('The number of sub-blocks', subBlocks, 1, Math.min(symbolSize / alignment, limits.maxSubBlocks));
    return copyShape(shape);
  }

  return {
    createEncoder: (shape, fill, { repair }) =>
      new FountainEncoder(checked(shape), fill, repair ? { plan: plans.memo(shape.sourceSymbols), maxEsi } : undefined),
    createDecoder: (shape) => new FountainDecoder(checked(shape), maxEsi, codeOf.bind(null, shape.sourceSymbols)),
    createRankTest(sourceSymbols, esis) {
      checkBlockSize(sourceSymbols);
      return new Solver(codeOf(sourceSymbols), esis);
    },
    countEncodingReads(sourceSymbols, repairSymbols) {
      checkBlockSize(sourceSymbols);
      const { code, operations } = plans.memo(sourceSymbols);
      const columns: number[] = [];
      for (let repair = 0; repair < repairSymbols; repair++) code.appendColumns(sourceSymbols + repair, columns);
      return countReads(operations) + columns.length;
    },
  };
}
