import { createHash } from 'node:crypto';
import fc from 'fast-check';
import {
  createDecoder,
  createEncoder,
  type BlockEncoder,
  type BlockShape,
  fountainParameters,
  type FountainScheme,
  partition,
  reusedMemory,
} from '..';
import { RaptorCode } from '../raptor/code';
import raptor from '../raptor/vectors.json';
import raptorq from '../raptorq/vectors.json';

const sha256 = (data: string | Uint8Array) => createHash('sha256').update(data).digest();
const hex = (bytes?: Uint8Array) => bytes && Buffer.from(bytes).toString('hex');
const noise = (seed: number, outputLength: number) =>
  createHash('shake128', { outputLength }).update(`${seed}`).digest();
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => from + index);

function shapeOf(sourceSymbols: number, symbolSize: number, subBlocks = 1, alignment = 4): BlockShape {
  return { sourceSymbols, symbolSize, subBlocks, alignment };
}

function encodeWith(scheme: FountainScheme, shape: BlockShape, data: Uint8Array, repair = true): BlockEncoder {
  return createEncoder(scheme, shape, (block) => (block.set(data), data.length), { repair });
}

function symbolsOf(encoder: BlockEncoder, { symbolSize }: BlockShape, esi: number, count = 1): Buffer {
  const symbols = Buffer.alloc(count * symbolSize);
  encoder.writeSymbols(esi, count, symbols, 0);
  return symbols;
}

it.each(raptor.vectors)('has the S, H and L of Raptor for K=$K', ({ K, S, H, L }) => {
  const code = new RaptorCode(K);
  expect([code.sparseConstraints.starts.length - 1, code.denseConstraints.count, code.columnCount]).toEqual([S, H, L]);
});

describe.each([
  ...raptor.vectors.map((vector) => ({ ...vector, scheme: 'raptor' as const })),
  ...raptorq.vectors.map((vector) => ({ ...vector, scheme: 'raptorq' as const })),
])('the $scheme vector of K=$K', ({ scheme, K, sourceSha256, repair }) => {
  const shape = shapeOf(K, 16);
  const source = Buffer.concat(
    range(0, Math.ceil(K / 2)).map((index) => sha256(`${K}:${index}`)),
    K * 16,
  );

  it('is what the encoder gives', () => {
    expect(hex(sha256(source))).toBe(sourceSha256);
    const encoder = encodeWith(scheme, shape, source);
    const ours = Object.keys(repair).map((esi) => [esi, hex(symbolsOf(encoder, shape, Number(esi)))]);
    expect(Object.fromEntries(ours)).toEqual(repair);
    expect(hex(symbolsOf(encoder, shape, 0, K))).toBe(hex(source));
    encoder.release();
  });

  it('lets the decoder replace a lost source symbol', () => {
    const decoder = createDecoder(scheme, shape);
    for (const esi of range(1, K)) decoder.addSymbol(esi, source, esi * 16);
    expect(decoder.decode()).toBeUndefined();
    for (const [esi, symbol] of Object.entries(repair)) decoder.addSymbol(Number(esi), Buffer.from(symbol!, 'hex'), 0);
    expect(hex(decoder.decode())).toBe(hex(source));
  });
});

it.each(['none', 'raptor', 'raptorq'] as const)(
  'decodes %s into reused memory, with nothing left of before',
  (scheme) => {
    const memory = reusedMemory();
    const { buffer } = memory(1000).fill(255);
    const data = noise(9, 150);
    const decoder = createDecoder(scheme, shapeOf(10, 16));
    for (const esi of range(0, 10)) decoder.addSymbol(esi, data, esi * 16);
    const block = decoder.decode(memory)!;
    expect(block.buffer).toBe(buffer);
    expect(hex(block)).toBe(hex(Buffer.concat([data], 160)));
  },
);

describe.each([
  { scheme: 'raptor' as const, least: 4, most: 8192, symbolSize: 1400, subBlocks: 44, maxEsi: 65535 },
  { scheme: 'raptorq' as const, least: 1, most: 56403, symbolSize: 24, subBlocks: 2, maxEsi: 2 ** 24 - 1 },
])('$scheme', ({ scheme, least, most, symbolSize, subBlocks, maxEsi }) => {
  const encode = encodeWith.bind(undefined, scheme);

  it.each([1456, 8956, 65488])('keeps a block of symbols of %d bytes within 12 MiB', (payloadSize) => {
    const { totalSymbols, sourceBlocks } = fountainParameters(scheme, { transferLength: 1e9, payloadSize })!;
    const mebibytes = (partition(totalSymbols, sourceBlocks).large * payloadSize) / 2 ** 20;
    expect(mebibytes).toBeLessThanOrEqual(12);
    expect(mebibytes).toBeGreaterThan(11);
  });

  it('recovers any block through loss, reordering and duplicates', () => {
    const blocks = fc.record({
      k: fc.oneof(fc.integer({ min: least, max: 40 }), fc.integer({ min: 4, max: 1200 })),
      units: fc.integer({ min: 1, max: 80 }),
      alignment: fc.constantFrom(1, 2, 4, 8),
      cuts: fc.nat(11),
      padding: fc.nat(),
      lossPercent: fc.nat(100),
      seed: fc.nat(),
    });
    fc.assert(
      fc.property(blocks, ({ k, units, alignment, cuts, padding, lossPercent, seed }) => {
        const shape = shapeOf(k, units * alignment, 1 + (cuts % units), alignment);
        const data = noise(seed, k * shape.symbolSize - (padding % shape.symbolSize));
        const dice = noise(seed + 1, 4 * 65536);
        const roll = (esi: number) => dice.readUInt32LE(4 * esi);
        const sources = range(0, k).filter((esi) => roll(esi) % 100 >= lossPercent);
        const firstRepair = k + (seed % 60000);
        const arrivals = [...sources, ...range(firstRepair, firstRepair + k - sources.length + 40)];

        const encoder = encode(shape, data);
        const decoder = createDecoder(scheme, shape);
        for (const esi of arrivals.sort((a, b) => roll(a) - roll(b))) {
          const symbol = symbolsOf(encoder, shape, esi);
          if (!decoder.addSymbol(esi, symbol, 0) || decoder.addSymbol(esi, symbol, 0)) throw new Error(`ESI ${esi}`);
          if (decoder.decode()) break;
        }
        encoder.release();
        expect(hex(decoder.decode())).toBe(hex(Buffer.concat([data], k * shape.symbolSize)));
      }),
      { seed: 5053, numRuns: 200 },
    );
  });

  it('recovers the largest block from repair symbols alone', () => {
    const shape = shapeOf(most, symbolSize, subBlocks);
    const data = noise(1, most * symbolSize);
    const encoder = encode(shape, data);
    const decoder = createDecoder(scheme, shape);
    for (let esi = maxEsi; !decoder.decode(); esi--) decoder.addSymbol(esi, symbolsOf(encoder, shape, esi), 0);
    encoder.release();
    expect(decoder.symbolCount).toBeLessThan(most + 30);
    expect(decoder.missingSourceEsis()).toHaveLength(most);
    expect(data.equals(decoder.decode()!)).toBe(true);
  });

  it('joins the symbols of sub-blocks that are coded on their own, as RFC 5053 5.3.1.2 says', () => {
    const k = 70;
    const shape = shapeOf(k, 52, 4);
    const data = noise(2, k * 52);
    const subBlocks = [
      [0, 16],
      [16, 12],
      [28, 12],
      [40, 12],
    ].map(([at, size]) => ({
      shape: shapeOf(k, size),
      encoder: encode(shapeOf(k, size), data.subarray(k * at, k * (at + size))),
    }));
    const encoder = encode(shape, data);
    for (const esi of range(0, 2 * k)) {
      const joined = Buffer.concat(subBlocks.map((part) => symbolsOf(part.encoder, part.shape, esi)));
      expect(hex(symbolsOf(encoder, shape, esi))).toBe(hex(joined));
    }
  });

  it('gives the same source symbols without repair, and no others', () => {
    const shape = shapeOf(9, 24, 3);
    const data = noise(3, 200);
    const encoder = encode(shape, data, false);
    expect(symbolsOf(encoder, shape, 0, 9)).toEqual(symbolsOf(encode(shape, data), shape, 0, 9));
    expect(() => symbolsOf(encoder, shape, 9)).toThrow(/ESI .* 0 to 8, not 9/);
  });

  it('restores padding that was not sent, and takes no short repair symbol', () => {
    const shape = shapeOf(10, 16);
    const data = noise(4, 150);
    const encoder = encode(shape, data);
    const decoder = createDecoder(scheme, shape);
    expect(decoder.addSymbol(10, symbolsOf(encoder, shape, 10), 1)).toBe(false);
    for (const esi of range(2, 10)) expect(decoder.addSymbol(esi, data, esi * 16)).toBe(true);
    for (let esi = 10; !decoder.decode(); esi++) decoder.addSymbol(esi, symbolsOf(encoder, shape, esi), 0);
    expect(hex(decoder.decode())).toBe(hex(Buffer.concat([data], 160)));
  });

  it('keeps an encoder and a decoded block intact while other blocks come and go', () => {
    const shape = shapeOf(20, 64);
    const data = noise(5, 20 * 64);
    const churn = () => [20, 3000].forEach((k) => encode(shapeOf(k, 64), noise(k, k * 64)).release());
    const encoder = createEncoder(scheme, shape, (block) => (churn(), block.set(data), data.length), {
      repair: true,
    });
    churn();
    const decoder = createDecoder(scheme, shape);
    for (const esi of range(10, 60)) decoder.addSymbol(esi, symbolsOf(encoder, shape, esi), 0);
    const block = decoder.decode();
    decoder.release();
    churn();
    expect(hex(block)).toBe(hex(data));
  });

  it('keeps the symbols of an open block intact while others are decoded and released', () => {
    const shape = shapeOf(600, 1400);
    const blocks = [6, 7, 8].map((seed) => ({ data: noise(seed, 600 * 1400), decoder: createDecoder(scheme, shape) }));
    const give = ({ data, decoder }: (typeof blocks)[0], from: number, to: number) => {
      for (const esi of range(from, to)) decoder.addSymbol(esi, data, esi * 1400);
      return decoder.decode();
    };
    const first = give(blocks[0], 0, 600);
    give(blocks[1], 0, 599);
    blocks[0].decoder.release();
    const [third, second] = [give(blocks[2], 0, 600), give(blocks[1], 599, 600)];
    expect([first, second, third].map((block, index) => blocks[index].data.equals(block!))).toEqual([true, true, true]);
  });

  it('gives the next block the memory of a released one, and shows none of its data', () => {
    const shape = shapeOf(500, 400);
    const memories = new Set<ArrayBufferLike>();
    for (let round = 0; round < 20; round++) {
      const fill = (block: Uint8Array) => (memories.add(block.buffer), block.fill(255), 0);
      const encoder = createEncoder(scheme, shape, fill, { repair: true });
      expect(symbolsOf(encoder, shape, 495, 10)).toEqual(Buffer.alloc(4000));
      encoder.release();
    }
    expect(memories.size).toBe(1);
  });

  it.each([
    [shapeOf(least - 1, 16), `block must be a whole number from ${least} to ${most}, not ${least - 1}`],
    [shapeOf(most + 1, 16), `block must be a whole number from ${least} to ${most}, not ${most + 1}`],
    [shapeOf(10, 0), /symbol size/],
    [shapeOf(10, 18), /multiple of 4/],
    [shapeOf(10, 16, 5), /sub-blocks .* 1 to 4, not 5/],
    [shapeOf(10, 16, 1, 0), /alignment/],
  ])('refuses the shape %j', (shape, message) => {
    expect(() => createDecoder(scheme, shape)).toThrow(message);
    expect(() => encode(shape, new Uint8Array(0))).toThrow(message);
  });
});
