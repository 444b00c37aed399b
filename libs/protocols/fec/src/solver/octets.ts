// Arithmetic on octets, the field GF(256) of RFC 6330 5.7, and elimination over it.

/** x^8 + x^4 + x^3 + x^2 + 1, which gives the tables OCT_EXP and OCT_LOG. */
const POLYNOMIAL = 0x11d;

const EXP = new Uint8Array(510);
const LOG = new Uint8Array(256);
for (let power = 0, octet = 1; power < 255; power++, octet = (octet << 1) ^ (octet & 128 ? POLYNOMIAL : 0)) {
  EXP[power] = EXP[power + 255] = octet;
  LOG[octet] = power;
}

export function multiply(u: number, v: number): number {
  return u === 0 || v === 0 ? 0 : EXP[LOG[u] + LOG[v]];
}

/** Gauss-Jordan elimination on the first `width` columns, in place. At full rank, row c has its one in column c. */
export function eliminate(rows: Uint8Array[], width: number): number {
  let rank = 0;
  for (let column = 0; column < width; column++) {
    const found = rows.findIndex((row, index) => index >= rank && row[column] !== 0);
    if (found < 0) continue;
    const reciprocal = EXP[255 - LOG[rows[found][column]]];
    const pivot = rows[found].map((octet) => multiply(octet, reciprocal));
    rows[found] = rows[rank];
    rows[rank++] = pivot;
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[column];
      for (let at = column; factor !== 0 && at < row.length; at++) row[at] ^= multiply(pivot[at], factor);
    }
  }
  return rank;
}
