// Gaussian elimination over GF(2), a row at a time, for the small dense system of the inactive columns.

/** The positions of the ones in the first words of a bit vector. */
export function onesOf(bits: Int32Array, words = bits.length): number[] {
  const ones: number[] = [];
  for (let word = 0; word < words; word++) {
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1) ones.push(32 * word + lowestOne(rest));
  }
  return ones;
}

function lowestOne(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** Rows are sliced, not viewed: a view of a small typed array moves it off the heap, which costs more than a copy. */
export class Echelon {
  /** The length of a row, in 32-bit words. */
  readonly words: number;
  rank = 0;
  /** Entry c is a row whose first one is in column c, followed by the set of accepted rows that sum to it. */
  private readonly basis: (Int32Array | undefined)[];

  constructor(private readonly width: number) {
    this.words = Math.ceil(width / 32);
    this.basis = new Array<undefined>(width).fill(undefined);
  }

  /** Accepts the row if it is independent of those accepted before. */
  add(bits: Int32Array): boolean {
    const row = new Int32Array(2 * this.words);
    row.set(bits);
    for (let word = 0; word < this.words; word++) {
      while (row[word] !== 0) {
        const column = 32 * word + lowestOne(row[word]);
        const other = this.basis[column];
        if (!other) {
          row[this.words + (this.rank >> 5)] |= 1 << (this.rank & 31);
          this.basis[column] = row;
          this.rank++;
          return true;
        }
        for (let at = word; at < row.length; at++) row[at] ^= other[at];
      }
    }
    return false;
  }

  /** The columns in which no accepted row begins. */
  freeColumns(): number[] {
    return this.basis.flatMap((row, column) => (row ? [] : column));
  }

  /** Splits a row into a sum of accepted rows, and a rest that has ones in free columns only. */
  reduce(bits: Int32Array): { rest: Int32Array; used: Int32Array } {
    const row = new Int32Array(2 * this.words);
    row.set(bits);
    for (let column = 0; column < this.width; column++) {
      const other = this.basis[column];
      if (!other || !((row[column >> 5] >>> (column & 31)) & 1)) continue;
      for (let at = column >> 5; at < row.length; at++) row[at] ^= other[at];
    }
    return { rest: row.slice(0, this.words), used: row.slice(this.words) };
  }

  /** For each column, the set of accepted rows (numbered in order of acceptance) whose sum is that column alone. */
  inverse(): Int32Array[] {
    const inverse = new Array<Int32Array>(this.width);
    for (let column = this.width - 1; column >= 0; column--) {
      const row = this.basis[column];
      if (!row) throw new Error(`The equations have rank ${this.rank} of ${this.width}, and no single solution.`);
      const sum = row.slice(this.words);
      for (const later of onesOf(row, this.words).slice(1)) {
        const other = inverse[later];
        for (let at = 0; at < sum.length; at++) sum[at] ^= other[at];
      }
      inverse[column] = sum;
    }
    return inverse;
  }
}
