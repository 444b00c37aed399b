// Reads a capture piece by piece, in the sizes that its format asks for.
import { CaptureError } from './frame';

export class ByteStream {
  /** How many bytes have been taken. */
  position = 0;
  private chunk: Buffer = Buffer.alloc(0);
  private offset = 0;

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  /** The next bytes, left in place; fewer than `length` only at the end of the file. They are never overwritten. */
  async peek(length: number): Promise<Buffer> {
    while (this.chunk.length - this.offset < length) {
      const next = await this.chunks.next();
      if (next.done) break;
      this.chunk = Buffer.concat([this.chunk.subarray(this.offset), next.value]);
      this.offset = 0;
    }
    return this.chunk.subarray(this.offset, this.offset + length);
  }

  async atEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  /** Exactly `length` bytes. `what` names them in the error if the file ends first. */
  async take(length: number, what: string): Promise<Buffer> {
    const bytes = await this.peek(length);
    if (bytes.length < length) {
      const detail = `${what} at byte ${this.position} needs ${length} bytes, and ${bytes.length} remain`;
      throw new CaptureError('truncated', `is cut short: ${detail}`);
    }
    this.offset += length;
    this.position += length;
    return bytes;
  }
}
