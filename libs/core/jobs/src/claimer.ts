// Takes up the rows whose work is due, and renews its claims on them. Any number of processes may do so side by side.
import { randomUUID } from 'node:crypto';
import { JumpDetector, type Log, WorkLoop } from '@bmsc/runtime';
import { type Claimable, type Store, WHILE_WORK_IS_DUE, type WorkQueue } from '@bmsc/store';
import { Claim } from './claim';
import { roomFor } from './share';

const PACE = { everyMs: 1000, whileAny: WHILE_WORK_IS_DUE };
const RENEW_EVERY_MS = 2000;
/** So that one session's slow origin leaves room for the others. */
const MAX_PER_SESSION = 8;

/** A queue, with slots of its own. */
export interface Lane<Row extends Claimable = Claimable> {
  queue: WorkQueue<Row>;
  slots: number;
  /** The most that one session takes of them. */
  perSession?: number;
  /** Whether some are always kept free for other providers. If not, the providers take turns. */
  keepsRoom?: boolean;
  /** Does in bulk what needs no claim. Gives the sessions that it is at, whose rows are left to it. */
  first?(nowMs: number): Promise<number[]>;
  work(claim: Claim<Row>): Promise<void>;
}

/** Checks that a lane's work fits its queue. */
export const lane = <Row extends Claimable>(given: Lane<Row>): Lane => given;

interface BusyLane extends Lane {
  running: Map<Claim<Claimable>, { providerId: number; done: Promise<void> }>;
  /** The providers that have had their turn in this round. */
  served: number[];
}

export class Claimer {
  private readonly lanes: BusyLane[];
  private readonly taking: WorkLoop;
  private readonly renewing: WorkLoop;
  private readonly clock = new JumpDetector();
  /** The clock may also have been set while nothing ran. */
  private mustReplan = true;

  constructor(
    private readonly store: Store,
    private readonly log: Log,
    lanes: Lane[],
  ) {
    this.lanes = lanes.map((lane) => ({ ...lane, running: new Map(), served: [] }));
    this.taking = store.idlePoller.loop(log, PACE, () => this.takeDue());
    this.renewing = new WorkLoop(log, RENEW_EVERY_MS, () => this.renew());
  }

  readonly wake = (): void => this.taking.wake();

  start(): void {
    this.taking.wake();
    this.renewing.wake();
  }

  async stop(): Promise<void> {
    await Promise.all([this.taking.stop(), this.renewing.stop()]);
    const claims = this.claims();
    claims.forEach(({ cancel }) => cancel.abort());
    await Promise.all(this.lanes.flatMap(({ running }) => [...running.values()].map(({ done }) => done)));
    await this.store.claims.release(claims);
  }

  private claims(): Claim<Claimable>[] {
    return this.lanes.flatMap(({ running }) => [...running.keys()]);
  }

  private async takeDue(): Promise<number | null> {
    const nowMs = Date.now();
    const queues = this.lanes.map(({ queue }) => queue);
    const { hasWork, dueMs } = await this.store.claims.survey(queues, nowMs);
    for (const lane of this.lanes.filter((_, at) => hasWork[at])) {
      const inBulk = (await lane.first?.(nowMs)) ?? [];
      while (await this.takeSome(lane, nowMs, inBulk));
    }
    return dueMs;
  }

  /** Takes due rows of one session, and says whether there may be more. */
  private async takeSome(lane: BusyLane, nowMs: number, inBulk: number[]): Promise<boolean> {
    if (lane.running.size >= lane.slots) return false;
    const { queue, perSession = MAX_PER_SESSION } = lane;
    const sessions = [...lane.running.keys()].map(({ row }) => row.sessionId);
    const busy = (sessionId: number): number => sessions.filter((id) => id === sessionId).length;
    const holders = [...lane.running.values()].map(({ providerId }) => providerId);
    const roomOf = (providerId: number): number =>
      lane.keepsRoom ? roomFor(providerId, holders, lane.slots) : lane.slots - holders.length;
    const full = {
      sessionIds: [...inBulk, ...[...new Set(sessions)].filter((id) => busy(id) >= perSession)],
      providerIds: [...lane.served, ...[...new Set(holders)].filter((id) => roomOf(id) === 0)],
    };
    const due = await this.store.claims.due(queue, nowMs, full, perSession);
    // A new round begins.
    if (due.length === 0) return lane.served.splice(0).length > 0;
    const [{ sessionId, providerId }] = due;
    if (!lane.keepsRoom) lane.served.push(providerId);
    const ids = due
      .filter((row) => row.sessionId === sessionId)
      .slice(0, Math.min(roomOf(providerId), perSession - busy(sessionId)))
      .map(({ id }) => id);
    const holder = randomUUID();
    for (const row of await this.store.claims.take(queue, ids, holder, nowMs))
      this.begin(lane, providerId, new Claim(this.store, queue, holder, row));
    return true;
  }

  private begin(lane: BusyLane, providerId: number, claim: Claim<Claimable>): void {
    const done = lane
      .work(claim)
      .catch((err: unknown) => {
        const { sessionId, id: fileId } = claim.row;
        if (!claim.cancel.signal.aborted) this.log.error({ err, sessionId, fileId }, 'Ingest failed');
      })
      .finally(() => {
        lane.running.delete(claim);
        this.taking.wake();
      });
    lane.running.set(claim, { providerId, done });
  }

  private async renew(): Promise<void> {
    const claims = this.claims();
    if (claims.length > 0) for (const { cancel } of await this.store.claims.renew(claims)) cancel.abort();
    if (this.clock.hasJumped(Date.now())) this.mustReplan = true;
    if (this.mustReplan) await this.replan();
    this.mustReplan = false;
  }

  /** Brings forward the work that was planned before the clock was set back. */
  private async replan(): Promise<void> {
    const { store } = this;
    await store.sources.replan(Date.now());
    await store.presentations.replan(Date.now());
    for (const id of await store.objectQueries.sessionsPlannedFarAhead(Date.now())) {
      await store.change(async (change) => {
        const session = await change.lockSession(id);
        if (session) await change.objects.applyToAll(session, { type: 'work-replanned' });
      });
    }
  }
}
