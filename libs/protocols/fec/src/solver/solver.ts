// Finds out whether a set of encoding symbols determines a block, and how, without touching symbol data.
import { Echelon } from './echelon';
import { IntList } from './int-list';
import type { LinearCode, SparseRows } from './linear-code';
import { type OctetSolution, OctetSystem } from './octet-system';
import { triangulate, type Triangle } from './peeling';

/** A row that peeling left over, and that helps to determine the inactive columns. */
export interface Equation {
  /** An `octet` equation gives one free column, and its `row` counts those. They come last. */
  kind: 'sparse' | 'dense' | 'octet';
  row: number;
}

/** Dense rows are summed this many at a time: columns that agree in all of them are added up once. */
export const GROUP_ROWS = 8;
/** A little more than the symbols of either code have on average. */
const EXPECTED_ONES_IN_ROW = 8;

export class Solver {
  symbolCount = 0;
  readonly triangle: Triangle;
  /** The rows that `echelon` accepted, in order. */
  readonly equations: Equation[] = [];
  readonly echelon: Echelon;
  /** Set when the rows of octets were needed, and sufficed. */
  octetSolution?: OctetSolution;
  private readonly starts: IntList;
  private readonly columns: IntList;
  private octets?: OctetSystem;
  /** The most that the rows of octets add to the rank of `echelon`. */
  private octetRank = 0;
  /** For each column, a bit vector of the inactive columns that it depends on. */
  private readonly dependencies: Int32Array;

  /** Give it about K symbols at once: the fewer it starts with, the larger the dense system is. */
  constructor(
    readonly code: LinearCode,
    esis: Iterable<number>,
  ) {
    const { starts, columns } = code.sparseConstraints;
    this.starts = new IntList(starts.length + code.columnCount, starts);
    this.columns = new IntList(columns.length + EXPECTED_ONES_IN_ROW * code.columnCount, columns);
    for (const esi of esis) this.appendRow(esi);
    this.triangle = triangulate(this.rows, code.columnCount, code.peelableColumns);
    const { inactiveColumns } = this.triangle;
    this.echelon = new Echelon(inactiveColumns.length);

    const { words } = this.echelon;
    this.dependencies = new Int32Array(code.columnCount * words);
    inactiveColumns.forEach((column, index) => (this.dependencies[column * words + (index >> 5)] = 1 << (index & 31)));
    const isPivot = this.findDependencies();

    for (let row = 0; row < isPivot.length; row++) if (!isPivot[row]) this.offerSparse(row);
    if (this.freeCount > 0) this.offerDense();
    this.offerOctets();
  }

  /** The code's sparse constraints, then one row for each symbol. Valid until the next is added. */
  get rows(): SparseRows {
    return { starts: this.starts.view(), columns: this.columns.view() };
  }

  /** How many more symbols are needed at least. Zero when the block can be recovered. */
  get deficit(): number {
    return this.freeCount - this.octetRank;
  }

  /** Takes one more symbol, at the cost of one row of elimination. */
  add(esi: number): void {
    if (this.offerSparse(this.appendRow(esi))) this.offerOctets();
  }

  private get freeCount(): number {
    return this.triangle.inactiveColumns.length - this.echelon.rank;
  }

  private appendRow(esi: number): number {
    const { starts, columns } = this;
    this.symbolCount++;
    this.code.appendColumns(esi, columns);
    starts.push(columns.length);
    return starts.length - 2;
  }

  /** Returns a mark for each row that is a pivot. */
  private findDependencies(): Uint8Array {
    const { pivotRows, pivotColumns } = this.triangle;
    const isPivot = new Uint8Array(this.starts.length - 1);
    for (let index = 0; index < pivotRows.length; index++) {
      isPivot[pivotRows[index]] = 1;
      // The pivot column's own vector is still zero, so it drops out of the sum.
      this.sumRow(pivotRows[index], this.dependencies, pivotColumns[index] * this.echelon.words);
    }
    return isPivot;
  }

  private offerSparse(row: number): boolean {
    if (this.freeCount === 0) return false;
    const sum = new Int32Array(this.echelon.words);
    this.sumRow(row, sum, 0);
    const accepted = this.echelon.add(sum);
    if (accepted) this.equations.push({ kind: 'sparse', row });
    return accepted;
  }

  /** Rows of octets cost the most, so they are worked out only when there are enough of them to finish. */
  private offerOctets(): void {
    const { echelon, freeCount } = this;
    const constraints = this.code.octetConstraints;
    if (!constraints) return;
    this.octetRank = Math.min(constraints.count, freeCount);
    if (freeCount === 0 || freeCount > constraints.count) return;

    const free = echelon.freeColumns();
    this.octets ??= new OctetSystem(constraints, this.dependencies, echelon.words);
    const { rank, solution } = this.octets.solve(echelon, free);
    this.octetRank = rank < freeCount ? rank : 0;
    if (rank < freeCount) return;
    this.octetSolution = solution;
    free.forEach((column, row) => {
      const alone = new Int32Array(echelon.words);
      alone[column >> 5] = 1 << (column & 31);
      echelon.add(alone);
      this.equations.push({ kind: 'octet', row });
    });
  }

  private offerDense(): void {
    const { count } = this.code.denseConstraints;
    const { words } = this.echelon;
    for (let first = 0; first < count && this.freeCount > 0; first += GROUP_ROWS) {
      const byPattern = this.sumByPattern(first);
      for (let row = first; row < Math.min(first + GROUP_ROWS, count); row++) {
        const sum = new Int32Array(words);
        for (let pattern = 1; pattern < 1 << GROUP_ROWS; pattern++) {
          if (pattern & (1 << (row - first))) addWords(sum, 0, byPattern, pattern * words, words);
        }
        if (this.echelon.add(sum)) this.equations.push({ kind: 'dense', row });
      }
    }
  }

  private sumByPattern(firstRow: number): Int32Array {
    const { masks } = this.code.denseConstraints;
    const { words } = this.echelon;
    const sums = new Int32Array(words << GROUP_ROWS);
    for (let column = 0; column < masks.length; column++) {
      const pattern = (masks[column] >>> firstRow) & ((1 << GROUP_ROWS) - 1);
      addWords(sums, pattern * words, this.dependencies, column * words, words);
    }
    return sums;
  }

  /** Writes the sum of a row's dependencies to `target`, two words for each walk along the row. */
  private sumRow(row: number, target: Int32Array, offset: number): void {
    const { dependencies } = this;
    const { words } = this.echelon;
    const columns = this.columns.items;
    const start = this.starts.items[row];
    const end = this.starts.items[row + 1];
    for (let word = 0; word < words; word += 2) {
      const next = Math.min(word + 1, words - 1);
      let low = 0;
      let high = 0;
      for (let at = start; at < end; at++) {
        const vector = Math.imul(columns[at], words);
        low ^= dependencies[vector + word];
        high ^= dependencies[vector + next];
      }
      target[offset + word] = low;
      target[offset + next] = high;
    }
  }
}

function addWords(sum: Int32Array, sumAt: number, bits: Int32Array, bitsAt: number, words: number): void {
  for (let word = 0; word < words; word++) sum[sumAt + word] ^= bits[bitsAt + word];
}
