// Writes the operations for a code's rows of octets. The kernel multiplies by alpha alone, so any other factor is
// applied a bit at a time, by Horner's rule.
import type { OperationList } from '../kernel/operations';
import { onesOf } from './echelon';
import type { OctetConstraints } from './linear-code';
import { type OctetSolution, PLANES } from './octet-system';

export class OctetPlanBuilder {
  private readonly running: number;

  /** Takes one slot for each row, and one more, from `firstSlot` on. */
  constructor(
    private readonly operations: OperationList,
    private readonly constraints: OctetConstraints,
    private readonly solution: OctetSolution,
    private readonly firstSlot: number,
  ) {
    this.running = firstSlot + constraints.count;
  }

  /** Sums each row over the columns that are not skipped, and clears it with the sums of the binary equations. */
  sumRows(skipped: Uint8Array, residues: number[]): void {
    const { operations, running, firstSlot } = this;
    const { count, rowPairs } = this.constraints;
    for (let row = 0; row < count; row++) {
      this.sumPlanes(firstSlot + row, (plane) => {
        for (const equation of onesOf(this.solution.clearing[row][plane])) operations.add(residues[equation]);
      });
    }
    const last = rowPairs.length / 2;
    operations.assign(running);
    for (let column = 0; column <= last; column++) {
      operations.timesAlpha(running);
      if (!skipped[column]) operations.add(column);
      if (column === last) break;
      this.addInto(firstSlot + rowPairs[2 * column], running);
      this.addInto(firstSlot + rowPairs[2 * column + 1], running);
    }
    for (let row = 0; row < count; row++) {
      this.addInto(firstSlot + row, running);
      if (!skipped[last + 1 + row]) operations.add(last + 1 + row);
      operations.timesAlpha(running);
    }
  }

  /** Once the rows are summed, sets `target` to the value of a free column. */
  solveColumn(index: number, target: number): void {
    const factors = this.solution.factors[index];
    this.sumPlanes(target, (plane) => {
      for (let row = 0; row < factors.length; row++)
        if ((factors[row] >> plane) & 1) this.operations.add(this.firstSlot + row);
    });
  }

  private sumPlanes(target: number, addSources: (plane: number) => void): void {
    for (let plane = PLANES - 1; plane >= 0; plane--) {
      if (plane === PLANES - 1) this.operations.assign(target);
      else this.operations.timesAlpha(target);
      addSources(plane);
    }
  }

  private addInto(target: number, source: number): void {
    this.operations.addTo(target);
    this.operations.add(source);
  }
}
