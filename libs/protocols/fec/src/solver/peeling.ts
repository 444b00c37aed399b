// The first phase of inactivation decoding (RFC 5053 5.5.2.1): orders a sparse matrix into a triangle, and sets
// aside, as inactive, the few columns that stand in the way.
import type { SparseRows } from './linear-code';

/** More than a Raptor block has columns, and ten times what loss leaves of the largest RaptorQ block. */
const MAX_INACTIVE_COLUMNS = 8448;

/** The work on inactive columns grows with their cube, so symbols picked for their high degree could take hours. */
export class TooDenseError extends RangeError {}

export interface Triangle {
  /** Row `pivotRows[i]` gives column `pivotColumns[i]` from earlier pivot columns and inactive ones. */
  pivotRows: number[];
  pivotColumns: number[];
  inactiveColumns: number[];
}

export function triangulate(rows: SparseRows, columnCount: number, peelableColumns = columnCount): Triangle {
  return new Peeling(rows, columnCount, peelableColumns).run();
}

/** For each column, the rows that have a one in it. */
function transpose({ starts, columns }: SparseRows, columnCount: number): { starts: Int32Array; rows: Int32Array } {
  const positions = new Int32Array(columnCount + 1);
  for (let at = 0; at < columns.length; at++) positions[columns[at]]++;
  for (let column = 0; column < columnCount; column++) positions[column + 1] += positions[column];
  const rows = new Int32Array(columns.length);
  for (let row = starts.length - 2; row >= 0; row--) {
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) rows[--positions[columns[at]]] = row;
  }
  return { starts: positions, rows };
}

class Peeling {
  private readonly triangle: Triangle = { pivotRows: [], pivotColumns: [], inactiveColumns: [] };
  private readonly byColumn: ReturnType<typeof transpose>;
  /** A column is open until it becomes a pivot or inactive. A row's degree counts its open columns. */
  private readonly open: Uint8Array;
  private readonly degrees: Int32Array;
  private readonly rowsOfDegreeOne: number[] = [];
  /**
   * Rows of degree 2 join columns into components, kept as a union-find forest whose roots hold minus their size.
   * Closing one column peels its whole component, so a component never has to be split.
   */
  private readonly parents: Int32Array;
  private readonly roots: number[] = [];

  constructor(
    private readonly rows: SparseRows,
    private readonly columnCount: number,
    peelableColumns: number,
  ) {
    this.byColumn = transpose(rows, columnCount);
    this.open = new Uint8Array(columnCount).fill(1, 0, peelableColumns);
    this.parents = new Int32Array(columnCount).fill(-1);
    this.degrees = new Int32Array(rows.starts.length - 1);
    for (let column = peelableColumns; column < columnCount; column++) this.triangle.inactiveColumns.push(column);
    const { degrees, byColumn } = this;
    for (let row = 0; row < degrees.length; row++) degrees[row] = rows.starts[row + 1] - rows.starts[row];
    for (let at = byColumn.starts[peelableColumns]; at < byColumn.rows.length; at++) degrees[byColumn.rows[at]]--;
    for (let row = 0; row < this.degrees.length; row++) this.note(row, this.degrees[row]);
  }

  run(): Triangle {
    const { pivotRows, pivotColumns, inactiveColumns } = this.triangle;
    while (pivotColumns.length + inactiveColumns.length < this.columnCount) {
      const row = this.rowsOfDegreeOne.pop();
      if (row === undefined) {
        const column = this.largestComponent() ?? this.columnOfLightestRow() ?? this.open.indexOf(1);
        if (inactiveColumns.push(column) > MAX_INACTIVE_COLUMNS) {
          throw new TooDenseError(`These symbols leave more than ${MAX_INACTIVE_COLUMNS} unknowns for elimination.`);
        }
        this.close(column);
      } else if (this.degrees[row] === 1) {
        const column = this.rows.columns[this.nextOpen(this.rows.starts[row])];
        pivotRows.push(row);
        pivotColumns.push(column);
        this.close(column);
      }
    }
    return this.triangle;
  }

  private close(column: number): void {
    const { degrees } = this;
    const { starts, rows } = this.byColumn;
    this.open[column] = 0;
    for (let at = starts[column], end = starts[column + 1]; at < end; at++) {
      const degree = --degrees[rows[at]];
      if (degree <= 2) this.note(rows[at], degree);
    }
  }

  private note(row: number, degree: number): void {
    if (degree === 1) this.rowsOfDegreeOne.push(row);
    if (degree === 2) {
      const first = this.nextOpen(this.rows.starts[row]);
      this.join(this.rootOf(this.rows.columns[first]), this.rootOf(this.rows.columns[this.nextOpen(first + 1)]));
    }
  }

  private nextOpen(at: number): number {
    while (!this.open[this.rows.columns[at]]) at++;
    return at;
  }

  private rootOf(column: number): number {
    while (this.parents[column] >= 0) column = this.parents[column];
    return column;
  }

  private join(a: number, b: number): void {
    if (a === b) return;
    const { parents } = this;
    const larger = parents[a] <= parents[b] ? a : b;
    const smaller = a + b - larger;
    if (parents[larger] === -1) this.roots.push(larger);
    parents[larger] += parents[smaller];
    parents[smaller] = larger;
  }

  /** Also drops from `roots` the components that were merged or peeled. */
  private largestComponent(): number | undefined {
    const { roots, parents, open } = this;
    let kept = 0;
    let largest: number | undefined;
    for (let at = 0; at < roots.length; at++) {
      const root = roots[at];
      if (parents[root] >= 0 || !open[root]) continue;
      roots[kept++] = root;
      if (largest === undefined || parents[root] < parents[largest]) largest = root;
    }
    roots.length = kept;
    return largest;
  }

  private columnOfLightestRow(): number | undefined {
    const { degrees } = this;
    let lightest = -1;
    for (let row = 0; row < degrees.length; row++) {
      if (degrees[row] > 0 && (lightest < 0 || degrees[row] < degrees[lightest])) lightest = row;
    }
    return lightest < 0 ? undefined : this.rows.columns[this.nextOpen(this.rows.starts[lightest])];
  }
}
