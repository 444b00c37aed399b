// Decodes a block of a systematic fountain code. Slots: L intermediate symbols, K source symbols, repair symbols,
// then scratch.
import type { BlockMemory } from '../block-memory';
import type { BlockShape } from '../codec';
import { CollectingDecoder } from '../collecting-decoder';
import { strideFor, Workspace } from '../kernel/workspace';
import type { LinearCode } from '../solver/linear-code';
import { TooDenseError } from '../solver/peeling';
import { buildPlan } from '../solver/plan';
import { Solver } from '../solver/solver';
import { appendSymbolOperation } from './encoder';
import { slotsToBlock, TILE_SYMBOLS } from './sub-blocks';

interface Recipe {
  operations: Int32Array;
  slotCount: number;
  firstSourceSlot: number;
  /** Of the symbol that came n-th; negative for one that is not needed. */
  slotOf: (index: number) => number;
}

export class FountainDecoder extends CollectingDecoder {
  /** Kept while the symbols do not suffice, so that each further one costs a row and not a new solution. */
  private solver?: Solver;
  private sourceCount = 0;
  /** After symbols that were too dense to solve, the number at which to try again. */
  private retryAt = 0;

  constructor(
    shape: BlockShape,
    maxEsi: number,
    private readonly createCode: () => LinearCode,
  ) {
    super(shape, maxEsi, strideFor(shape.symbolSize));
  }

  override addSymbol(esi: number, bytes: Uint8Array, offset: number): boolean {
    if (!super.addSymbol(esi, bytes, offset)) return false;
    if (esi < this.shape.sourceSymbols) this.sourceCount++;
    return true;
  }

  override release(): void {
    super.release();
    this.sourceCount = 0;
    this.retryAt = 0;
    this.solver = undefined;
  }

  /** With sub-blocks, the padding of the object lies at the end of several source symbols. */
  protected override mayEndInPadding(esi: number): boolean {
    return this.shape.subBlocks > 1 ? esi < this.shape.sourceSymbols : super.mayEndInPadding(esi);
  }

  protected recover(memory: BlockMemory): Uint8Array | undefined {
    const recipe = this.sourceCount === this.shape.sourceSymbols ? this.reorderOnly() : this.solve();
    if (!recipe) return undefined;
    this.solver = undefined;
    return this.follow(recipe, memory);
  }

  private reorderOnly(): Recipe {
    const k = this.shape.sourceSymbols;
    const { esis } = this.store;
    const firstSourceSlot = Math.min(k, TILE_SYMBOLS);
    const slotOf = (index: number): number => (esis[index] < k ? firstSourceSlot + esis[index] : -1);
    return { operations: new Int32Array(0), slotCount: firstSourceSlot + k, firstSourceSlot, slotOf };
  }

  private solve(): Recipe | undefined {
    const solver = (this.solver ??= this.startSolver());
    if (!solver) return undefined;
    const { esis } = this.store;
    for (const esi of esis.slice(solver.symbolCount)) solver.add(esi);
    if (solver.deficit > 0) return undefined;

    const k = this.shape.sourceSymbols;
    const firstSourceSlot = solver.code.columnCount;
    let nextSlot = firstSourceSlot + k;
    const slots = esis.map((esi) => (esi < k ? firstSourceSlot + esi : nextSlot++));
    const slotOf = (index: number): number => slots[index];
    const { operations, slotCount } = buildPlan(solver, slotOf, nextSlot);
    for (const esi of this.missingSourceEsis())
      appendSymbolOperation(operations, solver.code, esi, firstSourceSlot + esi);
    return { operations: operations.view(), slotCount, firstSourceSlot, slotOf };
  }

  private startSolver(): Solver | undefined {
    if (this.symbolCount < this.retryAt) return undefined;
    try {
      return new Solver(this.createCode(), this.store.esis);
    } catch (error) {
      if (!(error instanceof TooDenseError)) throw error;
      this.retryAt = this.symbolCount + this.shape.sourceSymbols / 2;
      return undefined;
    }
  }

  private follow({ operations, slotCount, firstSourceSlot, slotOf }: Recipe, memory: BlockMemory): Uint8Array {
    const { sourceSymbols, symbolSize } = this.shape;
    const stride = strideFor(symbolSize);
    const workspace = Workspace.borrow(slotCount * stride + operations.byteLength);
    this.store.copyTo(workspace.bytes, slotOf);
    workspace.run(operations, slotCount * stride, stride);
    const block = memory(sourceSymbols * symbolSize);
    slotsToBlock(workspace, this.shape, firstSourceSlot, block);
    workspace.giveBack();
    return block;
  }
}
