// The whole channel: packets go in, and come out later, out of order, twice or not at all.
import { LossModel } from './loss-model';
import { Random } from './random';
import type { ChannelSettings } from './settings';
import { TimedQueue } from './timed-queue';

const REORDER_DELAY_MS = 10;

/** It holds whatever stands for a packet, and has no bound of its own: its owner watches `held`. */
export class ChannelModel<Packet> {
  private readonly inOrder = new TimedQueue<Packet>();
  private readonly heldBack = new TimedQueue<Packet>();
  private settings: ChannelSettings = {};
  private loss!: LossModel;
  private random!: Random;

  constructor(settings: ChannelSettings) {
    this.change(settings);
  }

  /** Starts the draws and the outages' clock afresh. Packets on their way keep their times. */
  change(settings: ChannelSettings): void {
    this.loss = new LossModel(settings);
    this.random = new Random(settings.seed ?? 1, 3);
    this.settings = settings;
  }

  get held(): number {
    return this.inOrder.length + this.heldBack.length;
  }

  /** When the next packet comes out; Infinity if none is on its way. */
  get nextDueMs(): number {
    return Math.min(this.inOrder.firstDueMs, this.heldBack.firstDueMs);
  }

  /** Decides how often the next packet arrives: 0, 1 or 2 times. `hold` each copy. */
  copies(bytes: number, nowMs: number): number {
    if (this.loss.drops(bytes, nowMs)) return 0;
    return this.happens(this.settings.duplicate) ? 2 : 1;
  }

  hold(packet: Packet, nowMs: number): void {
    const { delay = 0, jitter = 0, reorder, 'reorder-delay': lateByMs = REORDER_DELAY_MS } = this.settings;
    const dueMs = nowMs + Math.max(0, delay + jitter * (2 * this.random.next() - 1));
    if (this.happens(reorder)) this.heldBack.push(packet, Math.max(dueMs, this.inOrder.lastDueMs) + lateByMs);
    else this.inOrder.push(packet, dueMs);
  }

  /** The next packet whose time has come. */
  release(nowMs: number): Packet | undefined {
    const queue = this.heldBack.firstDueMs < this.inOrder.firstDueMs ? this.heldBack : this.inOrder;
    return queue.length > 0 && queue.firstDueMs <= nowMs ? queue.shift() : undefined;
  }

  private happens(percent = 0): boolean {
    return this.random.next() < percent / 100;
  }
}
