import fc from 'fast-check';
import { RaptorCode } from '../raptor/code';
import type { LinearCode } from './linear-code';
import { Solver } from './solver';

/** Plain elimination over the whole matrix, a BigInt a row. */
function plainDeficit(code: LinearCode, esis: number[]): number {
  const bitsOf = (ones: number[]) => ones.reduce((row, column) => row ^ (1n << BigInt(column)), 0n);
  const { starts, columns } = code.sparseConstraints;
  const { count, masks } = code.denseConstraints;
  const rows = Array.from(starts.slice(1), (end, row) => [...columns.slice(starts[row], end)]);
  for (let row = 0; row < count; row++) rows.push([...masks.keys()].filter((column) => (masks[column] >> row) & 1));
  for (const esi of esis) code.appendColumns(esi, rows[rows.push([]) - 1]);

  const basis: bigint[] = [];
  for (const ones of rows) {
    const rest = basis.reduce((row, other) => ((row ^ other) < row ? row ^ other : row), bitsOf(ones));
    if (rest) basis.push(rest);
  }
  return code.columnCount - basis.length;
}

describe('Solver', () => {
  it('finds the same rank as plain elimination, at once or symbol by symbol', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 4, max: 200 }),
        fc.integer({ min: -4, max: 6 }),
        fc.nat(),
        fc.nat(),
        (k, extra, seed, cut) => {
          const code = new RaptorCode(k);
          const esis = fc.sample(fc.noBias(fc.nat(65535)), { seed, numRuns: k + extra });
          const early = cut % (esis.length + 1);
          const stepwise = new Solver(code, esis.slice(0, early));
          for (const esi of esis.slice(early)) stepwise.add(esi);
          const expected = plainDeficit(code, esis);
          expect([new Solver(code, esis).deficit, stepwise.deficit]).toEqual([expected, expected]);
        },
      ),
      { seed: 552, numRuns: 200 },
    );
  });

  // RFC 5053 5.7 promises full rank for every K, which a wrong systematic index breaks more often than not.
  const step = process.env.BMSC_TEST_EXHAUSTIVE ? 1 : 89;
  it(`solves the source symbols of K from 4 to 8192, in steps of ${step}`, () => {
    const unsolved: number[] = [];
    for (let k = 4; k <= 8192; k += step) {
      if (new Solver(new RaptorCode(k), new Array(k).keys()).deficit !== 0) unsolved.push(k);
    }
    expect(unsolved).toEqual([]);
  }, 900_000);
});
