// A Files or Application session on air. It reads its rows when it is told of a change, and commits what it has sent.
import { setTimeout as pause } from 'node:timers/promises';
import { airTime, hasOccurrences, hasCarousel, Scheduler, type Plan } from '@bmsc/model';
import { WorkLoop } from '@bmsc/runtime';
import { hasType, type BearerRow, type Checkpoint, type RepairWindow, type SessionRow } from '@bmsc/store';
import { flowSettings } from '../flow-settings';
import { closeModeOf, timeOf, type Broadcast, type BroadcastContext } from '../leases/broadcast';
import { openWindows } from './aired';
import { AnnouncementLead } from './announcement-lead';
import { Describer } from './describer';
import { FluteChannelFeeder, type FeederOwner } from './flute-channel-feeder';
import { flowKey, type FlowOptions } from './flute-flow';
import { InBandFragments } from './in-band-fragments';
import { ObjectFeed } from './object-feed';
import { Outcomes } from './outcomes';
import { SilenceWatch } from './silence-watch';

/** A pass that nothing has woken only looks at the clock, which may have jumped. It makes no query. */
const LOOK_AT_CLOCK_MS = 5000;
/** While files stream in, reads keep this far apart, so that each takes many. */
const READ_SPACING = { msPerObject: 4, maxMs: 100 };

/** What there is from the first read on. */
interface Loaded {
  describer: Describer;
  options: FlowOptions;
  /** Of the session and the bearer that those two were made from. */
  rows: string;
  readonly scheduler: Scheduler;
  readonly feed: ObjectFeed;
  readonly outcomes: Outcomes;
}

export class FilesBroadcast implements Broadcast {
  private readonly loop: WorkLoop;
  private readonly inBand: InBandFragments;
  private readonly lead: AnnouncementLead;
  private readonly silence: SilenceWatch;
  private loaded?: Loaded;
  private feeder?: FluteChannelFeeder;
  private isActive = false;
  private isBehind = true;
  private hasAskedForCheckpoint = false;
  /** On the steady clock. */
  private nextReadMs = 0;
  private commitTimer?: { timer: NodeJS.Timeout; atMs: number };
  private isCommitting = false;
  private untilMs = 0;

  /** `recheck` asks the lease keeper to look at the session again. */
  constructor(
    private readonly context: BroadcastContext,
    private readonly sessionId: number,
    private readonly recheck: () => void,
  ) {
    this.loop = new WorkLoop(context.log, LOOK_AT_CLOCK_MS, () => this.pass());
    this.inBand = new InBandFragments(context, this.loop.wake);
    this.lead = new AnnouncementLead(context, this.loop.wake);
    this.silence = new SilenceWatch(context.environment.settings.noDataSeconds * 1000, () =>
      this.loaded?.outcomes.notices.push({ name: 'no-incoming-data', facts: {} }),
    );
  }

  get checkpoint(): Checkpoint | undefined {
    return this.feeder?.checkpoint;
  }

  get revision(): number | undefined {
    return this.loaded?.feed.revision;
  }

  get repairWindows(): RepairWindow[] {
    const { loaded, feeder } = this;
    return loaded && feeder ? openWindows(loaded.describer.session, this.context.environment, feeder.toisOnAir) : [];
  }

  wake(): void {
    this.isBehind = true;
    this.loop.wake();
  }

  sendUntil(timeMs: number): void {
    this.untilMs = timeMs;
    this.feeder?.sendUntil(timeMs);
  }

  async close(mode: 'end' | 'silent'): Promise<void> {
    this.feeder?.hold();
    const closed = this.loop
      .stop()
      .then(async () => this.closeFlow(await closeModeOf(this.context, this.sessionId, mode)));
    if (this.feeder) this.context.closingFlow(flowKey(this.feeder.flow.options), closed);
    await closed;
    this.lead.stop();
    this.inBand.stop();
    clearTimeout(this.commitTimer?.timer);
    // What went out in the last moment is committed, so that whoever goes on does not send it again.
    if (!this.loaded) return;
    const { outcomes, describer } = this.loaded;
    while (outcomes.waitMs(describer.session) < Infinity && !(await outcomes.commit(describer.session)))
      await pause(outcomes.waitMs(describer.session));
  }

  private async pass(): Promise<number> {
    if (this.isBehind && performance.now() >= this.nextReadMs) await this.read();
    const { loaded } = this;
    const dueMs = loaded && this.isActive ? await this.keepOnAir(loaded) : Infinity;
    if (loaded?.outcomes.waitMs(loaded.describer.session) === 0) await this.commit(loaded);
    this.commitSoon();
    return Math.min(dueMs, this.isBehind ? Date.now() + Math.ceil(this.nextReadMs - performance.now()) : Infinity);
  }

  private async read(): Promise<void> {
    const { access, store } = this.context;
    await access.run(Date.now(), async () => {
      this.isBehind = false;
      try {
        const session = await store.sessions.find(this.sessionId);
        const bearer = session?.state === 'Session Active' ? await store.bearers.find(session.bearerId) : null;
        this.isActive = bearer !== null;
        if (!session || !bearer) this.feeder?.hold();
        // The lease keeper times the end, and the stop time may just have changed.
        if (!session || !bearer || (session.stopMs ?? Infinity) < Date.now() + LOOK_AT_CLOCK_MS) this.recheck();
        if (!session || !bearer) return;
        const changes = await this.adopt(session, bearer).feed.catchUp(store);
        this.nextReadMs = performance.now() + Math.min(changes * READ_SPACING.msPerObject, READ_SPACING.maxMs);
      } catch (error) {
        this.isBehind = true;
        throw error;
      }
    });
  }

  private adopt(session: SessionRow, bearer: BearerRow): Loaded {
    const rows = JSON.stringify([session, bearer]);
    if (this.loaded?.rows === rows) return this.loaded;
    // Nothing more is queued until the objects and the flow have followed.
    this.feeder?.hold();
    const { environment } = this.context;
    const options = {
      ...flowSettings(session, bearer, environment.settings),
      tsi: session.tsi,
      profile: session.config.profile,
      fdtLifetimeSeconds: hasType(session, 'Application') ? environment.settings.segmentRetentionSeconds : undefined,
    };
    const describer = new Describer(session, options, bearer.wireKbps, environment);
    if (this.loaded) {
      this.loaded.scheduler.setTerms(describer.terms);
      return Object.assign(this.loaded, { describer, options, rows });
    }
    const scheduler = new Scheduler(describer.terms);
    const feed = new ObjectFeed(this.sessionId, scheduler);
    return (this.loaded = {
      describer,
      options,
      rows,
      scheduler,
      feed,
      outcomes: new Outcomes(this.context, scheduler, feed),
    });
  }

  /** Gives the time at which the session's schedule has to be looked at again. */
  private async keepOnAir(loaded: Loaded): Promise<number> {
    const { session } = loaded.describer;
    const { startMs, stopMs } = airTime(session.config, timeOf(session));
    // What is cut off between the occurrences of a schedule is sent again in the next.
    if (hasOccurrences(session.config) && timeOf(session) < startMs) {
      await this.closeFlow('end');
      loaded.scheduler.rest(Date.now());
      this.silence.reset();
      return startMs;
    }
    const feeder = await this.feederFor(loaded);
    const leadMs = this.lead.leftMs(session, () => loaded.scheduler.objects.all().some(({ toi }) => toi !== null));
    if (leadMs > 0) return Date.now() + leadMs;
    if (!this.hasAskedForCheckpoint) {
      const checkpoint = await this.context.registry.takeCheckpoint(session.id);
      if (checkpoint) feeder.resumeFrom(checkpoint);
      this.hasAskedForCheckpoint = true;
    }
    if (!this.loop.isStopped) feeder.feed();
    return Math.min(stopMs, Date.now() + this.inBand.sendDue(session, feeder, loaded.scheduler.queuedMs));
  }

  private async feederFor(loaded: Loaded): Promise<FluteChannelFeeder> {
    const { feeder, context } = this;
    const { options, scheduler } = loaded;
    if (feeder?.flow.adjust(options)) return feeder;
    await this.closeFlow(feeder && flowKey(feeder.flow.options) === flowKey(options) ? 'silent' : 'end');
    await context.flowIsFree(flowKey(options));
    this.feeder = await FluteChannelFeeder.open(context, scheduler, this.ownerOf(loaded), { ...options });
    this.feeder.sendUntil(this.untilMs);
    return this.feeder;
  }

  private async closeFlow(mode: 'end' | 'silent'): Promise<void> {
    await this.feeder?.close(mode);
    this.feeder = undefined;
  }

  private ownerOf(loaded: Loaded): FeederOwner {
    const { outcomes } = loaded;
    return {
      describer: () => loaded.describer,
      onPlanned: (plan) => this.onPlanned(loaded, plan),
      onAiring: (event, { object }, type) => {
        this.silence.reset();
        outcomes.airings.push(event);
        if (type === 'failed' && object.media && object.targetMs) outcomes.lostSegments.push({ object });
        this.commitSoon();
      },
      onFdt: (fdt) => {
        outcomes.fdts.push(fdt);
        this.commitSoon();
      },
      onNetworkDown: (reason) => {
        this.context.log.warn(`The network is down: ${reason}`);
        outcomes.notices.push({ name: 'network-is-down', facts: { reason } });
        this.commitSoon();
      },
    };
  }

  private onPlanned({ describer: { session }, scheduler, outcomes }: Loaded, { dropped }: Plan): void {
    for (const segment of dropped) outcomes.lostSegments.push(segment);
    if (scheduler.rounds.length > 0) this.silence.reset();
    const isCycling = hasCarousel(session) && scheduler.hasSent;
    if (hasType(session, 'Files') && session.config.ingest === 'push' && !isCycling) this.silence.check();
    this.commitSoon();
  }

  private async commit({ outcomes, describer }: Loaded): Promise<void> {
    this.isCommitting = true;
    try {
      await outcomes.commit(describer.session);
    } finally {
      this.feeder?.replan();
    }
    // After a failure the loop tries again at its own pace.
    this.isCommitting = false;
  }

  private commitSoon(): void {
    if (!this.loaded || this.isCommitting || this.loop.isStopped) return;
    const waitMs = this.loaded.outcomes.waitMs(this.loaded.describer.session);
    const atMs = performance.now() + waitMs;
    if (atMs >= (this.commitTimer?.atMs ?? Infinity) - 1) return;
    clearTimeout(this.commitTimer?.timer);
    const timer = setTimeout(() => {
      this.commitTimer = undefined;
      this.loop.wake();
    }, Math.ceil(waitMs));
    this.commitTimer = { timer, atMs };
  }
}
