// Decides what a Files or Application session sends next. It works from memory, and is handed the time.
import { mbsOf } from '../mbs/rules';
import type { ObjectEvent } from '../objects/events';
import { DUE_ON_AIR, hasCarousel, isCounted, totalRounds, type DeliveryObject } from '../objects/object';
import { FileOrder } from './file-order';
import { FluteChannelQueue, type QueuedRound } from './flute-channel-queue';
import { KnownObjects } from './known-objects';
import { LiveOrder } from './live-order';
import { ObjectList } from './object-list';
import type { Actions, Order } from './order';
import { targetMsOf, type SendingTerms } from './terms';

/** A turn that lies further ahead is from before the clock was set back. */
const TURN_LEAD_MS = 1000;
/** A session whose events cannot be committed goes on until it has so many. */
const MAX_UNWRITTEN = 100_000;
const DROPPED = 'It was dropped, as it could no longer arrive in time.';

/** What the channel is to be told, in this order. */
export interface Plan {
  withdraw: string[];
  /** The objects that are described together, if they have changed. One that is closed keeps its description. */
  describe?: { object: DeliveryObject; isClosed: boolean }[];
  enqueue: QueuedRound[];
  prioritize?: string[];
  /** The live objects that were given up, with the time that each would have taken. */
  dropped: { object: DeliveryObject; airMs: number }[];
  /** So many TOIs were needed at once, and were not there. */
  wantedTois: number;
  /** When to plan again, even if nothing happens. */
  dueMs: number;
}

/** What a channel says of a round. One that is `returned` was not sent, and is to be queued again. */
export type RoundReport =
  | { type: 'started' | 'sent' | 'returned' }
  | { type: 'progress'; sentBytes: number; totalBytes: number }
  | { type: 'failed'; reason: string };

/** Those that are reserved for the flow, and unused. The scheduler takes from the front. */
export interface SpareTois {
  tois: number[];
  /** No more can be had for now, so objects that have one go ahead of those that need one. */
  areCutOff: boolean;
}

export class Scheduler {
  readonly objects = new KnownObjects((id, object) => this.onChange(id, object));
  private readonly queue: FluteChannelQueue;
  private order!: Order;
  private list?: ObjectList;
  /** The objects whose rounds in the channel may no longer be right. */
  private readonly doubtful = new Set<number>();
  private isChannelNew = true;
  private lastTurn = 0;
  private roundCount = 0;

  constructor(terms: SendingTerms) {
    this.queue = new FluteChannelQueue(terms);
    this.setTerms(terms);
  }

  /** What the channel has and has not finished. */
  get rounds(): readonly QueuedRound[] {
    return this.queue.rounds;
  }

  /** The air time of that. */
  get queuedMs(): number {
    return this.queue.airMs(this.rounds.reduce((sum, { leftBytes }) => sum + leftBytes, 0));
  }

  get hasSent(): boolean {
    return this.roundCount > 0;
  }

  setTerms(terms: SendingTerms): void {
    this.queue.terms = terms;
    this.order = terms.config.type === 'Application' ? new LiveOrder(this.queue) : new FileOrder(this.queue);
    const mode = mbsOf(terms.config)?.operatingMode;
    this.list = mode && new ObjectList(mode, terms.stateSinceMs);
    for (const object of this.objects.all()) this.onChange(object.id, object);
    for (const { object } of this.queue.rounds) this.doubtful.add(object.id);
  }

  /** The store has these objects now, and no longer has those. */
  update(changed: DeliveryObject[], removedIds: number[]): void {
    for (const object of changed) this.objects.put(object);
    for (const id of removedIds) this.objects.delete(id);
    for (const id of [...changed.map((object) => object.id), ...removedIds])
      if (this.queue.roundsOf(id).length > 0) this.doubtful.add(id);
  }

  /** Gives the round, unless it has been withdrawn. */
  onReport(id: string, report: RoundReport, nowMs: number): QueuedRound | undefined {
    const queued = this.queue.find(id);
    if (!queued) return undefined;
    const { object, round, targetMs, wireBytes } = queued;
    const facts = { version: object.version, round, url: object.url };
    if (report.type === 'progress') {
      this.queue.report(queued, wireBytes * (1 - report.sentBytes / (report.totalBytes || 1)), nowMs);
    } else if (report.type === 'started') {
      queued.started = true;
      this.queue.report(queued, queued.leftBytes, nowMs);
      this.record(object.id, { type: 'started', ...facts }, nowMs);
    } else {
      if (report.type === 'sent') this.queue.report(queued, 0, nowMs);
      this.remove(queued);
      if (report.type === 'sent')
        this.record(object.id, { type: 'sent', ...facts, lateMs: Math.max(0, nowMs - targetMs) }, nowMs);
      if (report.type === 'failed')
        this.record(object.id, { type: 'transmission-failed', version: object.version, reason: report.reason }, nowMs);
    }
    return queued;
  }

  /** What it had is sent again by the next. */
  onChannelClosed(): void {
    for (const round of [...this.queue.rounds]) this.remove(round);
    this.isChannelNew = true;
    if (this.list) this.list.hasChanged = true;
  }

  /** No channel will be opened for a while, so nothing stays `transmitting`. */
  rest(nowMs: number): void {
    if (this.isChannelNew) this.restoreOrder(nowMs);
  }

  /** `resumedShareOf` gives the part of a round that another sender has sent. */
  plan(nowMs: number, spare: SpareTois, resumedShareOf?: (round: QueuedRound) => number): Plan {
    const plan: Plan = { withdraw: [], enqueue: [], dropped: [], wantedTois: 0, dueMs: Infinity };
    if (this.isChannelNew) this.restoreOrder(nowMs);
    if (this.lastTurn > nowMs + TURN_LEAD_MS) this.rewindTurns(nowMs);
    this.withdrawStale(plan, nowMs);
    if (this.objects.unwritten.length >= MAX_UNWRITTEN) return plan;
    if (!this.describe(plan, spare, nowMs) && !spare.areCutOff) return plan;
    plan.dueMs = this.order.choose(nowMs, this.actionsFor(plan, spare, nowMs, resumedShareOf));
    if (plan.dropped.length > 0) this.describe(plan, spare, nowMs);
    if (plan.prioritize) {
      const fresh = new Set(plan.enqueue);
      plan.enqueue = this.queue.rounds.filter((round) => fresh.has(round));
    }
    return plan;
  }

  private actionsFor(
    plan: Plan,
    spare: SpareTois,
    nowMs: number,
    resumedShareOf?: (round: QueuedRound) => number,
  ): Actions {
    return {
      passesUnnumbered: spare.areCutOff,
      enqueue: (object, wireBytes) => {
        if (this.number(object, spare, nowMs)) {
          const round = this.enqueue(object.id, wireBytes, nowMs);
          round.leftBytes = round.unbuiltBytes = wireBytes * (1 - (resumedShareOf?.(round) ?? 0));
          plan.enqueue.push(round);
          return round;
        }
        plan.wantedTois ||= 1;
        return undefined;
      },
      prioritize: (rounds) => void (plan.prioritize = this.queue.prioritize(rounds)),
      drop: (object, airMs) => {
        for (const round of this.queue.roundsOf(object.id))
          if (!round.started && round.object.version === object.version) this.withdraw(round, plan);
        plan.dropped.push({ object, airMs });
        this.record(object.id, { type: 'transmission-failed', version: object.version, reason: DROPPED }, nowMs);
      },
      foreseeMiss: ({ id, version }, lateMs, reason) => {
        const object = this.objects.get(id);
        if (object?.version === version && !object.missTold && object.roundsSent === 0)
          this.record(id, { type: 'miss-foreseen', lateMs, reason, version }, nowMs);
      },
    };
  }

  private enqueue(objectId: number, wireBytes: number, nowMs: number): QueuedRound {
    const { terms } = this.queue;
    const object = this.objects.get(objectId)!;
    const ahead = this.queue.roundsOf(objectId).filter((other) => other.object.version === object.version);
    const round = object.roundsSent + ahead.length;
    const queued = {
      ...{ id: String(++this.roundCount), object, round, started: false },
      last: isCounted(object, hasCarousel(terms)) && round + 1 >= totalRounds(object),
      targetMs: round === 0 ? targetMsOf(object, terms) : Infinity,
      ...{ wireBytes, leftBytes: wireBytes, unbuiltBytes: wireBytes },
    };
    this.queue.add(queued, nowMs);
    this.record(objectId, { type: 'queued', turn: Math.max(nowMs, this.lastTurn + 0.001) }, nowMs);
    return queued;
  }

  /** An object whose bytes or description have changed gets the next TOI. False if there is none. */
  private number(object: DeliveryObject, { tois }: SpareTois, nowMs: number): boolean {
    if (!object.toiFingerprint && tois.length === 0) return false;
    const toiFingerprint = this.queue.terms.toiFingerprintOf(object);
    if (toiFingerprint === object.toiFingerprint) return true;
    const toi = tois.shift();
    if (toi !== undefined) this.record(object.id, { type: 'numbered', toi, toiFingerprint }, nowMs);
    return toi !== undefined;
  }

  /** The members of a list get their TOIs ahead of their turn. False if there are too few. */
  private describe(plan: Plan, spare: SpareTois, nowMs: number): boolean {
    const { list } = this;
    if (!list?.hasChanged) return true;
    plan.wantedTois = list.members.filter((it) => !list.isClosed(it) && !this.number(it, spare, nowMs)).length;
    if (plan.wantedTois > 0) return false;
    plan.describe = list.members.map((object) => ({ object, isClosed: list.isClosed(object) }));
    list.hasChanged = false;
    return true;
  }

  private withdrawStale(plan: Plan, nowMs: number): void {
    for (const id of this.doubtful) {
      const object = this.objects.get(id);
      for (const round of this.queue.roundsOf(id)) {
        // The provider may have given it another target time.
        if (object?.version === round.object.version && round.round === 0)
          round.targetMs = targetMsOf(object, this.queue.terms);
        if (object && !this.isStale(round, object)) continue;
        this.withdraw(round, plan);
        if (round.round === 0) this.record(id, { type: 'interrupted' }, nowMs);
      }
    }
    this.doubtful.clear();
  }

  private isStale({ object: queued, round, started }: QueuedRound, object: DeliveryObject): boolean {
    const { terms } = this.queue;
    // A version's first round is not given up for a newer one, or a file that changes fast would never arrive.
    if (object.version !== queued.version)
      return round > 0 && (!started || (!object.media && targetMsOf(object, terms) < Infinity));
    const isSpare = isCounted(object, hasCarousel(terms)) && round >= totalRounds(object);
    return !started && (isSpare || terms.toiFingerprintOf(object) !== queued.toiFingerprint);
  }

  private withdraw(round: QueuedRound, plan: Plan): void {
    this.remove(round);
    plan.withdraw.push(round.id);
  }

  private remove(round: QueuedRound): void {
    this.queue.delete(round);
    this.order.put(round.object.id, this.objects.get(round.object.id));
  }

  /** What an earlier channel had queued gets its place back. */
  private restoreOrder(nowMs: number): void {
    this.isChannelNew = false;
    for (const { id, status, turn } of this.objects.all())
      if (turn !== null && DUE_ON_AIR.includes(status)) this.record(id, { type: 'interrupted' }, nowMs);
  }

  /** Moves the turns into the past, so that what is repeated by the clock is due again. */
  private rewindTurns(nowMs: number): void {
    const byMs = this.lastTurn - nowMs + 1;
    this.lastTurn = 0;
    for (const { id, turn } of this.objects.all())
      if (turn !== null) this.record(id, { type: 'clock-set-back', byMs }, nowMs);
  }

  private record(id: number, event: ObjectEvent, nowMs: number): void {
    this.objects.record(id, event, {
      nowMs,
      sessionState: 'Session Active',
      inCarousel: hasCarousel(this.queue.terms),
    });
  }

  private onChange(id: number, object: DeliveryObject | undefined): void {
    this.lastTurn = Math.max(this.lastTurn, object?.turn ?? 0);
    this.order.put(id, object);
    this.list?.put(id, object);
  }
}
