// The part of an encoder that all schemes share: it borrows memory, has it filled, and checks each request.
import type { BlockEncoder, BlockFill, BlockShape } from './codec';
import { Workspace } from './kernel/workspace';
import { checkRange } from './limits';

export abstract class WorkspaceEncoder implements BlockEncoder {
  protected readonly workspace: Workspace;
  private released = false;

  /** Leaves the block, in object order and padded with zeros, at address 0 of a workspace of `size` bytes. */
  protected constructor(
    protected readonly shape: BlockShape,
    fill: BlockFill,
    size: number,
    private readonly maxEsi: number,
  ) {
    this.workspace = Workspace.borrow(size);
    try {
      const block = this.workspace.bytes.subarray(0, shape.sourceSymbols * shape.symbolSize);
      const written = fill(block);
      checkRange('The number of bytes written to the source block', written, 0, block.length);
      block.fill(0, written);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  writeSymbols(firstEsi: number, count: number, target: Uint8Array, offset: number): void {
    if (this.released) throw new Error('This encoder was released, and its memory belongs to another block.');
    checkRange('The ESI', firstEsi, 0, this.maxEsi);
    checkRange('The number of symbols', count, 0, this.maxEsi + 1 - firstEsi);
    checkRange('The offset', offset, 0, target.length);
    const { symbolSize } = this.shape;
    if (offset + count * symbolSize > target.length) {
      throw new RangeError(
        `The symbols need ${count * symbolSize} bytes, and the target has ${target.length - offset}.`,
      );
    }
    for (let esi = firstEsi; esi < firstEsi + count; esi++, offset += symbolSize) {
      const at = this.locate(esi);
      target.set(this.workspace.bytes.subarray(at, at + symbolSize), offset);
    }
  }

  release(): void {
    if (!this.released) this.workspace.giveBack();
    this.released = true;
  }

  /** The address of the symbol in the workspace, valid until the next call. */
  protected abstract locate(esi: number): number;
}
