// Carries out a scheduler's plans on an open flow, and tells the scheduler what the channel reports. It waits for no query.
import { monotonicMs } from '@bmsc/bearer';
import type { FluteChannelEvent } from '@bmsc/download';
import { FDT_INSTANCE_IDS, type ListedObject } from '@bmsc/flute';
import type { Plan, QueuedRound, Scheduler } from '@bmsc/model';
import type { AiredFdt, Checkpoint } from '@bmsc/store';
import type { BroadcastContext } from '../leases/broadcast';
import type { AiringEvent } from './aired';
import type { Describer } from './describer';
import { FluteFlow, type FlowOptions } from './flute-flow';
import { shouldRetry, spooled } from './spooled';
import { ToiReserve } from './toi-reserve';

/** Plans keep this far apart, and further if they take long, so that one session cannot use up the event loop. */
const SPACING = { leastMs: 10, mostMs: 200, timesItsCost: 4 };
/** A wall clock that has jumped is noticed within this time. */
const LONGEST_REST_MS = 1000;
/** Receivers keep their part of an object for longer. */
const RESUME_WITHIN_MS = 60_000;

export interface FeederOwner {
  /** Of the session as it was last read. */
  describer(): Describer;
  onPlanned(plan: Plan): void;
  /** A round has started or ended. */
  onAiring(event: AiringEvent, round: QueuedRound, type: 'started' | 'sent' | 'failed'): void;
  onFdt(fdt: AiredFdt): void;
  onNetworkDown(reason: string): void;
}

type Carried = Omit<AiringEvent, 'oti' | 'toiFingerprint'> & { identity?: string; sentBytes: number; started: boolean };

export class FluteChannelFeeder {
  readonly reserve: ToiReserve;
  flow!: FluteFlow;
  /** By the id of the round. */
  private readonly carried = new Map<string, Carried>();
  /** By the id of the object. */
  private described = new Map<number, ListedObject>();
  private inherited?: Checkpoint & { untilMs: number };
  private isFeeding = false;
  private leaseEndMs = 0;
  private next?: { timer: NodeJS.Timeout; atMs: number };
  private notBeforeMs = 0;

  private constructor(
    private readonly context: BroadcastContext,
    private readonly scheduler: Scheduler,
    private readonly owner: FeederOwner,
    options: FlowOptions,
  ) {
    this.reserve = new ToiReserve(context, options, () =>
      [...scheduler.objects.all(), ...scheduler.rounds.map(({ object }) => object)].flatMap(
        ({ toi, toiFingerprint }) => (toi !== null && toiFingerprint ? toi : []),
      ),
    );
  }

  static async open(
    context: BroadcastContext,
    scheduler: Scheduler,
    owner: FeederOwner,
    options: FlowOptions,
  ): Promise<FluteChannelFeeder> {
    const feeder = new FluteChannelFeeder(context, scheduler, owner, options);
    feeder.flow = await FluteFlow.open(context, options, (event) => feeder.onEvent(event));
    await feeder.reserve.refill();
    return feeder;
  }

  /** Of the transmission that has come furthest. */
  get checkpoint(): Checkpoint | undefined {
    let furthest: Checkpoint | undefined;
    for (const { identity, sentBytes } of this.carried.values())
      if (identity && sentBytes > (furthest?.sentBytes ?? 0)) furthest = { of: identity, sentBytes };
    return furthest;
  }

  /** Of the transmissions that have started and not ended. */
  get toisOnAir(): number[] {
    return [...this.carried.values()].flatMap(({ object, started }) => (started ? object.toi : []));
  }

  /** Where the sender before this one stopped. */
  resumeFrom(checkpoint: Checkpoint): void {
    this.inherited = { ...checkpoint, untilMs: performance.now() + RESUME_WITHIN_MS };
  }

  /** The scheduler has news. */
  replan(): void {
    this.planIn(0);
  }

  feed(): void {
    this.isFeeding = true;
    this.planIn(0);
  }

  /** What the channel has still leaves, and is still reported. */
  hold(): void {
    this.isFeeding = false;
    clearTimeout(this.next?.timer);
    this.next = undefined;
  }

  sendUntil(timeMs: number): void {
    if (this.leaseEndMs < monotonicMs()) this.planIn(0);
    this.leaseEndMs = timeMs;
    this.flow.sendUntil(timeMs);
    if (this.isFeeding && this.reserve.areCutOff) this.refill();
  }

  async close(mode: 'end' | 'silent'): Promise<void> {
    this.hold();
    await this.flow.channel.close(mode);
    this.carried.clear();
    this.scheduler.onChannelClosed();
    await this.reserve.release();
  }

  private refill(): void {
    void this.reserve.refill().then(() => this.planIn(0));
  }

  private planIn(waitMs: number): void {
    const atMs = Math.max(performance.now() + waitMs, this.notBeforeMs);
    if (!this.isFeeding || (this.next && this.next.atMs <= atMs)) return;
    clearTimeout(this.next?.timer);
    this.next = { atMs, timer: setTimeout(() => this.plan(), Math.ceil(atMs - performance.now())) };
  }

  private plan(): void {
    this.next = undefined;
    // Without the lease, another sender may have gone on with the session.
    if (this.leaseEndMs < monotonicMs()) return;
    const [beganMs, nowMs] = [performance.now(), Date.now()];
    let dueMs = Infinity;
    try {
      const plan = this.scheduler.plan(nowMs, this.reserve, this.inherited && ((round) => this.resumedShareOf(round)));
      this.apply(plan, nowMs);
      if ((this.reserve.isLow || plan.wantedTois > 0) && !this.reserve.areCutOff) this.refill();
      this.owner.onPlanned(plan);
      dueMs = plan.dueMs;
    } catch (err) {
      this.context.log.error({ err }, 'A plan failed; it will be retried');
    }
    const spacingMs = (performance.now() - beganMs) * SPACING.timesItsCost;
    this.notBeforeMs = performance.now() + Math.min(Math.max(spacingMs, SPACING.leastMs), SPACING.mostMs);
    this.planIn(Math.min(dueMs - Date.now(), LONGEST_REST_MS));
  }

  private apply({ withdraw, describe, enqueue, prioritize }: Plan, nowMs: number): void {
    const { channel } = this.flow;
    const describer = this.owner.describer();
    const { fec } = describer.session;
    const mayRecur = describer.session.config.repair?.broadcastAfter !== undefined;
    for (const id of withdraw) if (this.carried.delete(id)) channel.withdraw(id);
    if (describe) this.describe(describe, describer, nowMs);
    for (const queued of enqueue) {
      const { id, round, last } = queued;
      const [object, hash] = [describer.describe(queued.object, nowMs), describer.contentOf(queued.object).hash];
      const identity = describer.identityOf(queued);
      const fromBytes = this.inheritedBytes(identity);
      if (fromBytes > 0) this.inherited = undefined;
      const deadlineMs = describer.cutOffMsOf(queued.object);
      this.carried.set(id, { object, hash, identity, sentBytes: fromBytes, started: false });
      channel.enqueue({
        id,
        object,
        fec,
        round,
        last,
        mayRecur,
        fromBytes,
        deadlineMs,
        ...spooled(this.context, hash),
      });
    }
    if (prioritize) channel.prioritize(prioritize);
  }

  private describe(members: NonNullable<Plan['describe']>, describer: Describer, nowMs: number): void {
    const { fec } = describer.session;
    const entries = members.flatMap(({ object, isClosed }): [number, ListedObject][] => {
      const listed = isClosed
        ? this.described.get(object.id)
        : { object: describer.describe(object, nowMs), fec, untilSent: object.media !== null };
      return listed ? [[object.id, listed]] : [];
    });
    this.described = new Map(entries);
    this.flow.channel.describe([...this.described.values()]);
  }

  private inheritedBytes(identity: string | undefined): number {
    const { inherited } = this;
    return inherited && inherited.of === identity && performance.now() < inherited.untilMs ? inherited.sentBytes : 0;
  }

  private resumedShareOf(round: QueuedRound): number {
    const describer = this.owner.describer();
    return this.inheritedBytes(describer.identityOf(round)) / (describer.contentOf(round.object).size || 1);
  }

  private onEvent(event: FluteChannelEvent): void {
    if (event.type === 'network-down') return this.owner.onNetworkDown(event.reason);
    if (event.type === 'fdt')
      return this.owner.onFdt({ instanceId: event.instance % FDT_INSTANCE_IDS, tois: event.tois });
    const carried = 'id' in event && this.carried.get(event.id);
    if (!carried) return;
    if (event.type !== 'failed') return this.report(event, carried);
    void shouldRetry(this.context, carried.hash, event.code).then((retries) => {
      if (!retries) return this.report(event, carried);
      if (this.carried.delete(event.id)) this.scheduler.onReport(event.id, { type: 'returned' }, Date.now());
      this.planIn(0);
    });
  }

  private report(event: Extract<FluteChannelEvent, { id: string }>, carried: Carried): void {
    const round = this.scheduler.onReport(event.id, event, Date.now());
    if (!round) return;
    this.planIn(0);
    if (event.type === 'progress') return void (carried.sentBytes = event.sentBytes);
    carried.started = true;
    if (event.type !== 'started') this.carried.delete(event.id);
    const { object, hash } = carried;
    const oti = event.type === 'started' ? event.oti : undefined;
    this.owner.onAiring({ object, hash, oti, toiFingerprint: round.object.toiFingerprint }, round, event.type);
  }
}
