// The order of an Application session's objects: manifests first, then segments by their deadlines, or not at all.
import { transmissionBytes } from '@bmsc/flute';
import {
  describeObject,
  entryPointsOf,
  ObjectRow,
  followSoon,
  wireFormat,
  type BearerRow,
  type Change,
  type FetchedFile,
  type MediaSession,
  type Settings,
} from '@bmsc/platform';
import { airTime } from '@bmsc/provisioning';
import { Ledger, type Choice, type Outcome } from '../files/ledger';
import { MAX_LISTED_SEGMENTS } from '../files/object-list';
import { hasRoom, type Pick, type Queued } from '../files/window';
import { warnOfDrops } from './drop-warnings';

const MAX_WAITING = 2000;
/** Manifests and initialization segments come round this often, unless that would take more than their share. */
const REPEAT = { everyMs: 2000, share: 0.1 };

/** Under 5G each of an object's first FDT copies also describes those that wait, and the way to the pacer takes time. */
const MBS = { bytesPerEntry: 5 * 750, handOverMs: 50 };

export class LiveLedger extends Ledger {
  private readonly live: MediaSession;
  /** Whether a playlist may be waiting for what has just become of an object. */
  private awaited = false;
  private cutShort = 0;

  constructor(
    change: Change,
    session: MediaSession,
    bearer: BearerRow,
    private readonly settings: Settings,
  ) {
    super(change, session, bearer, { mode: 'none' });
    this.live = session;
  }

  override record(outcome: Outcome): void {
    super.record(outcome);
    if (outcome.type === 'failed' && this.row(outcome.fileId)?.targetMs) this.cutShort++;
    if (outcome.type !== 'started' && outcome.round === 0 && this.row(outcome.fileId)?.media?.role !== 'manifest') {
      this.awaited = true;
    }
  }

  override async choose(queued: Queued[]): Promise<Choice> {
    const { nowMs } = this.change;
    const waiting = await this.waiting();
    const repeated = waiting.filter(({ media }) => media?.role !== 'segment');
    const everyMs = Math.max(REPEAT.everyMs, repeated.reduce((sum, file) => sum + this.airMs(file), 0) / REPEAT.share);
    const window: { leftBytes: number }[] = [];
    const late: FetchedFile[] = [];
    const isMbs = this.live.config.mbs !== undefined;
    const listed = isMbs ? Math.min(waiting.length - repeated.length, MAX_LISTED_SEGMENTS) : 0;
    const listingMs = (Math.max(0, listed - 1) * MBS.bytesPerEntry * 8) / this.bearer.wireKbps;
    let freeMs = nowMs + (isMbs ? MBS.handOverMs : 0);
    const admit = (file: FetchedFile, leftBytes: number, started: boolean): boolean => {
      const endMs = freeMs + (this.airMs(file) + listingMs) * (started ? leftBytes / (file.content.size || 1) : 1);
      // Without a bound on the delay, only the wait for the bearer is bounded.
      const tooLate =
        !started &&
        (this.live.config.maxDelayMs === undefined && !isMbs ? freeMs : endMs) > (file.targetMs ?? Infinity);
      if (tooLate) late.push(file);
      else freeMs = endMs;
      return !tooLate;
    };
    for (const { fileId, leftBytes, started } of queued) {
      const file = this.row(fileId) as FetchedFile;
      if (admit(file, leftBytes, started)) window.push({ leftBytes });
    }

    const picks: Pick[] = [];
    let dueMs = Infinity;
    let full = false;
    for (const file of waiting) {
      if (queued.some(({ fileId, version }) => fileId === file.id && version === file.version)) continue;
      const once = file.media?.role === 'segment';
      const againMs = !once && file.roundsSent > 0 ? (file.turn ?? 0) + everyMs : 0;
      if (againMs > nowMs) dueMs = Math.min(dueMs, againMs);
      else if (admit(file, file.content.size, false) && !(full ||= !hasRoom(window, this.bearer.payloadKbps))) {
        picks.push({ file, round: file.roundsSent, last: once });
        window.push({ leftBytes: file.content.size });
      }
    }
    await this.drop(late);
    return { picks, dueMs, drained: !full, dropped: late.map(({ id }) => id) };
  }

  override async write(): Promise<void> {
    await super.write();
    await this.change.presentations.countDropped(this.live.id, this.cutShort);
    this.cutShort = 0;
    const entries = entryPointsOf(this.live);
    if (this.awaited && entries.some(({ format }) => format === 'hls')) await followSoon(this.change, this.live.id);
    this.awaited = false;
  }

  private waiting(): Promise<FetchedFile[]> {
    return this.change.db
      .createQueryBuilder(ObjectRow, 'file')
      .where("file.sessionId = :id AND file.status IN ('prepared', 'transmitting')", { id: this.live.id })
      .orderBy("file.media ->> 'role' = 'segment'")
      .addOrderBy('file.targetMs', 'ASC', 'NULLS LAST')
      .addOrderBy('file.position')
      .limit(MAX_WAITING)
      .getMany() as Promise<FetchedFile[]>;
  }

  private airMs(file: FetchedFile): number {
    const { fec, config } = this.live;
    const format = wireFormat(this.bearer.address, fec, config, this.settings);
    return (transmissionBytes({ ...format, object: describeObject(file, 1) }) * 8) / this.bearer.wireKbps;
  }

  /** What was pushed before the session started was never due, and is not counted. */
  private async drop(late: FetchedFile[]): Promise<void> {
    const reason = 'It was dropped, as it could no longer arrive in time.';
    for (const file of late) this.changed.add(Object.assign(file, { status: 'transmission failed', reason }));
    this.awaited ||= late.length > 0;
    const sinceMs = Math.max(this.live.stateSinceMs, airTime(this.live.config, this.change.nowMs).startMs);
    const counted = late.filter(({ modifiedMs }) => (modifiedMs ?? 0) >= sinceMs);
    if (counted.length === 0) return;
    await this.change.presentations.countDropped(this.live.id, counted.length);
    await warnOfDrops(this.change, this.live, this.bearer, Math.max(...counted.map((file) => this.airMs(file))));
  }
}
