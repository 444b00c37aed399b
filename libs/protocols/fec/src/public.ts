// `bmsc-emulator/fec`: the codes for one source block, and the way to cut an object into blocks.
/// <reference types="node" preserve="true" />
export type { BlockMemory } from './block-memory';
export type { BlockDecoder, BlockEncoder, BlockFill, BlockShape, EncoderOptions } from './codec';
export type { FountainChoices, FountainParameters } from './fountain/parameters';
export { partition, type Partition } from './partition';
export { createDecoder, createEncoder, type FecScheme, fountainParameters, type FountainScheme } from './schemes';
