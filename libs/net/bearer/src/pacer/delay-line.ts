// A flow's channel model inside the pacer. It keeps copies of the packets on their way, so their ring slots are free.
import { ChannelModel, type ChannelSettings } from '@bmsc/loss-model';
import { Batch, BATCH_PACKETS } from '../outputs/output';
import { FreeSlots } from './free-slots';
import type { Meter } from './meter';
import { PacketPool } from './packet-pool';

export class DelayLine {
  private readonly model: ChannelModel<number>;
  private readonly pool: PacketPool;
  private readonly free: FreeSlots;
  /** Packets whose time has come, until the output has taken them. */
  private readonly outgoing: Batch;

  constructor(
    settings: ChannelSettings,
    slotBytes: number,
    private readonly overheadBytes: number,
    private readonly meter: Meter,
  ) {
    this.model = new ChannelModel(settings);
    this.pool = PacketPool.create(slotBytes);
    this.free = new FreeSlots(this.pool.lengths.length);
    this.outgoing = new Batch(this.pool.bytes);
  }

  get nextDueMs(): number {
    return this.outgoing.count > 0 ? 0 : this.model.nextDueMs;
  }

  change(settings: ChannelSettings): void {
    this.model.change(settings);
  }

  /** How many packets it has taken: fewer than all when it is full. */
  take({ bytes, offsets, lengths, ports, count }: Batch, nowMs: number): number {
    const { model, pool, free } = this;
    let index = 0;
    for (; index < count && free.count >= 2; index++) {
      let copies = model.copies(lengths[index] + this.overheadBytes, nowMs);
      if (copies === 0) this.meter.countLost(lengths[index] + this.overheadBytes);
      for (; copies > 0; copies--) {
        const slot = free.take();
        bytes.copy(pool.bytes, slot * pool.slotBytes, offsets[index], offsets[index] + lengths[index]);
        pool.lengths[slot] = lengths[index];
        pool.ports[slot] = ports[index];
        model.hold(slot, nowMs);
      }
    }
    return index;
  }

  /** The packets to send now. Say with `remove` how many have left. */
  due(nowMs: number): Batch {
    const { outgoing, pool } = this;
    while (outgoing.count < BATCH_PACKETS) {
      const slot = this.model.release(nowMs);
      if (slot === undefined) break;
      outgoing.add(slot * pool.slotBytes, pool.lengths[slot], pool.ports[slot]);
    }
    return outgoing;
  }

  remove(count: number): void {
    for (let index = 0; index < count; index++) this.free.give(this.outgoing.offsets[index] / this.pool.slotBytes);
    this.outgoing.shift(count);
  }

  clear(): void {
    while (this.due(Infinity).count > 0) this.remove(this.outgoing.count);
  }
}
