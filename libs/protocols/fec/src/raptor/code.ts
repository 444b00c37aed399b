// The equations of the Raptor code for one K (RFC 5053 5.4.2.3 and 5.4.4).
import { primeFrom, step } from '../fountain/primes';
import { RAPTOR_MIN_SOURCE_SYMBOLS } from '../limits';
import { type ColumnList, type LinearCode, type SparseRows, toSparseRows } from '../solver/linear-code';
import { V0, V1 } from './random-tables';
import { SYSTEMATIC_INDICES } from './systematic-indices';

const Q = 65521;

/** Table 1: f[j] and d[j], for j from 1. */
const DEGREE_LIMITS = [10241, 491582, 712794, 831695, 948446, 1032189, 1048576];
const DEGREES = [1, 2, 3, 4, 10, 11, 40];

export class RaptorCode implements LinearCode {
  readonly columnCount: number;
  readonly sparseConstraints: SparseRows;
  readonly denseConstraints: LinearCode['denseConstraints'];
  /** L', A and B of 5.4.4.4. */
  private readonly columnPrime: number;
  private readonly multiplier: number;
  private readonly addend: number;

  constructor(k: number) {
    const x = smallest(1, (n) => n * (n - 1) >= 2 * k);
    const s = primeFrom(Math.ceil(k / 100) + x);
    const h = smallest(1, (n) => choose(n, Math.ceil(n / 2)) >= k + s);
    this.columnCount = k + s + h;
    this.sparseConstraints = ldpcRows(k, s);
    this.denseConstraints = { count: h, masks: halfMasks(k + s, h) };

    const systematicIndex = SYSTEMATIC_INDICES[k - RAPTOR_MIN_SOURCE_SYMBOLS];
    this.columnPrime = primeFrom(this.columnCount);
    this.multiplier = (53591 + systematicIndex * 997) % Q;
    this.addend = (10267 * (systematicIndex + 1)) % Q;
  }

  /** Trip[K, X] of 5.4.4.4, then the walk of LTEnc in 5.4.4.3. */
  appendColumns(esi: number, columns: ColumnList): void {
    const { columnCount, columnPrime } = this;
    const y = ((this.addend + Math.imul(esi, this.multiplier)) >>> 0) % Q;
    const a = 1 + random(y, 1, columnPrime - 1);
    let b = random(y, 2, columnPrime);
    for (let left = Math.min(degree(random(y, 0, 2 ** 20)), columnCount); left > 0; b = step(b, a, columnPrime)) {
      if (b < columnCount) {
        columns.push(b);
        left--;
      }
    }
  }
}

/** Rand[X, i, m] of 5.4.4.1. The last `| 0` keeps the result, and the lists it goes into, integer in the engine. */
function random(x: number, i: number, m: number): number {
  return (((V0[(x + i) & 255] ^ V1[((x >> 8) + i) & 255]) >>> 0) % (m >>> 0)) | 0;
}

/** Deg[v] of 5.4.4.2. */
function degree(v: number): number {
  let j = 0;
  while (v >= DEGREE_LIMITS[j]) j++;
  return DEGREES[j];
}

/** G_LDPC beside I_S. */
function ldpcRows(k: number, s: number): SparseRows {
  return toSparseRows(s, (one) => {
    for (let row = 0; row < s; row++) one(row, k + row);
    for (let first = 0, round = 0; first < k; first += s, round++) {
      const a = 1 + (round % (s - 1));
      for (let b = 0; b < Math.min(s, k - first); b++) {
        for (let turn = 0, row = b; turn < 3; turn++, row = step(row, a, s)) one(row, first + b);
      }
    }
  });
}

/** G_Half beside I_H, by column: the words of the Gray sequence that have ceil(H / 2) ones. */
function halfMasks(covered: number, h: number): Uint32Array {
  const masks = new Uint32Array(covered + h);
  const wanted = Math.ceil(h / 2);
  for (let i = 1, gray = 0, ones = 0, column = 0; column < covered; i++) {
    const flipped = i & -i;
    gray ^= flipped;
    ones += gray & flipped ? 1 : -1;
    if (ones === wanted) masks[column++] = gray;
  }
  for (let row = 0; row < h; row++) masks[covered + row] = 1 << row;
  return masks;
}

function smallest(from: number, fits: (n: number) => boolean): number {
  while (!fits(from)) from++;
  return from;
}

function choose(n: number, k: number): number {
  let ways = 1;
  for (let i = 1; i <= k; i++) ways = (ways * (n - k + i)) / i;
  return ways;
}
