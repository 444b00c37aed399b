// The choices are judged by the real decoder, on bytes.
import { createDecoder, createEncoder, type FountainScheme } from '@bmsc/fec';
import { Random } from '@bmsc/loss-model';
import { seededBytes } from '../../../../../test/support/flute';
import { chooseSymbols } from './choose-symbols';

const range = (first: number, count: number) => Array.from({ length: count }, (_, index) => first + index);

function decodes(scheme: FountainScheme, k: number, esis: number[]) {
  const shape = { sourceSymbols: k, symbolSize: 4, subBlocks: 1, alignment: 4 };
  const source = seededBytes(4 * k);
  const encoder = createEncoder(scheme, shape, (block) => source.copy(block), { repair: true });
  const decoder = createDecoder(scheme, shape);
  const symbol = Buffer.alloc(4);
  for (const esi of esis) {
    encoder.writeSymbols(esi, 1, symbol, 0);
    decoder.addSymbol(esi, symbol, 0);
  }
  encoder.release();
  return source.equals(decoder.decode() ?? Buffer.of());
}

describe.each(['raptor', 'raptorq'] as const)('%s', (scheme) => {
  const random = new Random(5);
  const cases = range(0, 24).map((trial) => {
    const k = [10, 60, 300][trial % 3];
    return { k, held: range(0, Math.ceil(k * 1.3)).filter(() => random.next() > [0.25, 0.6][trial % 2]) };
  });

  it('finds source symbols that suffice, of which none can be spared', () => {
    for (const { k, held } of cases) {
      const chosen = chooseSymbols(scheme, k, held, 'source');
      expect(chosen.filter((esi) => esi >= k || held.includes(esi))).toEqual([]);
      expect(decodes(scheme, k, [...held, ...chosen])).toBe(true);
      for (const spared of [...chosen.slice(0, 2), ...chosen.slice(-2)]) {
        expect(decodes(scheme, k, [...held, ...chosen.filter((esi) => esi !== spared)])).toBe(false);
      }
    }
  });

  it('finds the shortest run after the highest ESI', () => {
    for (const { k, held } of cases) {
      const chosen = chooseSymbols(scheme, k, held, 'consecutive');
      expect(chosen).toEqual(range(Math.max(...held) + 1, chosen.length));
      expect(decodes(scheme, k, [...held, ...chosen])).toBe(true);
      if (chosen.length > 0) expect(decodes(scheme, k, [...held, ...chosen.slice(0, -1)])).toBe(false);
    }
  });
});

it('asks for source symbols when few are lacking, under No-Code, and when the ESIs run out', () => {
  expect(Math.max(...chooseSymbols('raptor', 100, range(20, 90), 'auto'))).toBeLessThan(20);
  expect(chooseSymbols('none', 5, [0, 3], 'consecutive')).toEqual([1, 2, 4]);
  const held = [...range(0, 50), 65_530];
  const chosen = chooseSymbols('raptor', 100, held, 'consecutive');
  expect(Math.max(...chosen)).toBeLessThan(100);
  expect(decodes('raptor', 100, [...held, ...chosen])).toBe(true);
});
