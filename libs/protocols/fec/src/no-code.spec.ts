import fc from 'fast-check';
import { createDecoder, createEncoder, type BlockShape } from '.';

const shapeOf = (sourceSymbols: number, symbolSize: number) => ({
  sourceSymbols,
  symbolSize,
  subBlocks: 1,
  alignment: 1,
});
const encode = (shape: BlockShape, data: Uint8Array) =>
  createEncoder('none', shape, (block) => (block.set(data), data.length), { repair: false });

describe('Compact No-Code', () => {
  it('cuts a block into padded symbols, and joins them in reverse order', () => {
    fc.assert(
      fc.property(
        fc.uint8Array({ minLength: 1, maxLength: 900, size: 'max' }),
        fc.integer({ min: 1, max: 70 }),
        (data, size) => {
          const shape = shapeOf(Math.ceil(data.length / size), size);
          const padded = new Uint8Array(shape.sourceSymbols * size);
          padded.set(data);
          const encoder = encode(shape, data);
          const sent = new Uint8Array(3 + padded.length);
          encoder.writeSymbols(0, shape.sourceSymbols, sent, 3);
          encoder.release();
          expect(sent.subarray(3)).toEqual(padded);

          const decoder = createDecoder('none', shape);
          for (let esi = shape.sourceSymbols - 1; esi >= 0; esi--) {
            expect(decoder.decode()).toBeUndefined();
            decoder.addSymbol(esi, data, esi * size);
          }
          expect(decoder.decode()).toEqual(padded);
        },
      ),
      { seed: 5445 },
    );
  });

  it('takes no duplicate, no ESI beyond the block and no short symbol but the last', () => {
    const decoder = createDecoder('none', shapeOf(3, 4));
    expect(decoder.addSymbol(1, new Uint8Array(4), 0)).toBe(true);
    expect(decoder.addSymbol(1, new Uint8Array(4), 0)).toBe(false);
    expect(decoder.addSymbol(3, new Uint8Array(4), 0)).toBe(false);
    expect(decoder.addSymbol(0, new Uint8Array(4), 1)).toBe(false);
    expect(decoder.addSymbol(2, new Uint8Array(4), 4)).toBe(false);
    expect(decoder.symbolCount).toBe(1);
    expect(decoder.missingSourceEsis()).toEqual([0, 2]);
  });

  it('spends memory on what arrived, not on the claimed shape', () => {
    const before = process.memoryUsage().arrayBuffers;
    const decoder = createDecoder('none', shapeOf(65536, 65535));
    decoder.addSymbol(40000, new Uint8Array(65535), 0);
    expect(decoder.decode()).toBeUndefined();
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
  });

  it('names what is wrong with a request', () => {
    expect(() => createDecoder('none', shapeOf(3, 0))).toThrow(
      'The symbol size must be a whole number from 1 to 65535, not 0.',
    );
    expect(() => createEncoder('none', shapeOf(2, 4), () => 9, { repair: false })).toThrow(
      /bytes written .* 0 to 8, not 9/,
    );
    const encoder = encode(shapeOf(2, 4), new Uint8Array(8));
    expect(() => encoder.writeSymbols(2, 1, new Uint8Array(8), 0)).toThrow(/ESI .* 0 to 1, not 2/);
    expect(() => encoder.writeSymbols(0, 2, new Uint8Array(8), 1)).toThrow('need 8 bytes, and the target has 7');
    encoder.release();
    expect(() => encoder.writeSymbols(0, 1, new Uint8Array(8), 0)).toThrow('released');
  });
});
