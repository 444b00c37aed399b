// Many simulated receivers of one service on one socket. They lose packets, repair and report, each on its own.
import { EventEmitter, setMaxListeners } from 'node:events';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { type ClientOptions, Core, FollowedSessions, type Settings, settingsOf, Tuner } from '@bmsc/client';
import type { ReceivedObject } from '@bmsc/flute';
import { Air } from './air';
import type { Repairs } from './aired-file';
import { SimulatedReceiver } from './simulated-receiver';
import { addTally, type AudienceSummary, emptyTally, type FileTally } from './tally';

const MAX_RECEIVERS = 100_000;
const TICK_MS = 100;
/** The rank tests let packets and answers through this often. */
const SLICE_MS = 10;
const MAX_REPAIRS_AT_ONCE = 64;
/** Of the files that have a receiver without an outcome. Beyond either, new files are passed over. */
const MAX_COPIES = 2_000_000;
const MAX_FILES = 10_000;
/** Beyond this, the oldest file is concluded early. */
const MAX_LOG_BYTES = 512 << 20;

type Shared =
  'sach' | 'interface' | 'channel' | 'unicast' | 'repairSymbols' | 'silenceSeconds' | 'clientId' | 'cell' | 'groups';

export interface AudienceOptions extends Pick<ClientOptions, Shared> {
  /** No more files than this are taken up. */
  maxFiles?: number;
}

export interface AudienceEvents {
  announcement: [];
  /** Every receiver has an outcome for the file. */
  file: [FileTally];
  /** Its sessions have ended, or `maxFiles` are done, and no repair and no reception report is left to do. */
  idle: [];
  warning: [message: string];
}

export class Audience extends EventEmitter<AudienceEvents> {
  private readonly settings: Settings;
  /** It hears the announcements and the bearers without loss. */
  private readonly core: Core;
  private readonly receivers: SimulatedReceiver[] = [];
  private readonly sessions: FollowedSessions;
  private readonly air: Air;
  private readonly tuner: Tuner;
  private readonly closing = new AbortController();
  private readonly repairs: Repairs = { underWay: new Set(), signal: this.closing.signal };
  private readonly total = { files: 0, ...emptyTally() };
  private filesLeft: number;
  private serviceId = '';
  private serial = 0;
  private state: 'waiting' | 'busy' | 'idle' = 'waiting';
  private pausedAtMs = 0;
  private running: Promise<void> | undefined;
  private closed: Promise<AudienceSummary> | undefined;

  /** Resolves once the announcement channel is joined. */
  static async start(options: AudienceOptions = {}): Promise<Audience> {
    const audience = new Audience(options);
    const [fault] = await audience.core.discovery.tune();
    if (!fault) return audience;
    await audience.close();
    throw new Error(fault);
  }

  private constructor(options: AudienceOptions) {
    super();
    setMaxListeners(0, this.closing.signal);
    this.settings = settingsOf(options);
    this.filesLeft = options.maxFiles ?? Infinity;
    this.core = new Core({ ...this.settings, channel: {} }, (message) =>
      queueMicrotask(() => this.emit('warning', message)),
    );
    this.core.directory.on('change', () => queueMicrotask(() => this.emit('announcement')));
    this.sessions = new FollowedSessions((message) => this.core.unicast.warn(message));
    const owner = {
      receivers: this.receivers,
      admits: (object: ReceivedObject) => this.admits(object),
      abandon: (object: ReceivedObject) => this.tuner.listeners.forEach((listener) => listener.abandon(object)),
    };
    this.air = new Air(owner, this.sessions, this.repairs);
    this.tuner = new Tuner(this.core.radio, this.air);
  }

  /** The ids of the announced services that are delivered as files or segments. */
  get services(): string[] {
    const services = [...this.core.directory.services.values()];
    return services.filter(({ kind }) => kind === 'files' || kind === 'application').map(({ serviceId }) => serviceId);
  }

  get summary(): AudienceSummary {
    const { serviceId, receivers, total, air, core } = this;
    return {
      serviceId,
      receivers: receivers.length,
      ...total,
      packets: { ...air.packets },
      reports: { ...core.unicast.reports },
    };
  }

  /** Reads an announcement file from a path or a URL. Resolves with its warnings. */
  addAnnouncement(location: string): Promise<string[]> {
    return this.core.discovery.add(location);
  }

  /** Call it once. Resolves when the bearers that are announced by now are joined. */
  async follow(serviceId: string, receivers: number): Promise<void> {
    if (this.serviceId) throw new Error(`The audience follows ${this.serviceId} already.`);
    checkSize(receivers);
    this.serviceId = serviceId;
    this.resize(receivers);
    const [fault] = await this.tune(Date.now());
    if (fault) throw new Error(fault);
    this.running = this.run();
  }

  /** New receivers start with the next file. The newest leave first, each with its last reports. */
  resize(receivers: number): void {
    if (!this.serviceId) throw new Error('The audience must follow a service first.');
    checkSize(receivers);
    for (const receiver of this.receivers.splice(receivers)) receiver.leave(Date.now());
    while (this.receivers.length < receivers) {
      this.receivers.push(new SimulatedReceiver(++this.serial, this.serviceId, this.settings, this.core.unicast));
    }
  }

  /** Everybody leaves. Files count as they stand, and the last reports are sent at once. */
  close(): Promise<AudienceSummary> {
    return (this.closed ??= this.shutDown());
  }

  private async shutDown(): Promise<AudienceSummary> {
    this.closing.abort();
    await this.running;
    await Promise.all([this.tuner.tune([]), ...this.repairs.underWay]);
    for (const file of this.air.files) await this.work(file.conclude());
    this.count();
    for (const receiver of this.receivers) receiver.leave(Date.now());
    await this.core.close();
    return this.summary;
  }

  private admits(object: ReceivedObject): boolean {
    if (this.filesLeft <= 0 || this.closing.signal.aborted) return false;
    if (this.core.directory.belongsToAnother(this.serviceId, object.session, Date.now() / 1000)) return false;
    const { size } = this.air.files;
    if (size >= MAX_FILES || size * this.receivers.length >= MAX_COPIES) {
      this.core.unicast.warn(`Files are passed over while ${size} others wait for their outcome.`);
      return false;
    }
    this.filesLeft--;
    return true;
  }

  private async run(): Promise<void> {
    while (!this.closing.signal.aborted) {
      void this.tune(Date.now());
      const files = [...this.air.files];
      if (files.reduce((sum, { log }) => sum + log.bytes, 0) > MAX_LOG_BYTES) {
        this.core.unicast.warn(`${files[0].tally.fileUri} is counted early, for lack of memory. Use fewer receivers.`);
        await this.work(files[0].conclude());
      }
      for (const file of files) await this.work(file.advance(Date.now()));
      this.count();
      await this.work(this.report(Date.now()));
      this.watchForEnd(Date.now());
      await sleep(TICK_MS);
    }
  }

  private tune(nowMs: number): Promise<string[]> {
    const service = this.core.directory.services.get(this.serviceId);
    this.sessions.follow(service, nowMs, (session) => [...this.air.files].some((file) => file.session === session));
    return this.tuner.tune(this.sessions.all.map(({ bearer }) => bearer));
  }

  private async work(steps: Iterator<void>): Promise<void> {
    const { underWay } = this.repairs;
    while (!steps.next().done) {
      if (underWay.size >= MAX_REPAIRS_AT_ONCE) await Promise.race(underWay);
      if (performance.now() - this.pausedAtMs < SLICE_MS) continue;
      await turn();
      this.pausedAtMs = performance.now();
    }
  }

  private count(): void {
    for (const file of this.air.files) {
      if (!file.isSettled) continue;
      this.air.remove(file);
      this.total.files++;
      addTally(this.total, file.tally);
      this.emit('file', file.tally);
    }
  }

  /** While nothing is on air, the receivers count as users of unicast: they are the demand for a broadcast. */
  private *report(nowMs: number): Generator<void> {
    const announced = this.core.directory.services.get(this.serviceId);
    // They fetch no segments that could have the MooD header, so they report as receivers without MooD do.
    const service = announced && { ...announced, mood: undefined };
    const sessions = { all: this.sessions.all, unsettled: new Set([...this.air.files].map(({ session }) => session)) };
    const access = sessions.all.some((session) => session.isOnAir(nowMs)) ? 'broadcast' : 'unicast';
    for (const { reports } of this.receivers) yield reports.advance(service, access, sessions, nowMs);
  }

  private watchForEnd(nowMs: number): void {
    const goesOn = this.sessions.all.some((session) => !session.hasEnded(nowMs));
    const isBusy = this.air.files.size > 0 || (goesOn && this.filesLeft > 0);
    if (isBusy) this.state = 'busy';
    if (isBusy || this.state !== 'busy' || this.receivers.some(({ reports }) => reports.isWaiting(nowMs))) return;
    this.state = 'idle';
    this.emit('idle');
  }
}

function checkSize(receivers: number): void {
  if (Number.isInteger(receivers) && receivers >= 0 && receivers <= MAX_RECEIVERS) return;
  throw new RangeError(`receivers must be a whole number from 0 to ${MAX_RECEIVERS}, not ${receivers}.`);
}
