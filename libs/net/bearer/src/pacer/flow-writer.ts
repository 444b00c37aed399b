// The producer's end of a paced flow: fills the ring a little ahead of the pacer, and learns what has left.
import type { ChannelSettings } from '@bmsc/loss-model';
import type { Flow, FlowHandlers } from '../flow';
import { bytesPerMs, type PacketLimits, type RateKbps } from '../network';
import type { FreeSlots } from './free-slots';
import type { FlowCommand, FlowReport } from './messages';
import { kindNumber, type Meter, type PacketKind } from './meter';
import type { PacketPool } from './packet-pool';
import { distance, type PacketRing, RING_PACKETS } from './packet-ring';

/** How far a flow is filled ahead. Its producer may be away for three quarters of this, encoding, without a gap on air. */
const LEAD_MS = 400;
const REFILL_SHARE = 1 / 4;
/** At the lowest rates one packet lasts longer than the lead. */
const LEAST_QUEUED = 2;
/** A live flow looks for itself what has left. It asks for a report only to give back as many slots as this. */
const LIVE_REPORT_PACKETS = 64;

export interface FlowLink extends PacketLimits {
  pool: PacketPool;
  free: FreeSlots;
  ring: PacketRing;
  meter: Meter;
  port: number;
  bufferMs?: number;
  bearer: { readonly rate: RateKbps; setRate(rate: RateKbps): void };
  post(command: FlowCommand): void;
}

export class FlowWriter implements Flow {
  readonly buffer: Buffer;
  readonly maxPacketSize: number;
  /** On the wire, of the packets from `reclaimed` on. */
  queuedBytes = 0;
  private queued = 0;
  private reclaimed: number;
  private collecting = false;
  private readonly marks: { position: number; callback: () => void }[] = [];
  private closing: Promise<void> | undefined;
  private onClosed: (() => void) | undefined;

  constructor(
    private readonly link: FlowLink,
    private readonly handlers: FlowHandlers,
  ) {
    this.reclaimed = link.ring.sent;
    this.buffer = link.pool.bytes;
    this.maxPacketSize = link.maxPacketSize;
  }

  reserve(): number {
    const { free, pool, bearer, bufferMs = LEAD_MS } = this.link;
    if (this.closing) return -1;
    if (this.isLive) this.reclaim();
    const farEnough = this.queued >= LEAST_QUEUED && this.queuedBytes >= bufferMs * bytesPerMs(bearer.rate);
    if (farEnough || this.queued === RING_PACKETS) return -1;
    if (free.allows(this.queued)) return free.peek() * pool.slotBytes;
    if (this.queued === 0) free.wait(this.announceRoom);
    return -1;
  }

  push(length: number, port = this.link.port, kind: PacketKind = 'source'): void {
    const slot = this.link.free.take();
    this.link.pool.lengths[slot] = length;
    this.link.pool.ports[slot] = port;
    this.link.pool.kinds[slot] = kindNumber(kind);
    this.link.meter.countAdmitted();
    this.link.ring.push(slot);
    this.queued++;
    this.queuedBytes += length + this.link.overheadBytes;
  }

  flush(): void {
    this.link.ring.publish();
    if (this.link.ring.mustWake()) this.link.post({ type: 'wake' });
    this.requestReport();
  }

  departureMs(): number {
    if (this.isLive) this.reclaim();
    return Date.now() + this.queuedBytes / bytesPerMs(this.link.bearer.rate);
  }

  afterSent(callback: () => void): void {
    this.marks.push({ position: this.link.ring.publish(), callback });
    this.requestReport();
  }

  discard(): void {
    this.reclaim();
    this.marks.length = 0;
    this.link.post({ type: 'discard', upTo: this.link.ring.publish() });
    setImmediate(this.collect);
  }

  setRate(wireRateKbps: RateKbps): void {
    this.link.bearer.setRate(wireRateKbps);
  }

  setChannel(settings: ChannelSettings | undefined): void {
    this.link.post({ type: 'channel', settings });
  }

  sendUntil(untilMs: number): void {
    this.link.ring.setLease(untilMs);
    this.link.post({ type: 'wake' });
  }

  close(): Promise<void> {
    return (this.closing ??= new Promise((resolve) => {
      this.onClosed = resolve;
      this.link.post({ type: 'close' });
    }));
  }

  receive(report: FlowReport): void {
    switch (report.type) {
      case 'sent':
        return this.collect();
      case 'down':
        return this.handlers.onDown(report.reason);
      case 'up':
        return this.handlers.onUp();
      case 'closed':
        this.reclaim();
        this.marks.length = 0;
        this.release(this.queued);
        return this.onClosed?.();
    }
  }

  readonly announceRoom = (): void => {
    if (!this.closing) this.handlers.onRoom();
  };

  private readonly collect = (): void => {
    this.collecting = false;
    this.reclaim();
    this.requestReport();
    this.announceRoom();
  };

  private get isLive(): boolean {
    return this.link.bufferMs !== undefined;
  }

  private reclaim(): void {
    this.release(distance(this.reclaimed, this.link.ring.sent));
    while (this.marks.length > 0 && distance(this.marks[0].position, this.reclaimed) >= 0) {
      this.marks.shift()?.callback();
    }
  }

  private release(count: number): void {
    const { ring, pool, free, overheadBytes } = this.link;
    for (let left = count; left > 0; left--) {
      const slot = ring.slotAt(this.reclaimed);
      this.reclaimed = (this.reclaimed + 1) | 0;
      this.queued--;
      this.queuedBytes -= pool.lengths[slot] + overheadBytes;
      free.give(slot);
    }
    free.wakeWaiting();
  }

  /** Asks to hear when a part of the queue has left, or at the next mark if that comes first. */
  private requestReport(): void {
    if (this.queued < (this.isLive ? LIVE_REPORT_PACKETS : 1) && this.marks.length === 0) return;
    const untilMark = this.marks.length > 0 ? distance(this.reclaimed, this.marks[0].position) : Infinity;
    const position = this.reclaimed + Math.min(untilMark, Math.ceil(this.queued * REFILL_SHARE));
    if (this.link.ring.requestReport(position) || this.collecting) return;
    this.collecting = true;
    setImmediate(this.collect);
  }
}
