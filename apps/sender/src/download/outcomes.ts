// Collects what a session's channel has done, and commits it in batches under the session's lock.
import { hasCarousel, type Notice, type Scheduler, type UnwrittenEvent } from '@bmsc/model';
import { hasType, type AiredFdt, type UnitOfWork, type SessionRow } from '@bmsc/store';
import type { BroadcastContext } from '../leases/broadcast';
import { recordAirings, type AiringEvent } from './aired';
import { commitLiveOutcomes, type LostSegment } from './live-outcomes';
import type { ObjectFeed } from './object-feed';

/** Events within this time are committed together. */
const GATHER_MS = 20;
/** The same for events that nothing waits for. */
const UNHURRIED_MS = 1000;
const RETRY = { firstMs: 10, longestMs: 250 };

/** A session's stop tells the provider of whatever is not stored as sent, and a playlist waits for its segments. */
function isAwaited({ event }: UnwrittenEvent, session: SessionRow): boolean {
  const isFiles = hasType(session, 'Files');
  if (event.type === 'queued') return false;
  if (event.type === 'numbered') return isFiles;
  if (event.type !== 'started' && event.type !== 'sent') return true;
  return isFiles ? event.round === 0 || !hasCarousel(session) : event.round === 0 && event.type === 'sent';
}

export class Outcomes {
  readonly airings: AiringEvent[] = [];
  readonly fdts: AiredFdt[] = [];
  readonly lostSegments: LostSegment[] = [];
  /** Of the session as a whole. */
  readonly notices: Notice[] = [];
  /** When they should be committed, on the steady clock. */
  private dueMs = Infinity;
  /** So many of the scheduler's events have been taken into that time. */
  private seen = 0;
  private busyTries = 0;

  constructor(
    private readonly context: BroadcastContext,
    private readonly scheduler: Scheduler,
    private readonly feed: ObjectFeed,
  ) {}

  /** The time until the next commit. Infinity when there is nothing to commit. */
  waitMs(session: SessionRow): number {
    const events = this.scheduler.objects.unwritten;
    const nowMs = performance.now();
    const isPressing = this.notices.length > 0 || events.slice(this.seen).some((event) => isAwaited(event, session));
    this.seen = events.length;
    if (isPressing && this.busyTries === 0) this.dueMs = Math.min(this.dueMs, nowMs + GATHER_MS);
    else if (events.length + this.airings.length + this.fdts.length > 0)
      this.dueMs = Math.min(this.dueMs, nowMs + UNHURRIED_MS);
    return Math.max(0, this.dueMs - nowMs);
  }

  /** False if the session's lock was not to be had. Events that arrive meanwhile are left for the next commit. */
  async commit(known: SessionRow): Promise<boolean> {
    const asked = { dueMs: Date.now(), tries: this.busyTries };
    const committed = await this.context.access.change(known, asked, (change, session) => this.write(change, session));
    if (committed === 'busy') {
      this.dueMs = performance.now() + Math.min(RETRY.firstMs * 2 ** this.busyTries++, RETRY.longestMs);
      return false;
    }
    committed();
    [this.dueMs, this.seen, this.busyTries] = [Infinity, 0, 0];
    return true;
  }

  /** Gives what to do once the transaction has been committed. */
  private async write(change: UnitOfWork, session: SessionRow | null): Promise<() => void> {
    if (session) await this.feed.catchUp(change);
    const batch = this.scheduler.objects.toWrite();
    const [airings, lost, notices] = [[...this.airings], [...this.lostSegments], [...this.notices]];
    const fdts = [...this.fdts];
    let revision: number | undefined;
    if (session) {
      await recordAirings(change, this.context.environment, session, airings, fdts);
      revision = await change.objects.apply(session, batch.events);
      if (hasType(session, 'Application'))
        await commitLiveOutcomes(change, session, { events: batch.events, lost }, this.scheduler);
      if (session.state === 'Session Active')
        for (const { name, facts } of notices) change.notify(session, name, facts);
    }
    return () => {
      batch.committed();
      // We have held the lock since we caught up, so the new revision has nothing but our own events.
      if (revision !== undefined) this.feed.revision = revision;
      this.airings.splice(0, airings.length);
      this.fdts.splice(0, fdts.length);
      this.lostSegments.splice(0, lost.length);
      this.notices.splice(0, notices.length);
    };
  }
}
