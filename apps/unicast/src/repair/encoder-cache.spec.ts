import { BlockLayout } from '@bmsc/flute';
import { EncoderCache } from './encoder-cache';

function object(hash = 'a') {
  const read = jest.fn();
  const oti = {
    scheme: 'raptor',
    transferLength: 200 * 1280,
    symbolSize: 128,
    sourceBlocks: 200,
    subBlocks: 1,
    alignment: 4,
  } as const;
  return { hash, layout: new BlockLayout(oti), source: { read } };
}
const use = (encoder: ReturnType<EncoderCache['encoderOf']>) => () =>
  encoder.writeSymbols(0, 1, new Uint8Array(128), 0);

it('reads a block once, and once more when it first needs repair symbols', () => {
  const [cache, a] = [new EncoderCache(1e9), object()];
  for (const repair of [false, false, true, true, false]) cache.encoderOf(a, 0, repair, 0);
  expect(a.source.read).toHaveBeenCalledTimes(2);
});

it.each([
  ['size', 15_000, 2],
  ['number', 1e9, 128],
])('releases the encoder that was used longest ago, at its bound in %s', (_, maxBytes, fits) => {
  const [cache, a] = [new EncoderCache(maxBytes), object()];
  const [first, second] = Array.from({ length: fits }, (_, sbn) => cache.encoderOf(a, sbn, false, 0));
  cache.encoderOf(a, 0, false, 1);
  cache.encoderOf(object('b'), 0, false, 2);
  expect(use(second)).toThrow(/released/);
  expect(use(first)).not.toThrow();
  cache.dropUnusedSince(2);
  expect(use(first)).toThrow(/released/);
});

it('keeps alone a block that is larger than its bound', () => {
  const [cache, a] = [new EncoderCache(1), object()];
  const [first, second, again] = [0, 1, 1].map((sbn) => cache.encoderOf(a, sbn, false, 0));
  expect(again).toBe(second);
  expect(use(first)).toThrow(/released/);
  expect(use(second)).not.toThrow();
});
