// Keeps the packets of a session that cannot be read yet, because their description has not come.
import type { Toi } from '../fdt/fdt';
import type { AlcPacket } from '../wire/parse-packet';
import type { Budget, Holder } from './budget';

/** Older packets may belong to an earlier use of the TOI. */
const MAX_SILENCE_MS = 60_000;
const PACKET_OVERHEAD_BYTES = 512;

interface Bucket extends Holder {
  packets: AlcPacket[];
  lastMs: number;
}

export class EarlyPackets {
  private readonly buckets = new Map<Toi, Bucket>();

  constructor(private readonly budget: Budget) {}

  keep(toi: Toi, packet: AlcPacket, nowMs: number): void {
    const bucket = this.recent(toi, nowMs) ?? { packets: [], lastMs: nowMs, evict: () => this.buckets.delete(toi) };
    bucket.lastMs = nowMs;
    const bytes = PACKET_OVERHEAD_BYTES + packet.symbols.length + (packet.fti?.length ?? 0);
    if (!this.budget.charge(bucket, bytes)) return;
    bucket.packets.push({
      ...packet,
      symbols: new Uint8Array(packet.symbols),
      fti: packet.fti && new Uint8Array(packet.fti),
    });
    this.buckets.set(toi, bucket);
  }

  take(toi: Toi, nowMs: number): AlcPacket[] {
    const packets = this.recent(toi, nowMs)?.packets ?? [];
    this.drop(toi);
    return packets;
  }

  /** Drops the packets of each TOI that was last heard by this time. */
  clear(untilMs = Infinity): void {
    for (const [toi, { lastMs }] of this.buckets) if (lastMs <= untilMs) this.drop(toi);
  }

  private recent(toi: Toi, nowMs: number): Bucket | undefined {
    if (nowMs - (this.buckets.get(toi)?.lastMs ?? nowMs) > MAX_SILENCE_MS) this.drop(toi);
    return this.buckets.get(toi);
  }

  private drop(toi: Toi): void {
    const bucket = this.buckets.get(toi);
    if (bucket) this.budget.release(bucket);
    this.buckets.delete(toi);
  }
}
