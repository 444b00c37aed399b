// Keeps the last seconds of a stream in a folder, within a number of bytes.
import { mkdir, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DiskReserve } from '../disk-reserve';
import { RECORD_HEADER_BYTES, recordedSeconds, writeRecord } from './second';

export interface Window {
  folder: string;
  seconds: number;
  maxBytes: number;
  /** Of the disk; see `DiskReserve`. */
  reserveBytes?: number;
}

/** A viewer at the far end of the window reads a second a little after it has become too old. */
const MARGIN_SECONDS = 3;
const FIRST_BUFFER_BYTES = 64 << 10;
/** In memory. Beyond this, because the disk is slow or the source is fast, packets are left out. */
const MAX_UNWRITTEN_BYTES = 64 << 20;

export class Recorder {
  private buffer = Buffer.alloc(FIRST_BUFFER_BYTES);
  private used = 0;
  private second = 0;
  private unwritten = 0;
  private writing: Promise<void> = Promise.resolve();
  /** The size of each file, the oldest first. Those of an earlier sender are counted at the first write. */
  private sizes?: Map<number, number>;
  private bytes = 0;

  constructor(
    public window: Window,
    private readonly onFault: (error: Error) => void,
  ) {}

  add(flow: number, packet: Buffer, nowMs: number): void {
    this.advance(nowMs);
    const end = this.used + RECORD_HEADER_BYTES + packet.length;
    if (this.unwritten + end > MAX_UNWRITTEN_BYTES) return;
    if (end > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * end);
    this.used = writeRecord(this.buffer, this.used, nowMs, flow, packet);
  }

  /** Writes a second that is over. Call it at least once a second. */
  advance(nowMs: number): void {
    const { second } = this;
    this.second = Math.floor(nowMs / 1000);
    if (second === this.second || this.used === 0) return;
    const records = Buffer.from(this.buffer.subarray(0, this.used));
    this.used = 0;
    this.unwritten += records.length;
    this.writing = this.writing
      .then(() => this.write(second, records))
      .catch(this.onFault)
      .finally(() => (this.unwritten -= records.length));
  }

  close(): Promise<void> {
    this.advance((this.second + 1) * 1000);
    return this.writing;
  }

  private async write(second: number, records: Buffer): Promise<void> {
    const { folder, seconds, maxBytes, reserveBytes } = this.window;
    const sizes = (this.sizes ??= await this.measure());
    this.bytes += records.length;
    sizes.set(second, (sizes.get(second) ?? 0) + records.length);
    for (const [oldest, size] of sizes) {
      if (this.bytes <= maxBytes && oldest >= second - seconds - MARGIN_SECONDS) break;
      await rm(join(folder, String(oldest)), { force: true });
      sizes.delete(oldest);
      this.bytes -= size;
    }
    await mkdir(folder, { recursive: true, mode: 0o700 });
    if (!sizes.has(second)) return;
    if ((await new DiskReserve(folder, reserveBytes).roomBytes()) < records.length)
      throw new Error('The disk has no room above its reserve (spool-reserve-bytes).');
    await writeFile(join(folder, String(second)), records, { flag: 'a' });
  }

  private async measure(): Promise<Map<number, number>> {
    const { folder } = this.window;
    const sizes = new Map<number, number>();
    for (const second of await recordedSeconds(folder)) sizes.set(second, (await stat(join(folder, `${second}`))).size);
    this.bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
    return sizes;
  }
}
