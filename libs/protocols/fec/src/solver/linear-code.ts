// How a fountain code describes its equations to the solver. The unknowns, or columns, are its intermediate symbols.

/** Rows of a binary matrix: row r has its ones in `columns[starts[r]]` up to, but without, `columns[starts[r + 1]]`. */
export interface SparseRows {
  starts: Int32Array;
  columns: Int32Array;
}

export interface ColumnList {
  push(column: number): unknown;
}

/** `forEachOne` is called twice, and names the same ones both times. */
export function toSparseRows(
  rowCount: number,
  forEachOne: (one: (row: number, column: number) => void) => void,
): SparseRows {
  const starts = new Int32Array(rowCount + 1);
  forEachOne((row) => starts[row]++);
  for (let row = 0; row < rowCount; row++) starts[row + 1] += starts[row];
  const columns = new Int32Array(starts[rowCount]);
  forEachOne((row, column) => (columns[--starts[row]] = column));
  return { starts, columns };
}

/**
 * Rows over GF(256), as MT * GAMMA beside I_H (RFC 6330 5.3.3.3). A running sum is multiplied by alpha and takes in
 * column j, then goes into the rows `rowPairs[2j]` and `rowPairs[2j + 1]`. After one more column it goes into each
 * row r, times alpha^r. The last `count` columns go into one row each.
 */
export interface OctetConstraints {
  count: number;
  rowPairs: Uint8Array;
}

export interface LinearCode {
  /** L */
  readonly columnCount: number;
  /** The columns from this one on are inactive from the start. Without it, none is. */
  readonly peelableColumns?: number;
  /** Pre-coding rows with few ones. Each sums to zero. */
  readonly sparseConstraints: SparseRows;
  /** At most 32 pre-coding rows with many ones: bit r of `masks[c]` is row r at column c. Each sums to zero. */
  readonly denseConstraints: { count: number; masks: Uint32Array };
  /** Pre-coding rows of octets. Each sums to zero. */
  readonly octetConstraints?: OctetConstraints;
  /** Appends the distinct columns whose XOR is this encoding symbol. */
  appendColumns(esi: number, columns: ColumnList): void;
}
