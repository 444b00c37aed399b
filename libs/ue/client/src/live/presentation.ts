// One started DASH or HLS service: it follows the bearer, and watches which way the content still comes.
import { EventEmitter, setMaxListeners } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import type { StoredFile } from '../core/file-store';
import { fluteSessions, isOutOfArea, servicePeriod } from '../core/schedule';
import type { Subscriber, ServiceReception } from '../core/service-reception';
import { type Playback, playbackOf, type Signs } from './coverage';
import { Fallback } from './fallback';
import { Holdings } from './holdings';
import type { Host } from './host';
import { Offloading } from './offloading';

const TICK_MS = 250;
const PROBE_MS = 2000;
/** The broadcast counts as lost after this long without a packet, or after one and a half segments if that is more. */
const MIN_SILENCE_MS = 3000;

export class Presentation extends EventEmitter<{ playback: []; arrival: [] }> implements Subscriber {
  readonly holdings: Holdings;
  readonly fallback: Fallback;
  readonly joined: Promise<string[]>;
  readonly signal: AbortSignal;
  playback: Playback = { state: 'starting' };
  /** Whether to count on the bearer for what is yet to come. */
  isCovered = false;
  private readonly closing = new AbortController();
  private readonly ticker = setInterval(() => this.advance(), TICK_MS);
  private readonly startedMs = Date.now();
  private changedMs = this.startedMs;
  private probe: { unicast: Signs['unicast']; dueMs: number } = { unicast: 'asking', dueMs: 0 };
  private firstSegmentMs: number | undefined;
  private hasPlayed = false;

  constructor(
    readonly core: Host,
    readonly serviceId: string,
  ) {
    super();
    this.signal = this.closing.signal;
    setMaxListeners(0, this, this.signal);
    this.holdings = new Holdings(core, serviceId);
    const offloading = new Offloading(core, serviceId, this.signal);
    this.fallback = new Fallback(
      core,
      serviceId,
      this.signal,
      async (url, answer, source) => {
        if (this.bearerAt(Date.now() / 1000) === 'off') void offloading.follow(answer, source);
        await this.holdings.addAnswer(url, answer);
        this.arrived(url);
      },
      // A receiver of the broadcast that fetches a lost segment is no user of unicast.
      (url) => (this.isCovered ? {} : offloading.headersFor(this.holdings.formatOf(url) !== undefined)),
    );
    this.joined = core.follow(serviceId, this);
    this.advance();
  }

  get reception(): ServiceReception | undefined {
    return this.core.receptions.get(this.serviceId);
  }

  wants(): boolean {
    return true;
  }

  received(file: StoredFile): void {
    this.holdings.addFile(file);
    this.arrived(this.holdings.urlOf(file.uri));
  }

  failed(): void {
    this.emit('arrival');
  }

  lacksStorage(): void {
    this.core.unicast.warn(`The storage limit leaves no room for the segments of ${this.serviceId}.`);
  }

  /** A player has been given this object. */
  served(url: string): void {
    if (this.hasPlayed || this.firstSegmentMs === undefined || !this.isSegment(url)) return;
    this.hasPlayed = true;
    this.reception?.procedures.measure({ initialBufferingSeconds: (Date.now() - this.firstSegmentMs) / 1000 });
  }

  async close(): Promise<void> {
    clearInterval(this.ticker);
    this.closing.abort();
    this.emit('arrival');
    if (this.reception) this.reception.procedures.access = undefined;
    this.holdings.close();
    await this.core.unfollow(this.serviceId, this);
  }

  private isSegment(url: string): boolean {
    return !this.holdings.formatOf(url) && !this.holdings.catalogue.isStanding(url);
  }

  private arrived(url: string): void {
    if (this.firstSegmentMs === undefined && this.isSegment(url)) {
      this.firstSegmentMs = Date.now();
      this.reception?.procedures.measure({ contentAccessSeconds: (this.firstSegmentMs - this.startedMs) / 1000 });
    }
    this.emit('arrival');
  }

  private advance(): void {
    const nowMs = Date.now();
    this.holdings.advance(nowMs);
    const silenceMs = Math.max(MIN_SILENCE_MS, 1.5 * this.holdings.catalogue.segmentMs);
    const heard = (this.reception?.procedures.sessions.all ?? []).some(
      (session) =>
        session.isAnnounced &&
        !session.isInactive &&
        !session.hasEnded(nowMs) &&
        nowMs - (session.heardAtMs ?? 0) < silenceMs,
    );
    const bearer = this.bearerAt(nowMs / 1000);
    const listened = nowMs - this.startedMs > silenceMs || isOutOfArea(this.holdings.service, nowMs / 1000);
    this.isCovered = heard || (bearer === 'on air' && !listened);
    if (heard) this.probe = { unicast: 'asking', dueMs: 0 };
    else if (nowMs >= this.probe.dueMs) void this.askUnicast();
    const hasManifest = this.holdings.entryPoints.some(({ uri }) => this.holdings.manifest(uri));
    const { unicast } = this.probe;
    this.change(playbackOf({ bearer, heard, listened, unicast, hasManifest }, this.playback), nowMs);
    this.emit('arrival');
  }

  private bearerAt(nowSeconds: number): Signs['bearer'] {
    const { service } = this.holdings;
    if (!service) return 'ended';
    const isPlanned = service.schedule !== undefined || service.sessions.some(({ sdp }) => sdp);
    if (isPlanned && !servicePeriod(service, nowSeconds)) return 'ended';
    if (isOutOfArea(service, nowSeconds)) return 'on air';
    const begun = fluteSessions(service, nowSeconds).filter(({ period }) => period.startSeconds <= nowSeconds);
    return begun.some(({ session }) => !session.bearerInactive) ? 'on air' : 'off';
  }

  private async askUnicast(): Promise<void> {
    const { probe } = this;
    probe.dueMs = Infinity;
    const answers = await Promise.all(this.holdings.entryPoints.map(({ uri }) => this.fallback.fetch(uri)));
    probe.unicast = answers.includes(true) ? 'works' : 'fails';
    probe.dueMs = Date.now() + PROBE_MS;
  }

  private change(playback: Playback, nowMs: number): void {
    const before = this.playback;
    if (isDeepStrictEqual(playback, before)) return;
    this.playback = playback;
    const procedures = this.reception?.procedures;
    if (procedures) procedures.access = playback.state === 'playing' ? playback.access : undefined;
    if (before.state === 'stalled' && playback.state === 'playing' && this.hasPlayed) {
      procedures?.measure({ rebufferingSeconds: (nowMs - this.changedMs) / 1000 });
    }
    if (before.state !== playback.state) this.changedMs = nowMs;
    this.emit('playback');
  }
}
