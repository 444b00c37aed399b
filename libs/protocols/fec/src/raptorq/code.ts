// The equations of the RaptorQ code for one K (RFC 6330 5.3.3.3 and 5.3.5).
import { primeFrom, step } from '../fountain/primes';
import { V0, V1 } from '../raptor/random-tables';
import {
  type ColumnList,
  type LinearCode,
  type OctetConstraints,
  type SparseRows,
  toSparseRows,
} from '../solver/linear-code';
import { V2, V3 } from './random-tables';
import { EXTENDED_SIZES, HDPC_COUNTS, LDPC_COUNTS, LT_COUNTS, SYSTEMATIC_INDICES } from './systematic-indices';

/** Table 1: f[d]. */
const DEGREE_LIMITS = [
  0, 5243, 529531, 704294, 791675, 844104, 879057, 904023, 922747, 937311, 948962, 958494, 966438, 973160, 978921,
  983914, 988283, 992138, 995565, 998631, 1001391, 1003887, 1006157, 1008229, 1010129, 1011876, 1013490, 1014983,
  1016370, 1017662, 1048576,
];

export class RaptorQCode implements LinearCode {
  readonly columnCount: number;
  /** W. The P columns after them are the PI symbols. */
  readonly peelableColumns: number;
  /** The LDPC rows, then the K' - K padding symbols, which are zero as well. */
  readonly sparseConstraints: SparseRows;
  readonly denseConstraints = { count: 0, masks: new Uint32Array(0) };
  readonly octetConstraints: OctetConstraints;
  private readonly paddingSymbols: number;
  /** P1, A and B of 5.3.5.4. */
  private readonly piPrime: number;
  private readonly multiplier: number;
  private readonly addend: number;

  constructor(private readonly k: number) {
    const entry = EXTENDED_SIZES.findIndex((size) => size >= k);
    const extended = EXTENDED_SIZES[entry];
    const [s, h, w] = [LDPC_COUNTS[entry], HDPC_COUNTS[entry], LT_COUNTS[entry]];
    this.columnCount = extended + s + h;
    this.peelableColumns = w;
    this.paddingSymbols = extended - k;
    this.piPrime = primeFrom(this.columnCount - w);
    this.multiplier = (53591 + SYSTEMATIC_INDICES[entry] * 997) | 1;
    this.addend = 10267 * (SYSTEMATIC_INDICES[entry] + 1);

    this.sparseConstraints = toSparseRows(s + this.paddingSymbols, (one) => {
      ldpcOnes(s, w, this.columnCount - w, one);
      for (let isi = k; isi < extended; isi++) this.appendInternal(isi, { push: (column) => one(s + isi - k, column) });
    });
    this.octetConstraints = { count: h, rowPairs: hdpcRowPairs(extended + s - 1, h) };
  }

  /** 5.3.1: repair symbols are numbered on from K on the wire, and from K' inside. */
  appendColumns(esi: number, columns: ColumnList): void {
    this.appendInternal(esi < this.k ? esi : esi + this.paddingSymbols, columns);
  }

  /** Tuple[K', X] of 5.3.5.4, then the walks of Enc in 5.3.5.3. */
  private appendInternal(isi: number, columns: ColumnList): void {
    const { peelableColumns: w, piPrime } = this;
    const y = (this.addend + Math.imul(isi, this.multiplier)) | 0;
    const d = Math.min(degree(randomWord(y, 0) & (2 ** 20 - 1)), w - 2);
    const a = 1 + random(y, 1, w - 1);
    for (let left = d, b = random(y, 2, w); left > 0; left--, b = step(b, a, w)) columns.push(b);

    const a1 = 1 + random(isi, 4, piPrime - 1);
    let b1 = random(isi, 5, piPrime);
    for (let left = d < 4 ? 2 + (randomWord(isi, 3) & 1) : 2; left > 0; b1 = step(b1, a1, piPrime)) {
      if (w + b1 < this.columnCount) {
        columns.push(w + b1);
        left--;
      }
    }
  }
}

/** Rand[y, i, m] of 5.3.5.1. With both sides unsigned, the engine divides integers. */
function random(y: number, i: number, m: number): number {
  return ((randomWord(y, i) >>> 0) % (m >>> 0)) | 0;
}

/** It reads the four bytes of y, whose sign therefore does not matter. */
function randomWord(y: number, i: number): number {
  return V0[(y + i) & 255] ^ V1[((y >> 8) + i) & 255] ^ V2[((y >> 16) + i) & 255] ^ V3[((y >> 24) + i) & 255];
}

/** Deg[v] of 5.3.5.2, before it is limited by W. */
function degree(v: number): number {
  let d = 1;
  while (v >= DEGREE_LIMITS[d]) d++;
  return d;
}

/** G_LDPC,1, I_S and G_LDPC,2. */
function ldpcOnes(s: number, w: number, p: number, one: (row: number, column: number) => void): void {
  const b = w - s;
  for (let row = 0; row < s; row++) {
    for (const column of [b + row, w + (row % p), w + ((row + 1) % p)]) one(row, column);
  }
  for (let first = 0, round = 0; first < b; first += s, round++) {
    const a = (1 + round) % s;
    for (let i = 0; i < Math.min(s, b - first); i++) {
      for (let turn = 0, row = i; turn < 3; turn++, row = step(row, a, s)) one(row, first + i);
    }
  }
}

/** Where the columns of MT, but for its last, have their ones. */
function hdpcRowPairs(columns: number, h: number): Uint8Array {
  const pairs = new Uint8Array(2 * columns);
  for (let j = 0; j < columns; j++) {
    pairs[2 * j] = random(j + 1, 6, h);
    pairs[2 * j + 1] = (pairs[2 * j] + random(j + 1, 7, h - 1) + 1) % h;
  }
  return pairs;
}
