// The pacer's end of a flow: takes packets off the ring and hands them to the output, through outages too.
import type { ChannelSettings } from '@bmsc/loss-model';
import { type Batch, BATCH_PACKETS, type Output, RETRY_MS, type OutputFactory } from '../outputs/output';
import { DelayLine } from './delay-line';
import type { FlowReport } from './messages';
import type { Meter } from './meter';
import type { PacketPool } from './packet-pool';
import { distance, type PacketRing } from './packet-ring';

const CONGESTION_MS = 1;
const RELEASES_A_TURN = 16;

export interface Route extends OutputFactory {
  /** What each packet costs on top of its own length. */
  overheadBytes: number;
  /** Sees the packets that the output has taken: the first `count` of the batch. */
  onSent?(batch: Batch, count: number): void;
}

export class FlowReader {
  /** No packet is taken off the ring before this time on the monotonic clock. */
  pausedUntilMs = 0;
  /** Nor handed to the output before this one. */
  private retryAtMs = 0;
  private output: Output | undefined;
  private line: DelayLine | undefined;
  private position = 0;
  private down = false;

  constructor(
    private readonly ring: PacketRing,
    private readonly pool: PacketPool,
    private readonly route: Route,
    readonly meter: Meter,
    private readonly report: (report: FlowReport) => void,
  ) {}

  /** True when only a command can give the flow work: a wake-up, or a longer lease. */
  isDormant(): boolean {
    return (this.ring.queued === 0 && this.ring.fallAsleep()) || this.ring.leaseHasLapsed();
  }

  /** Opens the output if need be. Apart from `send`, so that the time it takes is not made up for in a burst. */
  async prepare(): Promise<void> {
    try {
      this.output ??= await this.route.open();
    } catch (error) {
      await this.fail(error);
    }
  }

  get isPrepared(): boolean {
    return this.output !== undefined;
  }

  /** A flow that has had a channel keeps its delay line, so that no packet overtakes those in it. */
  setChannel(settings: ChannelSettings | undefined): void {
    if (this.line) return this.line.change(settings ?? {});
    if (!settings) return;
    this.line = new DelayLine(settings, this.pool.slotBytes, this.route.overheadBytes, this.meter);
    this.position += BATCH_PACKETS;
  }

  /** Sends one batch, whose last packet may overdraw the allowance. Returns the bytes put on the wire. */
  async send(batch: Batch, allowanceBytes: number): Promise<number> {
    if (!this.output || this.ring.leaseHasLapsed()) return 0;
    this.fill(batch, allowanceBytes);
    if (batch.count === 0) return 0;
    const sent = this.line ? this.line.take(batch, performance.now()) : await this.transmit(batch);
    if (sent < batch.count) this.pausedUntilMs = Math.max(this.retryAtMs, performance.now() + CONGESTION_MS);
    const bytes = this.count(batch, sent);
    this.advanceTo(this.ring.sent + sent);
    return bytes;
  }

  /** When `release` next has work: Infinity if no packet is delayed, or none may leave. */
  get releaseDueMs(): number {
    if (!this.line || this.ring.leaseHasLapsed()) return Infinity;
    return Math.max(this.line.nextDueMs, this.retryAtMs);
  }

  /** Sends the delayed packets whose time has come. They have been paid for. */
  async release(): Promise<void> {
    for (let batches = 0; this.line && batches < RELEASES_A_TURN; batches++) {
      const now = performance.now();
      if (this.releaseDueMs > now) return;
      await this.prepare();
      this.line.remove(await this.transmit(this.line.due(now)));
    }
  }

  /** The flow closes, and what is still on its ring will not leave. */
  abandon(): void {
    this.meter.countDropped('discarded', this.ring.queued);
  }

  discard(upTo: number): void {
    this.meter.countDropped('discarded', Math.max(0, distance(this.ring.sent, upTo)));
    this.advanceTo(upTo);
    this.line?.clear();
    this.position += BATCH_PACKETS;
  }

  async closeOutput(): Promise<void> {
    const { output } = this;
    this.output = undefined;
    await output?.close();
  }

  /** Meters the first packets of a batch while their slots are still ours, and returns their bytes on the wire. */
  private count({ lengths }: Batch, packets: number): number {
    const { ring, pool, meter, route } = this;
    const first = ring.sent;
    let total = 0;
    for (let index = 0; index < packets; index++) {
      const bytes = lengths[index] + route.overheadBytes;
      meter.countPaced(pool.kinds[ring.slotAt(first + index)], bytes);
      total += bytes;
    }
    return total;
  }

  private advanceTo(position: number): void {
    if (distance(this.ring.sent, position) > 0 && this.ring.advanceTo(position)) this.report({ type: 'sent' });
  }

  private async transmit(batch: Batch): Promise<number> {
    const { output } = this;
    if (!output) return 0;
    batch.position = this.position;
    try {
      const sent = await output.send(batch);
      this.position += sent;
      this.route.onSent?.(batch, sent);
      if (sent < batch.count) this.retryAtMs = performance.now() + CONGESTION_MS;
      if (sent > 0) this.reportState(output.trouble);
      return sent;
    } catch (error) {
      await this.fail(error);
      return 0;
    }
  }

  private fill(batch: Batch, allowanceBytes: number): void {
    const { ring, pool } = this;
    const first = ring.sent;
    const most = Math.min(ring.queued, BATCH_PACKETS);
    batch.bytes = pool.bytes;
    batch.count = 0;
    for (let left = allowanceBytes; batch.count < most && left >= 0;) {
      const slot = ring.slotAt(first + batch.count);
      batch.add(slot * pool.slotBytes, pool.lengths[slot], pool.ports[slot]);
      left -= pool.lengths[slot] + this.route.overheadBytes;
    }
  }

  private reportState(trouble: string | undefined): void {
    if (this.down === (trouble !== undefined)) return;
    this.down = !this.down;
    this.report(trouble === undefined ? { type: 'up' } : { type: 'down', reason: trouble });
  }

  private async fail(error: unknown): Promise<void> {
    if (!this.down) this.reportState(this.route.describeFailure(error));
    this.pausedUntilMs = this.retryAtMs = performance.now() + RETRY_MS;
    // An interface that comes back may have another index or address.
    await this.closeOutput();
  }
}
