// Conversions by ffmpeg as data: the options, what they need, and the argument lists that carry them out. Pure.
export * from './capabilities';
export * from './captions';
export * from './commands';
export * from './conflicts';
export * from './descrambler';
export * from './error';
export * from './formats';
export { FILES, imageFormatOf } from './inputs';
export * from './link';
export * from './log';
export * from './names';
export * from './options';
export * from './probe';
export * from './stream-source';
