// Robust header compression in unidirectional mode (RFC 3095 as corrected by RFC 4815, in the framework of RFC 5795).
export { checkRohc, type RohcChannel, RohcCompressor, type RohcFlow, rohcGrowthBytes } from './compressor';
export { RohcDecompressor } from './decompressor';
export { LearningDecompressor, mayBeIr } from './learning-decompressor';
