// RTSP 1.0 (RFC 2326): its messages, and a client that goes only where a host policy allows.
export { RtspClient, RtspError } from './client';
export type { Connection, Reach } from './connection';
export {
  type Headers,
  MessageReader,
  type RtspMessage,
  transportPair,
  writeInterleaved,
  writeMessage,
} from './message';
export { isRtsp, type Medium, type Presentation, readPresentation } from './presentation';
