// Uses a code's rows of octets for the few inactive columns that its binary rows leave free. A row of octets is held
// as eight bit vectors, the planes, where plane p counts alpha^p times: so the binary elimination can work on it.
import type { Echelon } from './echelon';
import type { OctetConstraints } from './linear-code';
import { eliminate } from './octets';

export const PLANES = 8;

export interface OctetSolution {
  /** For each octet row and plane, the set of binary equations that clears it of all but the free columns. */
  clearing: Int32Array[][];
  /** For each free column, the factors by which the cleared rows sum to it. */
  factors: Uint8Array[];
}

export class OctetSystem {
  /** Over the inactive columns, the planes one after the other. */
  private readonly rows: Int32Array[];

  /** `dependencies` has `words` words for each column: the inactive columns that it depends on. */
  constructor(
    { count, rowPairs }: OctetConstraints,
    dependencies: Int32Array,
    private readonly words: number,
  ) {
    this.rows = Array.from({ length: count }, () => new Int32Array(PLANES * words));
    const running = new Int32Array(PLANES * words);
    const last = rowPairs.length / 2;
    for (let word = 0; word < words; word++) runAlong(rowPairs, dependencies, words, word, this.rows, running);
    this.rows.forEach((row, index) => {
      addTo(row, running);
      addTo(row, dependencies.slice((last + 1 + index) * words, (last + 2 + index) * words));
      timesAlpha(running, words);
    });
  }

  /** The rank that the rows add to `echelon`. The solution holds if that is the number of free columns. */
  solve(echelon: Echelon, free: number[]): { rank: number; solution: OctetSolution } {
    const { rows, words } = this;
    const clearing: Int32Array[][] = rows.map(() => []);
    const matrix = rows.map((row, index) => {
      const octets = new Uint8Array(free.length + rows.length);
      octets[free.length + index] = 1;
      for (let plane = 0; plane < PLANES; plane++) {
        const { rest, used } = echelon.reduce(row.slice(plane * words, (plane + 1) * words));
        for (let at = 0; at < free.length; at++) octets[at] |= ((rest[free[at] >> 5] >>> (free[at] & 31)) & 1) << plane;
        clearing[index].push(used);
      }
      return octets;
    });
    const rank = eliminate(matrix, free.length);
    return { rank, solution: { clearing, factors: matrix.map((octets) => octets.slice(free.length)) } };
  }
}

/** Follows the running sum of one word through the columns, with its planes in registers, and leaves it in `running`. */
function runAlong(
  rowPairs: Uint8Array,
  dependencies: Int32Array,
  words: number,
  word: number,
  rows: Int32Array[],
  running: Int32Array,
): void {
  const sums = new Int32Array(PLANES * rows.length);
  let [p0, p1, p2, p3, p4, p5, p6, p7] = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let pair = 0, at = word; pair <= rowPairs.length; at += words) {
    const top = p7;
    p7 = p6;
    p6 = p5;
    p5 = p4;
    p4 = p3 ^ top;
    p3 = p2 ^ top;
    p2 = p1 ^ top;
    p1 = p0;
    p0 = top ^ dependencies[at];
    if (pair === rowPairs.length) break;
    for (const end = pair + 2; pair < end; pair++) {
      const sum = PLANES * rowPairs[pair];
      sums[sum] ^= p0;
      sums[sum + 1] ^= p1;
      sums[sum + 2] ^= p2;
      sums[sum + 3] ^= p3;
      sums[sum + 4] ^= p4;
      sums[sum + 5] ^= p5;
      sums[sum + 6] ^= p6;
      sums[sum + 7] ^= p7;
    }
  }
  [p0, p1, p2, p3, p4, p5, p6, p7].forEach((bits, plane) => {
    running[plane * words + word] = bits;
    rows.forEach((row, index) => (row[plane * words + word] = sums[PLANES * index + plane]));
  });
}

function addTo(sum: Int32Array, bits: Int32Array): void {
  for (let at = 0; at < bits.length; at++) sum[at] ^= bits[at];
}

/** Each plane moves up, and alpha^8 is alpha^4 + alpha^3 + alpha^2 + 1. */
function timesAlpha(planes: Int32Array, words: number): void {
  for (let at = 0; at < words; at++) {
    const top = planes[at + 7 * words];
    planes[at + 7 * words] = planes[at + 6 * words];
    planes[at + 6 * words] = planes[at + 5 * words];
    planes[at + 5 * words] = planes[at + 4 * words];
    planes[at + 4 * words] = planes[at + 3 * words] ^ top;
    planes[at + 3 * words] = planes[at + 2 * words] ^ top;
    planes[at + 2 * words] = planes[at + words] ^ top;
    planes[at + words] = planes[at];
    planes[at] = top;
  }
}
