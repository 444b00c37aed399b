// The order of an Application session: manifests first, then segments by their deadlines, or not at all.
import { DUE_ON_AIR, type DeliveryObject } from '../objects/object';
import type { FluteChannelQueue } from './flute-channel-queue';
import { MAX_LISTED_SEGMENTS } from './object-list';
import { WireSize, type Actions, type Order } from './order';
import { compare, SortedList } from './sorted-list';

/** Manifests and initialization segments come round this often, unless that would take more than their share. */
const REPEAT = { everyMs: 2000, share: 0.1 };
/** Under 5G each of an object's first FDT copies also describes those that wait, and the way to the pacer takes time. */
const MBS = { bytesPerEntry: 5 * 750, handOverMs: 50 };

interface Entry {
  object: DeliveryObject;
  size: WireSize;
}

const isSegment = ({ media }: DeliveryObject): boolean => media?.role === 'segment';

export class LiveOrder implements Order {
  private readonly entries = new Map<number, Entry>();
  private readonly waiting = new SortedList<Entry>(
    ({ object: a }, { object: b }) =>
      Number(isSegment(a)) - Number(isSegment(b)) ||
      compare(a.targetMs ?? Infinity, b.targetMs ?? Infinity) ||
      a.position - b.position ||
      a.id - b.id,
  );

  constructor(private readonly queue: FluteChannelQueue) {}

  put(id: number, object: DeliveryObject | undefined): void {
    const before = this.entries.get(id);
    if (before) this.waiting.delete(before);
    if (!object || !DUE_ON_AIR.includes(object.status)) return void this.entries.delete(id);
    const entry = { object, size: WireSize.of(object, this.queue.terms.wireBytesOf, before?.size) };
    this.entries.set(id, entry);
    this.waiting.add(entry);
  }

  choose(nowMs: number, actions: Actions): number {
    const { queue } = this;
    const { mbs, maxDelayMs } = queue.terms.config;
    const waiting = [...this.waiting.items];
    const repeated = waiting.filter(({ object }) => !isSegment(object));
    const repeatedMs = queue.airMs(repeated.reduce((sum, { size }) => sum + size.value, 0));
    const everyMs = Math.max(REPEAT.everyMs, repeatedMs / REPEAT.share);
    const listed = mbs ? Math.min(waiting.length - repeated.length, MAX_LISTED_SEGMENTS) : 0;
    const listingMs = queue.airMs(Math.max(0, listed - 1) * MBS.bytesPerEntry);
    const handOverMs = mbs ? MBS.handOverMs : 0;
    let freeMs = queue.sendingSinceMs(nowMs) + handOverMs;
    const dropped = new Set<number>();
    const admit = (object: DeliveryObject, wireBytes: number): boolean => {
      const startMs = Math.max(freeMs, nowMs + handOverMs);
      const endMs = startMs + queue.airMs(wireBytes) + listingMs;
      // Without a bound on the delay, only the wait for the bearer is bounded.
      const isLate = (maxDelayMs === undefined && !mbs ? startMs : endMs) > (object.targetMs ?? Infinity);
      if (isLate) actions.drop(object, queue.airMs(wireBytes));
      else freeMs = endMs;
      if (isLate) dropped.add(object.id);
      return !isLate;
    };
    for (const { object, started, leftBytes, wireBytes } of [...queue.rounds]) {
      if (started) freeMs += queue.airMs(leftBytes) + listingMs * (leftBytes / wireBytes);
      else admit(object, wireBytes);
    }

    let dueMs = Infinity;
    let isFull = false;
    for (const { object, size } of waiting) {
      const { id, version, roundsSent, turn } = object;
      if (dropped.has(id) || queue.roundsOf(id).some((round) => round.object.version === version)) continue;
      const againMs = !isSegment(object) && roundsSent > 0 ? (turn ?? 0) + everyMs : 0;
      if (againMs > nowMs) dueMs = Math.min(dueMs, againMs);
      else if (admit(object, size.value) && !(isFull ||= !queue.hasRoom))
        isFull = !actions.enqueue(object, size.value) && !actions.passesUnnumbered;
    }
    return dueMs;
  }
}
