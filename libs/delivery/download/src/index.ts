// FLUTE channels on paced bearers, run in worker threads.
export type { FluteChannel, FluteChannelEvent, FluteChannelOptions, CloseMode, FileTransmission } from './channel';
export { contentTypeOf, type DescribedFile, describeFile } from './describe-file';
export { FILE_CHANGED } from './file-source';
export { Transmitter } from './transmitter';
