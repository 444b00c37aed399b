// Counts what becomes of the packets of some flows, in shared memory. Each cell has one writing thread; any may read.

export const PACKET_KINDS = ['source', 'repair', 'fdt'] as const;
export type PacketKind = (typeof PACKET_KINDS)[number];

/** `overflow` found the queue full, `invalid` could not be sent at all, and `discarded` was queued when its flow ended. */
export const DROP_REASONS = ['overflow', 'invalid', 'discarded'] as const;
export type DropReason = (typeof DROP_REASONS)[number];

/** Totals since the meter was made. Bytes are those of whole IP packets. `lost` is the channel model's part of the rest. */
export interface MeterReading {
  packets: Record<PacketKind | 'lost', number>;
  bytes: Record<PacketKind | 'lost', number>;
  dropped: Record<DropReason, number>;
  queuedPackets: number;
}

const LOST = PACKET_KINDS.length;
const BYTES = LOST + 1;
const DROPPED = 2 * BYTES;
const ADMITTED = DROPPED + DROP_REASONS.length;
const CELLS = ADMITTED + 1;
const MOST_MICROSECONDS = 2 ** 31 - 1;

/** Comparisons cost less than a look-up, and this runs for every packet. */
export const kindNumber = (kind: PacketKind): number => (kind === 'source' ? 0 : kind === 'repair' ? 1 : 2);

export class Meter {
  private readonly cells: Float64Array;
  private readonly lateness: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer((CELLS + 1) * Float64Array.BYTES_PER_ELEMENT)) {
    this.cells = new Float64Array(memory, 0, CELLS);
    this.lateness = new Int32Array(memory, this.cells.byteLength, 1);
  }

  countAdmitted(): void {
    this.cells[ADMITTED]++;
  }

  countPaced(kind: number, bytes: number): void {
    this.cells[kind]++;
    this.cells[BYTES + kind] += bytes;
  }

  countLost(bytes: number): void {
    this.countPaced(LOST, bytes);
  }

  countDropped(reason: DropReason, packets = 1): void {
    this.cells[DROPPED + DROP_REASONS.indexOf(reason)] += packets;
  }

  noteLateness(ms: number): void {
    const microseconds = Math.min(ms * 1000, MOST_MICROSECONDS);
    if (microseconds > Atomics.load(this.lateness, 0)) Atomics.store(this.lateness, 0, microseconds);
  }

  /** The longest that a packet has waited beyond its time, since the last call. */
  takeLatenessMs(): number {
    return Atomics.exchange(this.lateness, 0, 0) / 1000;
  }

  read(): MeterReading {
    const { cells } = this;
    const from = (at: number): MeterReading['packets'] => ({
      source: cells[at],
      repair: cells[at + 1],
      fdt: cells[at + 2],
      lost: cells[at + LOST],
    });
    const packets = from(0);
    const dropped = { overflow: cells[DROPPED], invalid: cells[DROPPED + 1], discarded: cells[DROPPED + 2] };
    const left = packets.source + packets.repair + packets.fdt + dropped.discarded;
    return { packets, bytes: from(BYTES), dropped, queuedPackets: Math.max(0, cells[ADMITTED] - left) };
  }
}
