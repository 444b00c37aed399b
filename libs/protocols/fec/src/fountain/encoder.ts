// Encodes a block with a systematic fountain code. Slots: L intermediate symbols, K source symbols, then scratch.
import type { BlockFill, BlockShape } from '../codec';
import { OperationList } from '../kernel/operations';
import { strideFor } from '../kernel/workspace';
import type { LinearCode } from '../solver/linear-code';
import { buildPlan } from '../solver/plan';
import { Solver } from '../solver/solver';
import { WorkspaceEncoder } from '../workspace-encoder';
import { blockToSlots } from './sub-blocks';

/** What all blocks of one K share. */
export interface EncoderPlan {
  code: LinearCode;
  operations: Int32Array;
  slotCount: number;
}

export function planEncoder(code: LinearCode, sourceSymbols: number): EncoderPlan {
  const solver = new Solver(code, new Array(sourceSymbols).keys());
  const { operations, slotCount } = buildPlan(
    solver,
    (esi) => code.columnCount + esi,
    code.columnCount + sourceSymbols,
  );
  return { code, operations: operations.view().slice(), slotCount };
}

/** Appends the operation that puts an encoding symbol into `slot`, once the intermediate symbols are known. */
export function appendSymbolOperation(operations: OperationList, code: LinearCode, esi: number, slot: number): void {
  operations.assign(slot);
  code.appendColumns(esi, operations.words);
}

export class FountainEncoder extends WorkspaceEncoder {
  private readonly stride: number;
  private readonly firstSourceSlot: number;
  private readonly repairSlot: number;
  private readonly repairOperation = new OperationList();
  private readonly code?: LinearCode;

  /** Without a plan it gives source symbols only. */
  constructor(shape: BlockShape, fill: BlockFill, repair?: { plan: EncoderPlan; maxEsi: number }) {
    const { sourceSymbols } = shape;
    const plan = repair?.plan;
    const stride = strideFor(shape.symbolSize);
    const slotCount = plan?.slotCount ?? 2 * sourceSymbols;
    // One more slot takes each repair symbol. The operations follow it; those of a symbol are fewer than a plan's.
    const size = (slotCount + 1) * stride + (plan?.operations.byteLength ?? 0);
    super(shape, fill, size, repair?.maxEsi ?? sourceSymbols - 1);
    this.stride = stride;
    this.code = plan?.code;
    this.firstSourceSlot = plan?.code.columnCount ?? sourceSymbols;
    this.repairSlot = slotCount;

    // The block was written where the intermediate symbols will be.
    blockToSlots(this.workspace, shape, this.firstSourceSlot);
    if (plan) this.run(plan.operations);
  }

  protected locate(esi: number): number {
    if (!this.code || esi < this.shape.sourceSymbols) return (this.firstSourceSlot + esi) * this.stride;
    this.repairOperation.clear();
    appendSymbolOperation(this.repairOperation, this.code, esi, this.repairSlot);
    this.run(this.repairOperation.view());
    return this.repairSlot * this.stride;
  }

  private run(operations: Int32Array): void {
    this.workspace.run(operations, (this.repairSlot + 1) * this.stride, this.stride);
  }
}
