// RaptorQ (RFC 6330) as a codec.
import { fountainCodec } from '../fountain/codec';
import { RAPTORQ_LIMITS } from '../limits';
import { RaptorQCode } from './code';

/** A code and its plan take about 10 MiB at the largest K. */
const CACHED_BLOCK_SIZES = 8;

export const raptorQ = fountainCodec(RAPTORQ_LIMITS, (k) => new RaptorQCode(k), CACHED_BLOCK_SIZES);
