// Appends a flow's packets to a pcap file of bounded size, which other flows and processes may be writing too.
import {
  appendFileSync,
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  renameSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { PCAP_FILE_HEADER, RECORD_FRAMING_BYTES, RecordFramer } from '@bmsc/pcap';
import type { IpFramer } from './ip-framer';
import { type Batch, BATCH_PACKETS, type Output } from './output';
import type { CaptureSettings } from './settings';

export class CaptureOutput implements Output {
  private readonly records: Buffer;
  private readonly recordFramer: RecordFramer;
  private file: { fd: number; ino: number } | undefined;

  constructor(
    private readonly settings: CaptureSettings,
    address: string,
    private readonly ipFramer: IpFramer,
    mtu: number,
  ) {
    this.records = Buffer.alloc(2 * BATCH_PACKETS * (RECORD_FRAMING_BYTES + mtu));
    this.recordFramer = new RecordFramer(address);
  }

  /** One write for a batch, so that the records of two writers cannot mingle. */
  send(batch: Batch): number {
    const timeMs = performance.timeOrigin + performance.now();
    let used = 0;
    for (let index = 0; index < batch.count; index++) {
      for (let piece = 0; piece < this.ipFramer.piecesOf(batch, index); piece++) {
        const length = this.ipFramer.write(batch, index, piece, this.records, used + RECORD_FRAMING_BYTES);
        this.recordFramer.write(this.records, used, length, timeMs);
        used += RECORD_FRAMING_BYTES + length;
      }
    }
    append(this.fileWithRoom(used), this.records.subarray(0, used));
    return batch.count;
  }

  close(): Promise<void> {
    if (this.file) closeSync(this.file.fd);
    this.file = undefined;
    return Promise.resolve();
  }

  /** The path is looked at every time, as another writer may have started a new file, or a user taken it away. */
  private fileWithRoom(bytes: number): number {
    const { path, maxBytes } = this.settings;
    const found = statSync(path, { throwIfNoEntry: false });
    const { fd } = this.file && this.file.ino === found?.ino ? this.file : this.reopen(found);
    if (!found || found.size + bytes <= maxBytes) return fd;
    renameSync(path, `${path}.1`);
    return this.reopen(undefined).fd;
  }

  private reopen(found: Stats | undefined): { fd: number; ino: number } {
    const { path } = this.settings;
    void this.close();
    if (found && !found.isFile()) throw new Error('it is not a regular file');
    if (!found?.size) writeFileSync(path, PCAP_FILE_HEADER, { flag: found ? 'a' : 'wx' });
    const fd = openSync(path, constants.O_RDWR | constants.O_APPEND);
    const header = Buffer.alloc(PCAP_FILE_HEADER.length);
    readSync(fd, header, 0, header.length, 0);
    if (header.equals(PCAP_FILE_HEADER)) return (this.file = { fd, ino: fstatSync(fd).ino });
    closeSync(fd);
    throw new Error('it holds something other than a capture of this kind');
  }
}

/** A full disk must not leave half a record, which would spoil all that follow. */
function append(fd: number, records: Buffer): void {
  const { size } = fstatSync(fd);
  try {
    appendFileSync(fd, records);
  } catch (error) {
    ftruncateSync(fd, size);
    throw error;
  }
}
