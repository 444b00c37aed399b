// The scheduler's picture of a channel: the transmissions that it has been given, in order, and how far they have come.
import { mbsOf } from '../mbs/rules';
import type { DeliveryObject } from '../objects/object';
import type { SendingTerms } from './terms';

export const MAX_QUEUED = 256;
/** Only about this much is queued, so that changes take effect soon. */
export const WINDOW_MS = 1000;
/** A channel builds packets this far ahead, or two at the lowest rates. They leave whatever is decided. */
export const BUILT_AHEAD = { ms: 400, packets: 2 };
/** The first copies of an FDT instance take no more, and an interrupted object brings them again. */
const FDT_PACKETS = 5;
/** A channel that is sending reports more often than this. */
const SILENT_MS = 1000;

/** One round of one version of an object. */
export interface QueuedRound {
  readonly id: string;
  /** As it was when the round was queued. */
  readonly object: DeliveryObject;
  readonly round: number;
  readonly last: boolean;
  /** Infinity for none. Receivers have an object after its first round, so later ones never have a target. */
  targetMs: number;
  readonly wireBytes: number;
  started: boolean;
  /** On the wire, as last reported. */
  leftBytes: number;
  /** The part of that which could still be put off, as of the last `forecast`. */
  unbuiltBytes: number;
}

export class FluteChannelQueue {
  private order: QueuedRound[] = [];
  private readonly byId = new Map<string, QueuedRound>();
  private readonly byObject = new Map<number, QueuedRound[]>();
  /** The time at which just the `leftBytes` of all rounds remain. After an interruption it lies ahead. */
  private reportedMs = 0;
  private builtUntilMs = 0;

  constructor(public terms: SendingTerms) {}

  get rounds(): readonly QueuedRound[] {
    return this.order;
  }

  /** Even behind a long transmission, the next is not chosen until that one is nearly through. */
  get hasRoom(): boolean {
    const { length } = this.order;
    const bytes = this.order.reduce((sum, { leftBytes }) => sum + leftBytes, 0);
    return length < MAX_QUEUED && this.airMs(bytes - (length < 2 ? this.fdtBytes : 0)) < WINDOW_MS;
  }

  get builtAheadMs(): number {
    return Math.max(BUILT_AHEAD.ms, this.airMs(BUILT_AHEAD.packets * this.terms.maxPacketBytes));
  }

  private get fdtBytes(): number {
    return FDT_PACKETS * this.terms.maxPacketBytes;
  }

  airMs(wireBytes: number): number {
    return (wireBytes * 8) / this.terms.wireKbps;
  }

  find(id: string): QueuedRound | undefined {
    return this.byId.get(id);
  }

  /** Of all its versions, oldest first. */
  roundsOf(objectId: number): readonly QueuedRound[] {
    return this.byObject.get(objectId) ?? [];
  }

  add(round: QueuedRound, nowMs: number): void {
    if (this.order.length === 0) this.reportedMs = nowMs;
    this.order.push(round);
    this.byId.set(round.id, round);
    this.byObject.set(round.object.id, [...this.roundsOf(round.object.id), round]);
  }

  delete(round: QueuedRound): void {
    this.order.splice(this.order.indexOf(round), 1);
    this.byId.delete(round.id);
    const others = this.roundsOf(round.object.id).filter((other) => other !== round);
    if (others.length > 0) this.byObject.set(round.object.id, others);
    else this.byObject.delete(round.object.id);
  }

  /** What is reported of packets that were built before an interruption has been allowed for. */
  report(round: QueuedRound, leftBytes: number, nowMs: number): void {
    if (this.isInterrupting(nowMs)) return;
    round.leftBytes = leftBytes;
    this.reportedMs = nowMs;
  }

  /** From when the `leftBytes` count. A channel that has been silent for long is taken to have stood still. */
  sendingSinceMs(nowMs: number): number {
    if (this.isInterrupting(nowMs)) return this.reportedMs;
    return Math.min(nowMs, Math.max(this.reportedMs, nowMs - SILENT_MS - this.builtAheadMs));
  }

  /** Sets each round's `unbuiltBytes`, and gives the time at which the packets that are built will have left. */
  forecast(nowMs: number): number {
    let atMs = this.sendingSinceMs(nowMs);
    for (const round of this.order) {
      const buildable = Math.max(0, ((nowMs + this.builtAheadMs - atMs) * this.terms.wireKbps) / 8);
      const built = buildable < 1 ? 0 : Math.min(round.leftBytes, buildable);
      round.unbuiltBytes = round.leftBytes - built;
      atMs += this.airMs(built);
    }
    return (this.builtUntilMs = Math.max(nowMs, atMs));
  }

  /** Puts these behind what the last `forecast` took as built. Gives the ids that now lead, unless they did already. */
  prioritize(first: QueuedRound[]): string[] | undefined {
    // A round that seems built may still be behind the FDT instance of a long list, which is in no round's bytes.
    const hasList = (mbsOf(this.terms.config)?.operatingMode ?? 'single') !== 'single';
    const built = this.order.filter((it) => it.unbuiltBytes === 0 && (!hasList || it.targetMs < Infinity));
    const leading = new Set([...built, ...first]);
    if ([...leading].every((round, place) => round === this.order[place])) return undefined;
    for (const round of this.order) {
      const isInterrupted = round.unbuiltBytes > 0 && round.unbuiltBytes < round.leftBytes && round !== first[0];
      round.leftBytes = round.unbuiltBytes + (isInterrupted ? this.fdtBytes : 0);
    }
    this.reportedMs = this.builtUntilMs;
    this.order = [...new Set([...leading, ...this.order])];
    return [...leading].map(({ id }) => id);
  }

  /** A report that lies further ahead is from before the clock was set back. */
  private isInterrupting(nowMs: number): boolean {
    return nowMs < this.reportedMs && this.reportedMs <= nowMs + this.builtAheadMs + 1;
  }
}
