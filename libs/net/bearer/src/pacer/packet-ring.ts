// One flow's queue of pool slots, in shared memory: one thread writes, the pacer reads, and neither takes a lock.
// Positions count packets modulo 2^32, so compare them through `distance`.
import { monotonicMs } from './monotonic';

export const RING_PACKETS = 8192;
/** An atomic store waits until the packets before it have reached memory, so it is not made for each. */
const PUBLISH_PACKETS = 64;

const WRITTEN = 0;
const SENT = 1;
const REPORT_AT = 2;
const REPORT_WANTED = 3;
const READER_ASLEEP = 4;
const CONTROL_WORDS = 5;
/** The lease follows the control words. It holds 0 until one is set. */
const LEASE_AT = 24;
const CONTROL_BYTES = 32;

export const distance = (from: number, to: number): number => (to - from) | 0;

export class PacketRing {
  private readonly control: Int32Array;
  private readonly lease: BigInt64Array;
  private readonly slots: Uint16Array;
  private unpublished = 0;

  constructor(readonly memory = new SharedArrayBuffer(CONTROL_BYTES + RING_PACKETS * Uint16Array.BYTES_PER_ELEMENT)) {
    this.control = new Int32Array(memory, 0, CONTROL_WORDS);
    this.lease = new BigInt64Array(memory, LEASE_AT, 1);
    this.slots = new Uint16Array(memory, CONTROL_BYTES);
  }

  get written(): number {
    return Atomics.load(this.control, WRITTEN);
  }

  get sent(): number {
    return Atomics.load(this.control, SENT);
  }

  get queued(): number {
    return distance(this.sent, this.written);
  }

  slotAt(position: number): number {
    return this.slots[position & (RING_PACKETS - 1)];
  }

  /** Writer. The reader may not see the packet before `publish`. */
  push(slot: number): void {
    this.slots[(this.control[WRITTEN] + this.unpublished) & (RING_PACKETS - 1)] = slot;
    if (++this.unpublished === PUBLISH_PACKETS) this.publish();
  }

  /** Writer: returns `written`, which then counts all that was pushed. */
  publish(): number {
    const position = (this.control[WRITTEN] + this.unpublished) | 0;
    this.unpublished = 0;
    return Atomics.store(this.control, WRITTEN, position);
  }

  /** Writer: nothing leaves after this `monotonicMs()`. As a message, it could be overtaken by packets. */
  setLease(untilMs: number): void {
    Atomics.store(this.lease, 0, BigInt(Math.floor(Math.min(untilMs >= 1 ? untilMs : -1, Number.MAX_SAFE_INTEGER))));
  }

  leaseHasLapsed(): boolean {
    const untilMs = Atomics.load(this.lease, 0);
    return untilMs !== 0n && monotonicMs() > untilMs;
  }

  /** Writer: whether the reader has to be woken. True once for each time it fell asleep. */
  mustWake(): boolean {
    return this.queued > 0 && Atomics.exchange(this.control, READER_ASLEEP, 0) === 1;
  }

  /** Writer: asks for one report when `sent` reaches `position`. False if it already has, and none may come. */
  requestReport(position: number): boolean {
    Atomics.store(this.control, REPORT_AT, position);
    Atomics.store(this.control, REPORT_WANTED, 1);
    return distance(this.sent, position) > 0;
  }

  /** Reader: moves `sent`, and says whether the writer's report is now due. */
  advanceTo(position: number): boolean {
    Atomics.store(this.control, SENT, position);
    const reached = distance(Atomics.load(this.control, REPORT_AT), position) >= 0;
    return reached && Atomics.exchange(this.control, REPORT_WANTED, 0) === 1;
  }

  /** Reader: true if the ring is empty, and the writer will wake the reader when it no longer is. */
  fallAsleep(): boolean {
    Atomics.store(this.control, READER_ASLEEP, 1);
    return this.queued === 0;
  }
}
