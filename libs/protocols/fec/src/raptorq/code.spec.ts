import fc from 'fast-check';
import { createDecoder, createEncoder, createRankTest, fountainParameters } from '..';
import { eliminate, multiply } from '../solver/octets';
import { Solver } from '../solver/solver';
import { RaptorQCode } from './code';
import { EXTENDED_SIZES } from './systematic-indices';

/** The matrix A of RFC 6330 5.3.3.4.2 written out, with MT * GAMMA multiplied plainly. */
function plainDeficit(code: RaptorQCode, esis: number[]): number {
  const rowOf = (ones: number[]) => ones.reduce((row, one) => ((row[one] ^= 1), row), new Uint8Array(code.columnCount));
  const { starts, columns } = code.sparseConstraints;
  const sparse = Array.from(starts.slice(1), (end, row) => [...columns.slice(starts[row], end)]);
  for (const esi of esis) code.appendColumns(esi, sparse[sparse.push([]) - 1]);
  const rows = sparse.map(rowOf);
  const { count, rowPairs } = code.octetConstraints;
  const last = rowPairs.length / 2;
  for (let i = 0, power = 1; i < count; i++, power = multiply(power, 2)) {
    const row = rowOf([last + 1 + i]);
    for (let j = 0; j <= last; j++) {
      let entry = j === last ? power : Number(rowPairs[2 * j] === i || rowPairs[2 * j + 1] === i);
      for (let column = j; column >= 0 && entry; column--, entry = multiply(entry, 2)) row[column] ^= entry;
    }
    rows.push(row);
  }
  return code.columnCount - eliminate(rows, code.columnCount);
}

const randomEsis = (count: number, seed: number) => fc.sample(fc.noBias(fc.nat(2 ** 24 - 1)), { seed, numRuns: count });

describe('RaptorQ', () => {
  it('fails on K random symbols at most once in 100 (RFC 6330 5.8), and only where plain elimination does', () => {
    const code = new RaptorQCode(23);
    const sets = Array.from({ length: 3000 }, (_, seed) => randomEsis(23, seed));
    const failed = sets.filter((esis) => createRankTest('raptorq', 23, esis).deficit > 0);
    expect(failed.length).toBeGreaterThan(0);
    expect(failed.length).toBeLessThanOrEqual(30);
    for (const esis of [...failed, ...sets.slice(0, 50)]) {
      const stepwise = new Solver(code, esis.slice(0, 15));
      for (const esi of esis.slice(15)) stepwise.add(esi);
      expect([stepwise.deficit > 0, plainDeficit(code, esis) > 0]).toEqual(Array(2).fill(failed.includes(esis)));
    }
  });

  it('waits for ordinary symbols when those of the highest degree would take too long', () => {
    const shape = { sourceSymbols: 12_000, symbolSize: 4, subBlocks: 1, alignment: 4 };
    const data = Uint8Array.from({ length: 48_000 }, (_, at) => at % 251);
    const encoder = createEncoder('raptorq', shape, (block) => (block.set(data), data.length), { repair: true });
    const decoder = createDecoder('raptorq', shape);
    const symbol = new Uint8Array(4);
    const give = (esi: number) => (encoder.writeSymbols(esi, 1, symbol, 0), decoder.addSymbol(esi, symbol, 0));
    const code = new RaptorQCode(12_000);
    for (let esi = 12_000; decoder.symbolCount < 12_010; esi++) {
      const columns: number[] = [];
      code.appendColumns(esi, columns);
      if (columns.length > 25) give(esi);
    }
    expect(decoder.decode()).toBeUndefined();
    for (let esi = 0; esi < 11_000; esi++) give(esi);
    expect(Buffer.from(data).equals(decoder.decode()!)).toBe(true);
  });

  // RFC 6330 5.6 promises full rank for every K'.
  const step = process.env.BMSC_TEST_EXHAUSTIVE ? 1 : 68;
  it(`solves the source symbols of the sizes of table 2, in steps of ${step}`, () => {
    const sizes = [...EXTENDED_SIZES].filter((_, index) => index % step === 0);
    expect(sizes.at(-1)).toBe(56403);
    expect(sizes.filter((k) => new Solver(new RaptorQCode(k), new Array(k).keys()).deficit !== 0)).toEqual([]);
  }, 900_000);

  it.each([
    [1, 1456, { symbolSize: 4, totalSymbols: 1, sourceBlocks: 1 }],
    [300_001, 1459, { symbolSize: 1456, totalSymbols: 207, sourceBlocks: 1, subBlocks: 1, symbolsPerPacket: 1 }],
    [56403 * 16, 16, { sourceBlocks: 1 }],
    [56403 * 16 + 1, 16, { sourceBlocks: 2 }],
    [1e10, 1456, { sourceBlocks: 255 }],
  ])('cuts %d bytes for a payload of %d', (transferLength, payloadSize, expected) => {
    expect(fountainParameters('raptorq', { transferLength, payloadSize })).toMatchObject(expected);
  });

  it('leaves an empty object to No-Code, and refuses one that 255 blocks cannot hold', () => {
    expect(fountainParameters('raptorq', { transferLength: 0, payloadSize: 1456 })).toBeUndefined();
    expect(() => fountainParameters('raptorq', { transferLength: 21e9, payloadSize: 1456 })).toThrow(
      /needs 256 source blocks .* RaptorQ allows 255. Use larger symbols/,
    );
  });
});
