// Turns a solved matrix into the operations that compute the intermediate symbols from the encoding symbols.
import { OperationList } from '../kernel/operations';
import { onesOf } from './echelon';
import type { SparseRows } from './linear-code';
import { OctetPlanBuilder } from './octet-plan';
import { GROUP_ROWS, type Solver } from './solver';

/** Every plan is written here, which spares it fresh memory. It grows to the largest so far. */
const sharedOperations = new OperationList();

/** Running the operations leaves intermediate symbol c in slot c, and the encoding symbols as they were. */
export interface Plan {
  /** Valid until the next plan is built. */
  operations: OperationList;
  /** How many slots they touch, scratch included. */
  slotCount: number;
}

/**
 * `slotOf` places the solver's symbols, by the order in which it took them, from slot L up to `firstFreeSlot`. The
 * deficit must be zero.
 */
export function buildPlan(solver: Solver, slotOf: (index: number) => number, firstFreeSlot: number): Plan {
  return new PlanBuilder(solver, slotOf, firstFreeSlot).build();
}

class PlanBuilder {
  private readonly operations = sharedOperations;
  /** Columns that count as zero for now. */
  private readonly skipped: Uint8Array;
  private readonly rows: SparseRows;

  constructor(
    private readonly solver: Solver,
    private readonly slotOf: (index: number) => number,
    private nextSlot: number,
  ) {
    this.operations.clear();
    this.rows = solver.rows;
    this.skipped = new Uint8Array(solver.code.columnCount);
  }

  build(): Plan {
    const { operations, solver } = this;
    const { inactiveColumns } = solver.triangle;

    // With the inactive columns taken as zero, what each leftover equation misses by is their share in it.
    for (const column of inactiveColumns) this.skipped[column] = 1;
    this.substitute();
    const residues = this.sumEquations();
    solver.echelon.inverse().forEach((equations, index) => {
      operations.assign(inactiveColumns[index]);
      for (const equation of onesOf(equations)) operations.add(residues[equation]);
    });

    // Going through the sparse rows again is far cheaper than correcting each pivot by its dense dependencies.
    this.skipped.fill(0);
    this.substitute();
    return { operations, slotCount: this.nextSlot };
  }

  private substitute(): void {
    const { pivotRows, pivotColumns } = this.solver.triangle;
    for (let index = 0; index < pivotRows.length; index++) this.sumSparseRow(pivotRows[index], pivotColumns[index]);
  }

  /** Returns the slot of each equation's sum. */
  private sumEquations(): number[] {
    const groups: Map<number, number>[] = [];
    const residues: number[] = [];
    let octets: OctetPlanBuilder | undefined;
    for (const { kind, row } of this.solver.equations) {
      const target = this.nextSlot++;
      if (kind === 'sparse') {
        this.sumSparseRow(row, target);
      } else if (kind === 'octet') {
        octets ??= this.sumOctetRows(residues);
        octets.solveColumn(row, target);
      } else {
        const group = Math.floor(row / GROUP_ROWS);
        groups[group] ??= this.sumByPattern(group * GROUP_ROWS);
        this.operations.assign(target);
        for (const [pattern, slot] of groups[group]) if (pattern & (1 << (row % GROUP_ROWS))) this.operations.add(slot);
      }
      residues.push(target);
    }
    return residues;
  }

  private sumOctetRows(residues: number[]): OctetPlanBuilder {
    const constraints = this.solver.code.octetConstraints!;
    const octets = new OctetPlanBuilder(this.operations, constraints, this.solver.octetSolution!, this.nextSlot);
    this.nextSlot += constraints.count + 1;
    octets.sumRows(this.skipped, residues);
    return octets;
  }

  /** Sets `target` to the row's symbol plus its columns, other than `target` itself. */
  private sumSparseRow(row: number, target: number): void {
    const { operations, skipped, solver } = this;
    const { starts, columns } = this.rows;
    const symbol = row - (solver.code.sparseConstraints.starts.length - 1);
    operations.assign(target);
    if (symbol >= 0) operations.add(this.slotOf(symbol));
    // Without a branch on each column, which no processor could predict: one that is left out is overwritten.
    const { words } = operations;
    const items = words.reserve(starts[row + 1] - starts[row]);
    let { length } = words;
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
      const column = columns[at];
      items[length] = column;
      length += +(column !== target) & (skipped[column] ^ 1);
    }
    words.length = length;
  }

  /** Sums the columns that have the same bits in a group of dense rows. Returns each pattern's slot. */
  private sumByPattern(firstRow: number): Map<number, number> {
    const { masks } = this.solver.code.denseConstraints;
    const members: (number[] | undefined)[] = new Array<undefined>(1 << GROUP_ROWS);
    for (let column = 0; column < masks.length; column++) {
      const pattern = (masks[column] >>> firstRow) & (members.length - 1);
      if (pattern !== 0 && !this.skipped[column]) (members[pattern] ??= []).push(column);
    }
    const slots = new Map<number, number>();
    members.forEach((columns = [], pattern) => {
      slots.set(pattern, this.nextSlot);
      this.operations.assign(this.nextSlot++);
      for (const column of columns) this.operations.add(column);
    });
    return slots;
  }
}
