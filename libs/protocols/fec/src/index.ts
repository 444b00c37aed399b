// Forward error correction for source blocks: Compact No-Code (RFC 5445), Raptor (RFC 5053), RaptorQ (RFC 6330).
export * from './public';
export { reusedMemory } from './block-memory';
export type { RankTest } from './codec';
export { bareXor } from './kernel/bare-xor';
export { RAPTOR_MAX_SOURCE_SYMBOLS, RAPTOR_MIN_SOURCE_SYMBOLS } from './limits';
export { createRankTest, xorBytesOfEncoding } from './schemes';
