// Cuts a byte stream into datagrams of whole MPEG-2 TS packets, and finds the sync byte again after damage.

const TS_PACKET_BYTES = 188;
const SYNC_BYTE = 0x47;
const PACKETS_A_DATAGRAM = 7;
/** So many packets in a row must start with the sync byte before it is believed. */
const PACKETS_TO_SYNC = 3;
const MAX_SKIPPED_BYTES = 65_536;

export const NOT_A_TRANSPORT_STREAM = 'it is not an MPEG-2 TS; for an SDP, set type to "application/sdp"';

export class TsCutter {
  /** Whether any packet has been found. */
  found = false;
  private bytes: Buffer = Buffer.alloc(0);
  private inSync = false;
  private skipped = 0;

  add(chunk: Buffer): void {
    this.bytes = this.bytes.length > 0 ? Buffer.concat([this.bytes, chunk]) : chunk;
  }

  /** The next datagram. One that is not full is given only with `short`. Throws if the stream is no TS. */
  next(maxBytes: number, short: boolean): Buffer | undefined {
    if (!this.synchronize()) return undefined;
    const full = Math.min(PACKETS_A_DATAGRAM, Math.max(1, Math.floor(maxBytes / TS_PACKET_BYTES)));
    const present = Math.min(full, Math.floor(this.bytes.length / TS_PACKET_BYTES));
    const length = this.runAt(0, present) * TS_PACKET_BYTES;
    if (length === 0 || (present < full && !short)) return undefined;
    const datagram = this.bytes.subarray(0, length);
    this.bytes = this.bytes.subarray(length);
    return datagram;
  }

  private synchronize(): boolean {
    if (this.inSync && (this.bytes.length === 0 || this.bytes[0] === SYNC_BYTE)) return true;
    const end = this.bytes.length - (PACKETS_TO_SYNC - 1) * TS_PACKET_BYTES;
    let at = 0;
    while (at < end && this.runAt(at, PACKETS_TO_SYNC) < PACKETS_TO_SYNC) at++;
    this.inSync = at < end;
    this.found ||= this.inSync;
    this.bytes = this.bytes.subarray(at);
    this.skipped = this.inSync ? 0 : this.skipped + at;
    if (this.skipped > MAX_SKIPPED_BYTES) throw new Error(NOT_A_TRANSPORT_STREAM);
    return this.inSync;
  }

  private runAt(at: number, most: number): number {
    let count = 0;
    while (count < most && this.bytes[at + count * TS_PACKET_BYTES] === SYNC_BYTE) count++;
    return count;
  }
}
