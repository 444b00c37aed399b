// Derives the transport parameters of an object, by RFC 5053 4.2.
import {
  ALIGNMENT,
  checkChoices,
  countSourceBlocks,
  MAX_BLOCK_BYTES,
  type FountainChoices,
  type FountainParameters,
} from '../fountain/parameters';
import { RAPTOR_LIMITS, RAPTOR_MAX_SUB_BLOCKS, RAPTOR_MIN_SOURCE_SYMBOLS } from '../limits';

/** Kmin and Gmax, as the clause recommends them. */
const TARGET_SOURCE_SYMBOLS = 1024;
const MAX_SYMBOLS_PER_PACKET = 10;
/** W: a sub-block is smaller than the working memory of an MBMS receiver (TS 26.346 7.2.3). */
const MAX_SUB_BLOCK_BYTES = 256 * 1024 - 1;

/** Undefined when the object does not fill the 4 symbols that a block needs: send it with No-Code. */
export function raptorParameters(choices: FountainChoices): FountainParameters | undefined {
  checkChoices(RAPTOR_LIMITS, choices);
  const { transferLength } = choices;
  const { symbolSize, symbolsPerPacket } = choices.symbolSize
    ? { symbolSize: choices.symbolSize, symbolsPerPacket: 1 }
    : deriveSymbols(choices);
  const totalSymbols = Math.ceil(transferLength / symbolSize);
  if (totalSymbols < RAPTOR_MIN_SOURCE_SYMBOLS) return undefined;

  const blockSymbols = Math.floor(MAX_BLOCK_BYTES / symbolSize);
  const sourceBlocks = countSourceBlocks(RAPTOR_LIMITS, transferLength, symbolSize, blockSymbols);
  // The clause's N bounds the mean sub-block and is called a lower bound. This one bounds the largest.
  const units = symbolSize / ALIGNMENT;
  const unitsPerSubSymbol = Math.floor(MAX_SUB_BLOCK_BYTES / ALIGNMENT / Math.ceil(totalSymbols / sourceBlocks));
  const subBlocks = Math.min(choices.subBlocks ?? Math.ceil(units / unitsPerSubSymbol), units, RAPTOR_MAX_SUB_BLOCKS);
  return { symbolSize, symbolsPerPacket, sourceBlocks, subBlocks, alignment: ALIGNMENT, totalSymbols };
}

function deriveSymbols(choices: FountainChoices): Pick<FountainParameters, 'symbolSize' | 'symbolsPerPacket'> {
  const { transferLength } = choices;
  const payloadUnits = Math.floor(choices.payloadSize / ALIGNMENT);
  const symbolsPerPacket = Math.min(
    Math.ceil((payloadUnits * ALIGNMENT * TARGET_SOURCE_SYMBOLS) / transferLength),
    payloadUnits,
    MAX_SYMBOLS_PER_PACKET,
  );
  // The largest symbol that leaves at least one byte for the fourth.
  const unitsForFourSymbols = Math.floor((transferLength - 1) / (RAPTOR_MIN_SOURCE_SYMBOLS - 1) / ALIGNMENT);
  const units = Math.max(1, Math.min(Math.floor(payloadUnits / symbolsPerPacket), unitsForFourSymbols));
  return { symbolSize: units * ALIGNMENT, symbolsPerPacket };
}
