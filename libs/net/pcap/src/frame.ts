// What the readers of both capture formats yield, and how they fail.

export interface Frame {
  /** Unix time, with a fraction. */
  timeMs: number;
  linkType: number;
  bytes: Buffer;
}

/** A length above this is taken for damage, so that it is not allocated. */
export const LARGEST_RECORD_BYTES = 16 << 20;

export class CaptureError extends Error {
  constructor(
    /** After `truncated` and `damaged`, the datagrams read so far are good. */
    readonly kind: 'not-a-capture' | 'truncated' | 'damaged' | 'unsupported',
    message: string,
  ) {
    super(message);
  }
}

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
