// The outstanding capture requests of an application on one service. They never overlap (TS 26.347 6.2.2.4).
import { MbmsError } from '../error';

export interface CaptureRequest {
  fileUri: string;
  disableFileCopy: boolean;
  captureOnce: boolean;
}

const MAX_REQUESTS = 10_000;

export const isPattern = (fileUri: string): boolean => fileUri === '' || fileUri.endsWith('/');
const covers = (fileUri: string, other: string): boolean =>
  isPattern(fileUri) ? other.startsWith(fileUri) : other === fileUri;

export class CaptureRequests {
  private requests: CaptureRequest[] = [];

  get fileUris(): string[] {
    return this.requests.map(({ fileUri }) => fileUri);
  }

  match(uri: string): CaptureRequest | undefined {
    return this.requests.find(({ fileUri }) => covers(fileUri, uri));
  }

  /** A broader request takes the place of the narrower ones. */
  add(request: CaptureRequest): void {
    if (this.exactly(request.fileUri))
      throw new MbmsError('FD_DUPLICATE_FILE_URI', `"${request.fileUri}" is being captured already.`);
    const others = this.requests.filter(({ fileUri }) => !covers(request.fileUri, fileUri));
    if (others.length >= MAX_REQUESTS) {
      throw new MbmsError(
        'FD_UNKNOWN_ERROR',
        `A service takes ${MAX_REQUESTS} capture requests at most; ask for a base URL.`,
      );
    }
    this.requests = [...others, request];
  }

  remove(fileUri: string): void {
    const request = this.exactly(fileUri);
    if (!request) throw new MbmsError('FD_STOP_FILE_URI_NOT_FOUND', `No capture of "${fileUri}" was started.`);
    this.requests = this.requests.filter((other) => other !== request);
  }

  private exactly(fileUri: string): CaptureRequest | undefined {
    const request = this.match(fileUri);
    if (!request || request.fileUri === fileUri) return request;
    throw new MbmsError(
      'FD_AMBIGUOUS_FILE_URI',
      `"${fileUri}" lies within the broader capture of "${request.fileUri}".`,
    );
  }
}
