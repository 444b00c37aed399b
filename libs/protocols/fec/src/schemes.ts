// Finds the codec of a FEC scheme.
import type { BlockDecoder, BlockEncoder, BlockFill, BlockShape, Codec, EncoderOptions, RankTest } from './codec';
import type { FountainChoices, FountainParameters } from './fountain/parameters';
import { strideFor } from './kernel/workspace';
import { noCode } from './no-code';
import { raptor } from './raptor/codec';
import { raptorParameters } from './raptor/parameters';
import { raptorQ } from './raptorq/codec';
import { raptorQParameters } from './raptorq/parameters';

/** The schemes that have repair symbols. */
export type FountainScheme = 'raptor' | 'raptorq';
export type FecScheme = 'none' | FountainScheme;

const FOUNTAINS = {
  raptor: { codec: raptor, parameters: raptorParameters },
  raptorq: { codec: raptorQ, parameters: raptorQParameters },
};

const CODECS = new Map<FecScheme, Codec>([
  ['none', noCode],
  ['raptor', raptor],
  ['raptorq', raptorQ],
]);

function codecOf(scheme: FecScheme): Codec {
  const codec = CODECS.get(scheme);
  if (!codec)
    throw new RangeError(`There is no FEC scheme "${scheme}". Choose from: ${[...CODECS.keys()].join(', ')}.`);
  return codec;
}

/** Throws a RangeError for a shape that the scheme does not allow. */
export function createEncoder(
  scheme: FecScheme,
  shape: BlockShape,
  fill: BlockFill,
  options: EncoderOptions,
): BlockEncoder {
  return codecOf(scheme).createEncoder(shape, fill, options);
}

/** Throws a RangeError for a shape that the scheme does not allow. */
export function createDecoder(scheme: FecScheme, shape: BlockShape): BlockDecoder {
  return codecOf(scheme).createDecoder(shape);
}

/** How to cut an object. Undefined when it is too small for the scheme: send it with No-Code. */
export function fountainParameters(scheme: FountainScheme, choices: FountainChoices): FountainParameters | undefined {
  if (!Object.hasOwn(FOUNTAINS, scheme)) {
    throw new RangeError(`There is no fountain code "${scheme}". Choose from: ${Object.keys(FOUNTAINS).join(', ')}.`);
  }
  return FOUNTAINS[scheme].parameters(choices);
}

/** Start it with about K symbols: the fewer it has, the more work each further one is. */
export function createRankTest(scheme: FountainScheme, sourceSymbols: number, esis: Iterable<number>): RankTest {
  return FOUNTAINS[scheme].codec.createRankTest(sourceSymbols, esis);
}

/** The bytes that go through XOR when a block is encoded. Copies in and out are not among them. */
export function xorBytesOfEncoding(
  scheme: FountainScheme,
  sourceSymbols: number,
  repairSymbols: number,
  symbolSize: number,
): number {
  return FOUNTAINS[scheme].codec.countEncodingReads(sourceSymbols, repairSymbols) * strideFor(symbolSize);
}
