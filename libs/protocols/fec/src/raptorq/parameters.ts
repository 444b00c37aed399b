// Derives the transport parameters of an object, by RFC 6330 4.3 with WS as the largest block and no sub-blocks.
import {
  ALIGNMENT,
  checkChoices,
  countSourceBlocks,
  MAX_BLOCK_BYTES,
  type FountainChoices,
  type FountainParameters,
} from '../fountain/parameters';
import { RAPTORQ_LIMITS } from '../limits';
import { EXTENDED_SIZES } from './systematic-indices';

/** Undefined for an empty object: send it with No-Code. */
export function raptorQParameters(choices: FountainChoices): FountainParameters | undefined {
  checkChoices(RAPTORQ_LIMITS, choices);
  const { transferLength, payloadSize } = choices;
  if (transferLength === 0) return undefined;
  // An object smaller than a packet is not padded to one.
  const units = Math.min(Math.floor(payloadSize / ALIGNMENT), Math.ceil(transferLength / ALIGNMENT));
  const symbolSize = choices.symbolSize ?? units * ALIGNMENT;
  const blockSymbols = EXTENDED_SIZES.findLast((size) => size * symbolSize <= MAX_BLOCK_BYTES)!;
  return {
    symbolSize,
    symbolsPerPacket: 1,
    sourceBlocks: countSourceBlocks(RAPTORQ_LIMITS, transferLength, symbolSize, blockSymbols),
    subBlocks: Math.min(choices.subBlocks ?? 1, symbolSize / ALIGNMENT),
    alignment: ALIGNMENT,
    totalSymbols: Math.ceil(transferLength / symbolSize),
  };
}
