import fc from 'fast-check';
import { partition } from '../partition';
import { raptorParameters } from './parameters';

describe('raptorParameters', () => {
  it.each([
    ['6.1.2, example 1', 1048576, 500, { symbolsPerPacket: 1, symbolSize: 500, sourceBlocks: 1, totalSymbols: 2098 }],
    ['6.1.2, example 2', 16777216, 250, { symbolsPerPacket: 1, symbolSize: 248, sourceBlocks: 9 }],
    ['6.1.2, example 3', 262144, 500, { symbolsPerPacket: 2, symbolSize: 248, sourceBlocks: 1, totalSymbols: 1058 }],
    [
      '7.2.1.4',
      307200,
      512,
      { symbolsPerPacket: 2, symbolSize: 256, sourceBlocks: 1, subBlocks: 2, alignment: 4, totalSymbols: 1200 },
    ],
  ])('matches TR 26.946 %s', (_clause, transferLength, payloadSize, expected) => {
    expect(raptorParameters({ transferLength, payloadSize })).toMatchObject(expected);
  });

  it('gives the blocks of TR 26.946 6.1.2, example 2, where 7616 is a misprint for 7516', () => {
    const { totalSymbols, sourceBlocks } = raptorParameters({ transferLength: 16777216, payloadSize: 250 })!;
    expect(partition(totalSymbols, sourceBlocks)).toEqual({ large: 7517, largeCount: 7, small: 7516, smallCount: 2 });
  });

  it('keeps blocks, sub-blocks and packets within their limits', () => {
    const lengths = fc.oneof(...[600, 2e6, 2e9].map((max) => fc.integer({ min: 13, max })));
    fc.assert(
      fc.property(lengths, fc.integer({ min: 4, max: 8000 }), (transferLength, payloadSize) => {
        const found = raptorParameters({ transferLength, payloadSize })!;
        const blocks = partition(found.totalSymbols, found.sourceBlocks);
        expect(found.totalSymbols).toBe(Math.ceil(transferLength / found.symbolSize));
        expect(found.symbolSize % 4).toBe(0);
        expect(found.symbolSize * found.symbolsPerPacket).toBeLessThanOrEqual(payloadSize);
        expect(blocks.small).toBeGreaterThanOrEqual(4);
        expect(blocks.large).toBeLessThanOrEqual(8192);
        expect(partition(found.symbolSize / 4, found.subBlocks).large * 4 * blocks.large).toBeLessThanOrEqual(262144);
      }),
      { seed: 5053, numRuns: 1000 },
    );
  });

  it('leaves objects of fewer than 4 symbols to No-Code', () => {
    for (const transferLength of [0, 1, 12])
      expect(raptorParameters({ transferLength, payloadSize: 1400 })).toBeUndefined();
    expect(raptorParameters({ transferLength: 13, payloadSize: 1400 })).toMatchObject({
      symbolSize: 4,
      totalSymbols: 4,
    });
    expect(raptorParameters({ transferLength: 3000, payloadSize: 1400, symbolSize: 1000 })).toBeUndefined();
  });

  it('follows a chosen symbol size and number of sub-blocks', () => {
    expect(raptorParameters({ transferLength: 3001, payloadSize: 1400, symbolSize: 1000, subBlocks: 7 })).toMatchObject(
      {
        symbolSize: 1000,
        symbolsPerPacket: 1,
        subBlocks: 7,
        totalSymbols: 4,
      },
    );
    expect(raptorParameters({ transferLength: 30, payloadSize: 1400, subBlocks: 7 })).toMatchObject({
      symbolSize: 8,
      subBlocks: 2,
    });
  });

  it.each([
    [{ symbolSize: 1001 }, /multiple of 4 bytes for Raptor, not 1001/],
    [{ symbolSize: 0 }, /symbol size.* from 4 to 1400, not 0/],
    [{ symbolSize: 1404 }, /symbol size, in a payload of 1400 bytes,/],
    [{ symbolSize: 16, subBlocks: 5 }, /sub-blocks.* from 1 to 4, not 5/],
    [{ subBlocks: 256 }, /sub-blocks.* from 1 to 255, not 256/],
    [{ payloadSize: 3 }, /payload size/],
    [{ transferLength: 1.5 }, /transfer length/],
    [{ transferLength: 2 ** 40, symbolSize: 4 }, /Use larger symbols/],
  ])('refuses %j', (choice, message) => {
    const derive = () => raptorParameters({ transferLength: 100000, payloadSize: 1400, ...choice });
    expect(derive).toThrow(RangeError);
    expect(derive).toThrow(message);
  });
});
