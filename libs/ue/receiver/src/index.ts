// Receives FLUTE files into a folder, from the network or from a capture.
export type { Collector, PartialFile } from './collector';
export type { IncompleteFile, ReceivedFile, ReceptionEvents, ReceptionFailure, ReceptionProgress } from './events';
export { FileNames } from './file-names';
export { percentDecoded } from './file-path';
export { flowName } from './flow';
export { FluteListener, type FluteListenerOptions } from './flute-listener';
export { ImpairedFeed } from './impaired-feed';
export { type CaptureSummary, type FileSummary, inspectCapture, type SessionSummary } from './inspect-capture';
export { OutputFolder } from './output-folder';
export { Reception, type ReceptionOptions } from './reception';
export { type CaptureFilter, replayCapture } from './replay-capture';
export { SocketReader } from './socket-reader';
export { TunnelReader } from './tunnel-reader';
