// Feeds a Files or Application session's channel from its rows, and writes back what became of each transmission.
import { BearerRow, hasType, isDatabaseAway, SessionRow, WorkLoop, type Change } from '@bmsc/platform';
import { airTime, hasOccurrences } from '@bmsc/provisioning';
import type { ChannelEvent, FileTransmission } from '@bmsc/transmitter';
import { LiveLedger } from '../live/live-ledger';
import { closeModeOf, timeOf, type Broadcast, type BroadcastContext } from '../on-air/broadcast';
import { flowSettings } from '../on-air/flow-settings';
import { flowKey, FluteFlow, type FlowOptions } from '../on-air/flute-flow';
import type { Checkpoint } from '../on-air/roster';
import { isExplained } from '../on-air/spooled';
import { recordAirings, type AiringEvent } from './aired';
import { AnnouncementLead } from './announcement-lead';
import { carouselOf } from './carousel';
import { InBandProcedures } from './in-band-procedures';
import { Ledger, type Outcome } from './ledger';
import { Planner, type Carried, type Plan } from './planner';
import { Reprise } from './reprise';
import { SilenceWatch } from './silence-watch';
import { hasRoom, type Queued } from './window';

const FALLBACK_MS = 5000;
/** Events within this time are written in one transaction. */
const GATHER_MS = 20;
/** The same for events that nothing waits for. A live channel has many, and each pass costs a dozen queries. */
const UNHURRIED_MS = 1500;
/** While files stream in, passes keep this far apart, so that each takes many and leaves the session's lock to ingest. */
const SPACING = { msPerFile: 8, maxMs: 200 };

export class FilesBroadcast implements Broadcast {
  private readonly loop: WorkLoop;
  private readonly queued = new Map<string, Carried>();
  private readonly outcomes: (Outcome & AiringEvent)[] = [];
  private readonly procedures: InBandProcedures;
  private readonly lead: AnnouncementLead;
  private readonly planner: Planner;
  private readonly silence: SilenceWatch;
  private readonly reprise = new Reprise();
  private flow?: FluteFlow;
  /** Where the sender before this one stopped. Null once the first transmission has been queued. */
  private inherited?: Checkpoint | null;
  private networkDown?: string;
  private gathering?: { timer: NodeJS.Timeout; atMs: number };
  private untilMs = 0;
  private bearer?: BearerRow;
  private nextPassMs = 0;

  /** `recheck` asks the lease keeper to look at the session again. */
  constructor(
    private readonly context: BroadcastContext,
    private readonly sessionId: number,
    private readonly recheck: () => void,
  ) {
    this.procedures = new InBandProcedures(context);
    this.lead = new AnnouncementLead(context);
    this.planner = new Planner(context);
    this.silence = new SilenceWatch(context);
    this.loop = new WorkLoop(context.log, FALLBACK_MS, () =>
      this.pass().catch((error: unknown) => {
        if (this.flow && isDatabaseAway(error)) this.reprise.start(this.flow.channel);
        throw error;
      }),
    );
  }

  get checkpoint(): Checkpoint | undefined {
    for (const { identity, object, leftBytes } of this.queued.values()) {
      const sentBytes = object.transferLength - leftBytes;
      if (identity && sentBytes > 0) return { of: identity, sentBytes };
    }
    return undefined;
  }

  wake(): void {
    this.loop.wake();
  }

  sendUntil(timeMs: number): void {
    this.untilMs = timeMs;
    this.flow?.sendUntil(timeMs);
  }

  async close(mode: 'end' | 'silent'): Promise<void> {
    clearTimeout(this.gathering?.timer);
    const closed = this.loop
      .stop()
      .then(async () => this.closeFlow(await closeModeOf(this.context, this.sessionId, mode)));
    if (this.flow) this.context.closingFlow(flowKey(this.flow.options), closed);
    await closed;
    // What went out in the last moment is written down, so that whoever goes on does not send it again.
    if (this.outcomes.length > 0) await this.settle(() => Promise.resolve(undefined));
  }

  private get hasRoom(): boolean {
    return !this.bearer || hasRoom([...this.queued.values()], this.bearer.payloadKbps);
  }

  private async pass(): Promise<number | undefined> {
    const { db } = this.context.store;
    const askedMs = Date.now();
    if (askedMs < this.nextPassMs && this.nextPassMs <= askedMs + SPACING.maxMs) return this.nextPassMs;
    const dueMs = (): number => askedMs + (this.hasRoom ? 0 : UNHURRIED_MS);
    const [session, bearer] = await this.context.turns.take(dueMs, async () => {
      const found = await db.findOneBy(SessionRow, { id: this.sessionId, state: 'Session Active' });
      return [found, found && (await db.findOneBy(BearerRow, { id: found.bearerId }))] as const;
    });
    if (!session || !bearer) return void this.recheck();
    this.bearer = bearer;
    // The lease keeper times the end, and the stop time may just have changed.
    if (session.stopMs !== null && session.stopMs < Date.now() + FALLBACK_MS) this.recheck();
    const { startMs, stopMs } = airTime(session.config, timeOf(session));
    if (hasOccurrences(session.config) && timeOf(session) < startMs) return this.rest(startMs);
    const onBearer = flowSettings(session, bearer, this.context.environment.settings);
    const { segmentRetentionSeconds } = this.context.environment.settings;
    const flow = await this.flowFor({
      ...onBearer,
      tsi: session.tsi,
      profile: session.config.profile,
      fdtLifetimeSeconds: hasType(session, 'Application') ? segmentRetentionSeconds : undefined,
    });
    const tunedInMs = await this.lead.endMs(session);
    if (Date.now() < tunedInMs) return tunedInMs;
    if (this.hasRoom) await this.procedures.sendIfChanged(session, flow);
    if (this.inherited === undefined) this.inherited = (await this.context.roster.takeCheckpoint(session.id)) ?? null;
    const waiting = new Set([...this.queued].filter(([, { started }]) => !started).map(([id]) => id));
    const plan = await this.context.turns
      .take(dueMs, () => this.settle((...args) => this.planner.plan(...args, flow.options)))
      .catch((error: unknown) => {
        this.planner.rolledBack();
        throw error;
      });
    if (!plan) return void this.recheck();
    this.planner.committed();
    this.apply(plan, flow, waiting);
    const { mode } = carouselOf(session, Date.now());
    this.reprise.prepare(mode === 'back-to-back' ? this.latestOfEachFile() : [], bearer.payloadKbps);
    if (hasType(session, 'Files') && this.hasRoom) {
      this.nextPassMs = Date.now() + Math.min(plan.enqueue.length * SPACING.msPerFile, SPACING.maxMs);
    }
    if (this.queued.size > 0) this.silence.reset();
    const isCycling = (mode !== 'none' || plan.isDatacasting) && this.planner.hasPicked;
    return Math.min(plan.dueMs, stopMs, isCycling ? Infinity : await this.silence.check(session));
  }

  /** `waiting` are the transmissions that had not started when the plan was asked for. */
  private apply(plan: Plan, flow: FluteFlow, waiting: Set<string>): void {
    for (const id of plan.withdraw) {
      // One that has started since the plan was made is judged again, or its file would be left "transmitting".
      const overtaken = waiting.has(id) && this.queued.get(id)?.started;
      if (!overtaken && this.queued.delete(id)) flow.channel.withdraw(id);
    }
    if (plan.describe) flow.channel.describe(plan.describe);
    for (const queued of plan.enqueue) {
      const { transmission } = queued;
      const fromBytes = this.inherited && this.inherited.of === queued.identity ? this.inherited.sentBytes : 0;
      this.inherited = null;
      this.queued.set(transmission.id, { ...queued, leftBytes: queued.leftBytes - fromBytes });
      flow.channel.enqueue({ ...transmission, fromBytes });
    }
  }

  private latestOfEachFile(): FileTransmission[] {
    return [...new Map([...this.queued.values()].map(({ fileId, transmission }) => [fileId, transmission])).values()];
  }

  /** Between the occurrences of a schedule. What was cut off is sent again in the next. */
  private async rest(untilMs: number): Promise<number> {
    await this.closeFlow('end');
    if (this.outcomes.length > 0) await this.settle(() => Promise.resolve(undefined));
    this.silence.reset();
    return untilMs;
  }

  private async flowFor(options: FlowOptions): Promise<FluteFlow> {
    const { flow } = this;
    if (flow?.adjust(options)) return flow;
    await this.closeFlow(flow && flowKey(flow.options) === flowKey(options) ? 'silent' : 'end');
    await this.context.flowIsFree(flowKey(options));
    this.flow = await FluteFlow.open(this.context, options, (event) =>
      event.type === 'failed' ? void this.onFailure(event) : this.onEvent(event),
    );
    this.flow.sendUntil(this.untilMs);
    return this.flow;
  }

  private async closeFlow(mode: 'end' | 'silent'): Promise<void> {
    this.reprise.prepare();
    await this.flow?.channel.close(mode);
    this.flow = undefined;
    this.queued.clear();
    this.planner.channelClosed();
  }

  /** Writes the outcomes so far, and runs `then` in the same transaction while the session is active. */
  private async settle<Result>(
    then: (change: Change, session: SessionRow, ledger: Ledger, queued: Map<string, Queued>) => Promise<Result>,
  ): Promise<Result | undefined> {
    clearTimeout(this.gathering?.timer);
    this.gathering = undefined;
    // Events keep arriving while the transaction runs, so it works on a copy of one moment.
    const outcomes = [...this.outcomes];
    const queued = new Map(this.queued);
    const { networkDown, bearer } = this;
    const result = await this.context.store.change(async (change) => {
      const session = await change.lockSession(this.sessionId);
      if (!session) return undefined;
      const onAir = [...queued.values()].filter(({ started }) => started);
      await recordAirings(change, this.context.environment, session, outcomes, onAir);
      if (!bearer) return undefined;
      const ledger = hasType(session, 'Application')
        ? new LiveLedger(change, session, bearer, this.context.environment.settings)
        : new Ledger(change, session, bearer, carouselOf(session, change.nowMs));
      await ledger.load([...outcomes, ...queued.values()].map(({ fileId }) => fileId));
      outcomes.forEach((outcome) => ledger.record(outcome));
      await ledger.write();
      if (session.state !== 'Session Active') return undefined;
      if (networkDown) change.notify(session, 'network-is-down', { reason: networkDown });
      return then(change, session, ledger, queued);
    });
    this.outcomes.splice(0, outcomes.length);
    if (networkDown) this.networkDown = undefined;
    return result;
  }

  private async onFailure(event: Extract<ChannelEvent, { type: 'failed' }>): Promise<void> {
    const queued = this.queued.get(event.id);
    if (!queued || !(await isExplained(this.context, queued.hash, event.code))) return this.onEvent(event);
    this.queued.delete(event.id);
    this.loop.wake();
  }

  private onEvent(event: ChannelEvent): void {
    this.reprise.hear(event);
    let waitMs = GATHER_MS;
    if (event.type === 'network-down') {
      this.context.log.warn(`The network is down: ${event.reason}`);
      this.networkDown = event.reason;
    } else {
      const queued = 'id' in event ? this.queued.get(event.id) : undefined;
      if (!queued || !('id' in event)) return;
      this.silence.reset();
      if (event.type === 'progress') {
        queued.leftBytes = event.totalBytes - event.sentBytes;
        if (this.planner.isDrained || !this.hasRoom) return;
      } else {
        queued.started = true;
        if (this.planner.isDrained && (event.type === 'started' || queued.round > 0)) waitMs = UNHURRIED_MS;
        if (event.type !== 'started') this.queued.delete(event.id);
        this.outcomes.push({ ...queued, ...event, atMs: Date.now() });
      }
    }
    const atMs = performance.now() + waitMs;
    if (this.gathering && this.gathering.atMs <= atMs) return;
    clearTimeout(this.gathering?.timer);
    const timer = setTimeout(() => {
      this.gathering = undefined;
      this.loop.wake();
    }, waitMs);
    this.gathering = { timer, atMs };
  }
}
