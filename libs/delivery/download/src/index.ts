// FLUTE channels on paced bearers, run in worker threads.
export type { Channel, ChannelEvent, ChannelOptions, CloseMode, FileTransmission } from './channel';
export { contentTypeOf, type DescribedFile, describeFile } from './describe-file';
export { FILE_CHANGED } from './file-source';
export { Transmitter } from './transmitter';
