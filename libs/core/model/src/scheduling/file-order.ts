// The order of a Files session: each file has a round before any has its next (TS 26.348 table 5.4-5).
import { mbsOf } from '../mbs/rules';
import {
  DUE_ON_AIR,
  hasCarousel,
  isCounted,
  isUnsent,
  ON_ITS_WAY,
  SENDABLE,
  totalRounds,
  type DeliveryObject,
} from '../objects/object';
import { Deadlines, type Due } from './deadlines';
import type { FluteChannelQueue } from './flute-channel-queue';
import { WireSize, type Actions, type Order } from './order';
import { compare, SortedList } from './sorted-list';
import { nextRoundMs, targetMsOf } from './terms';

const COLLECTION_CHECK_MS = 1000;

interface Entry extends Due {
  /** The target time that gives it its place, which may be that of a version that it replaced. */
  placeMs: number;
  /** Its next round does not go before this. Infinity when it has none to come. */
  readyMs: number;
}

const byPosition = ({ object: a }: Entry, { object: b }: Entry): number => a.position - b.position || a.id - b.id;
const turnOf = ({ object }: Entry): number => object.turn ?? -Infinity;

export class FileOrder implements Order {
  private readonly entries = new Map<number, Entry>();
  /** Least recently sent first. It has the files that are awaited too, and nothing passes those. */
  private readonly ready = new SortedList<Entry>(
    (a, b) => compare(turnOf(a), turnOf(b)) || compare(a.placeMs, b.placeMs) || byPosition(a, b),
  );
  /** Those whose next round waits for the clock. */
  private readonly resting = new SortedList<Entry>((a, b) => compare(a.readyMs, b.readyMs) || byPosition(a, b));
  private readonly due = new SortedList<Entry>((a, b) => compare(a.targetMs, b.targetMs) || byPosition(a, b));

  constructor(private readonly queue: FluteChannelQueue) {}

  put(id: number, object: DeliveryObject | undefined): void {
    const before = this.entries.get(id);
    if (before) for (const list of [this.ready, this.resting, this.due]) list.delete(before);
    if (!object || object.kind === 'media') return void this.entries.delete(id);
    const { terms } = this.queue;
    const queued = this.queue.roundsOf(id).filter((round) => round.object.version === object.version).length;
    const targetMs = targetMsOf(object, terms);
    const entry = {
      object,
      targetMs,
      size: WireSize.of(object, terms.wireBytesOf, before?.size),
      placeMs: this.placeMsOf(object, before),
      readyMs: this.readyMsOf(object, queued),
    };
    this.entries.set(id, entry);
    if (entry.readyMs < Infinity) (entry.readyMs > 0 ? this.resting : this.ready).add(entry);
    if (targetMs < Infinity && queued === 0 && this.awaitsFirstRound(entry)) this.due.add(entry);
  }

  choose(nowMs: number, actions: Actions): number {
    const builtUntilMs = this.queue.forecast(nowMs);
    for (let first; (first = this.resting.items.at(0)) && first.readyMs <= nowMs;) {
      this.resting.delete(first);
      this.ready.add(first);
    }
    const isHeld = this.awaitsCollection(nowMs);
    const heldUntilMs = isHeld ? nowMs + COLLECTION_CHECK_MS : this.fill(nowMs, actions);
    const deadlinesMs = new Deadlines(this.queue, nowMs, builtUntilMs).enforce(this.due.items, actions, !isHeld);
    return Math.min(heldUntilMs, deadlinesMs, this.resting.items.at(0)?.readyMs ?? Infinity);
  }

  /** Gives the time until which an awaited file holds up the rest. */
  private fill(nowMs: number, actions: Actions): number {
    for (let passed = 0, next; (next = this.ready.items.at(passed)) && this.queue.hasRoom;) {
      const { status, awaitedUntilMs } = next.object;
      if (ON_ITS_WAY.includes(status)) {
        if (awaitedUntilMs !== null && awaitedUntilMs > nowMs) return awaitedUntilMs;
        this.ready.delete(next);
      } else if (!actions.enqueue(next.object, next.size.value)) {
        if (!actions.passesUnnumbered) break;
        passed++;
      }
    }
    return Infinity;
  }

  /** A new version of a waiting file keeps its place, or one that changes fast would never reach the front. */
  private placeMsOf(object: DeliveryObject, before: Entry | undefined): number {
    const modifiedMs = object.modifiedMs ?? object.awaitedUntilMs;
    const ownMs = targetMsOf({ targetMs: object.targetMs, modifiedMs }, this.queue.terms);
    if (!before || before.object.version === 0 || before.object.position !== object.position) return ownMs;
    const wasWaiting = isUnsent(before.object) && before.object.turn === null;
    const isRetimed = before.object.version === object.version && before.object.targetMs !== object.targetMs;
    return wasWaiting && object.turn === null && !isRetimed ? Math.min(ownMs, before.placeMs) : ownMs;
  }

  /** `queued` counts the rounds of this version that the channel has. */
  private readyMsOf(object: DeliveryObject, queued: number): number {
    const { status, roundsSent, awaitedUntilMs } = object;
    const { terms } = this.queue;
    if (ON_ITS_WAY.includes(status)) return awaitedUntilMs === null ? Infinity : 0;
    if (isCounted(object, hasCarousel(terms)))
      return DUE_ON_AIR.includes(status) && roundsSent + queued < totalRounds(object) ? 0 : Infinity;
    if (!SENDABLE.includes(status)) return Infinity;
    const againMs = nextRoundMs(object, terms);
    if (againMs === undefined) return 0;
    return queued > 0 ? Infinity : status === 'sent' ? Math.max(0, againMs) : 0;
  }

  /** One that is not ready is of interest only until its miss has been told. */
  private awaitsFirstRound({ object, readyMs }: Entry): boolean {
    const { status, roundsSent, missTold, workDueMs } = object;
    if (roundsSent > 0) return false;
    if (DUE_ON_AIR.includes(status)) return readyMs < Infinity;
    return !missTold && (ON_ITS_WAY.includes(status) || (status === 'fetch failed' && workDueMs !== null));
  }

  /** A collection is described whole, so it starts when every file that can be fetched now has been. */
  private awaitsCollection(nowMs: number): boolean {
    if (mbsOf(this.queue.terms.config)?.operatingMode !== 'collection') return false;
    let awaits = false;
    for (const { object } of this.entries.values()) {
      const { kind, status, turn, workDueMs } = object;
      if (kind === 'pushed') continue;
      if (turn !== null) return false;
      awaits ||= ON_ITS_WAY.includes(status) && (status !== 'pending' || (workDueMs ?? Infinity) <= nowMs);
    }
    return awaits;
  }
}
