// Raptor (RFC 5053) as a codec.
import { fountainCodec } from '../fountain/codec';
import { RAPTOR_LIMITS } from '../limits';
import { RaptorCode } from './code';

/** A code and its plan take about 1 MiB at the largest K. */
const CACHED_BLOCK_SIZES = 32;

export const raptor = fountainCodec(RAPTOR_LIMITS, (k) => new RaptorCode(k), CACHED_BLOCK_SIZES);
