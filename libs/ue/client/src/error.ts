// The error with which the client's promises are rejected.

export type FdErrorCode =
  | 'FD_INVALID_SERVICE'
  | 'FD_DUPLICATE_FILE_URI'
  | 'FD_AMBIGUOUS_FILE_URI'
  | 'FD_STOP_FILE_URI_NOT_FOUND'
  | 'FD_UNKNOWN_ERROR';

export type StreamingErrorCode = 'STREAMING_INVALID_SERVICE' | 'STREAMING_UNKNOWN_ERROR';

export type PacketErrorCode = 'PACKET_INVALID_SERVICE' | 'PACKET_UNKNOWN_ERROR';

export type ErrorCode =
  | FdErrorCode
  | StreamingErrorCode
  | PacketErrorCode
  | 'NO_VALID_REGISTRATION'
  | 'MISSING_PARAMETER'
  | 'URL_NOT_RESOLVED'
  | 'RESOURCE_UNAVAILABLE';

export class MbmsError extends Error {
  override readonly name = 'MbmsError';

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}
