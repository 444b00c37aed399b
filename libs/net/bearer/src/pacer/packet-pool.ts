// The shared memory that holds every queued packet of a pacer, one to a slot.

/** Pages count towards the process's memory only once a packet has been written to them. */
const POOL_BYTES = 48 << 20;
/** Rings name slots in 16 bits. */
const MOST_SLOTS = 0x10000;
/** V8 copies into shared memory a byte at a time, unless source and target are aligned alike. */
const SLOT_ALIGNMENT = 64;

export interface PoolMemory {
  packets: SharedArrayBuffer;
  lengths: SharedArrayBuffer;
  ports: SharedArrayBuffer;
  kinds: SharedArrayBuffer;
}

export class PacketPool {
  readonly bytes: Buffer;
  readonly lengths: Uint16Array;
  readonly ports: Uint16Array;
  readonly kinds: Uint8Array;
  readonly slotBytes: number;

  constructor(readonly memory: PoolMemory) {
    this.bytes = Buffer.from(memory.packets);
    this.lengths = new Uint16Array(memory.lengths);
    this.ports = new Uint16Array(memory.ports);
    this.kinds = new Uint8Array(memory.kinds);
    this.slotBytes = this.bytes.length / this.lengths.length;
  }

  static create(packetBytes: number): PacketPool {
    const slotBytes = Math.ceil(packetBytes / SLOT_ALIGNMENT) * SLOT_ALIGNMENT;
    const slots = Math.min(MOST_SLOTS, Math.floor(POOL_BYTES / slotBytes));
    return new PacketPool({
      packets: new SharedArrayBuffer(slots * slotBytes),
      lengths: new SharedArrayBuffer(slots * Uint16Array.BYTES_PER_ELEMENT),
      ports: new SharedArrayBuffer(slots * Uint16Array.BYTES_PER_ELEMENT),
      kinds: new SharedArrayBuffer(slots),
    });
  }
}
