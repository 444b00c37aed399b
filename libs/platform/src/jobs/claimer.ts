// Takes up the files whose work is due, and renews its claims on them. Any number of processes may do so side by side.
import { randomUUID } from 'node:crypto';
import { Any } from 'typeorm';
import { rewindWork } from '../files/fetch-schedule';
import type { Log } from '../log';
import { ObjectRow } from '../store/entities';
import type { Store } from '../store/store';
import { Claim } from './claim';
import { JumpDetector } from './jump-detector';
import { roomFor } from './share';
import { WorkLoop } from './work-loop';

const PACE = { everyMs: 1000, whileAny: 'SELECT FROM delivery_objects WHERE work_due_ms <= $1' };
/** The files of a process that has died are free again after this long. */
const CLAIM_MS = 8000;
const RENEW_EVERY_MS = 2000;
/** So that one session's slow origin leaves room for the others. */
const MAX_PER_SESSION = 8;

/** The files that meet a condition in SQL, with slots of their own. */
interface Lane {
  condition: string;
  slots: number;
  /** The most that one session takes of them. */
  perSession?: number;
  /** Whether some are always kept free for other providers. If not, the providers take turns. */
  keepsRoom?: boolean;
  /** Does in bulk what needs no claim. */
  first?(nowMs: number): Promise<void>;
  work(claim: Claim): Promise<void>;
}

interface BusyLane extends Lane {
  running: Map<Claim, { providerId: number; done: Promise<void> }>;
  /** The providers that have had their turn in this round. */
  served: number[];
}

interface DueFile {
  id: number;
  sessionId: number;
  providerId: number;
}

export class Claimer {
  private readonly lanes: BusyLane[];
  private readonly taking: WorkLoop;
  private readonly renewing: WorkLoop;
  private readonly clock = new JumpDetector();
  /** The clock may also have been set while nothing ran. */
  private mustRewind = true;

  constructor(
    private readonly store: Store,
    private readonly log: Log,
    lanes: Lane[],
  ) {
    this.lanes = lanes.map((lane) => ({ ...lane, running: new Map(), served: [] }));
    this.taking = store.lookout.loop(log, PACE, () => this.takeDueFiles());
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
    await this.store.db.update(ObjectRow, this.rowsOf(claims), { claim: null, workDueMs: Date.now() });
  }

  private claims(): Claim[] {
    return this.lanes.flatMap(({ running }) => [...running.keys()]);
  }

  private rowsOf(claims: Claim[]): object {
    return { id: Any(claims.map(({ file }) => file.id)), claim: Any(claims.map(({ id }) => id)) };
  }

  private async takeDueFiles(): Promise<number | null> {
    const nowMs = Date.now();
    const hasWork = this.lanes.map(
      ({ condition }) => `EXISTS (SELECT FROM delivery_objects WHERE work_due_ms <= $1 AND ${condition})`,
    );
    const inAnyLane = this.lanes.map(({ condition }) => `(${condition})`).join(' OR ');
    const [{ due, dueMs }] = await this.store.db.query<{ due: boolean[]; dueMs: number | null }[]>(
      `SELECT ARRAY[${hasWork.join(', ')}] AS due, min(work_due_ms) AS "dueMs"
       FROM delivery_objects WHERE work_due_ms > $1 AND (${inAnyLane})`,
      [nowMs],
    );
    for (const lane of this.lanes.filter((_, at) => due[at])) {
      await lane.first?.(nowMs);
      while (await this.takeSome(lane, nowMs));
    }
    return dueMs;
  }

  /** Takes due files of one session, and says whether there may be more. */
  private async takeSome(lane: BusyLane, nowMs: number): Promise<boolean> {
    if (lane.running.size >= lane.slots) return false;
    const { perSession = MAX_PER_SESSION } = lane;
    const sessions = [...lane.running.keys()].map(({ file }) => file.sessionId);
    const busy = (sessionId: number): number => sessions.filter((id) => id === sessionId).length;
    const holders = [...lane.running.values()].map(({ providerId }) => providerId);
    const roomOf = (providerId: number): number =>
      lane.keepsRoom ? roomFor(providerId, holders, lane.slots) : lane.slots - holders.length;
    const due = await this.store.db.query<DueFile[]>(
      `SELECT id, session_id AS "sessionId", (SELECT provider_id FROM sessions WHERE id = session_id) AS "providerId"
       FROM delivery_objects WHERE work_due_ms <= $1 AND ${lane.condition} AND session_id <> ALL($2)
         AND session_id NOT IN (SELECT id FROM sessions WHERE provider_id = ANY($3)) ORDER BY work_due_ms, id LIMIT $4`,
      [
        nowMs,
        [...new Set(sessions)].filter((id) => busy(id) >= perSession),
        [...lane.served, ...[...new Set(holders)].filter((id) => roomOf(id) === 0)],
        perSession,
      ],
    );
    // A new round begins.
    if (due.length === 0) return lane.served.splice(0).length > 0;
    const [{ sessionId, providerId }] = due;
    if (!lane.keepsRoom) lane.served.push(providerId);
    const ids = due
      .filter((file) => file.sessionId === sessionId)
      .slice(0, Math.min(roomOf(providerId), perSession - busy(sessionId)))
      .map(({ id }) => id);
    const claimId = randomUUID();
    await this.store.db.query(
      `UPDATE delivery_objects SET claim = $2, work_due_ms = $3 WHERE id = ANY($1) AND work_due_ms <= $4 AND ${lane.condition}`,
      [ids, claimId, Date.now() + CLAIM_MS, nowMs],
    );
    const files = await this.store.db.find(ObjectRow, {
      where: { id: Any(ids), claim: claimId },
      order: { position: 'ASC' },
    });
    files.forEach((file) => this.begin(lane, providerId, new Claim(this.store, claimId, file)));
    return true;
  }

  private begin(lane: BusyLane, providerId: number, claim: Claim): void {
    const done = lane
      .work(claim)
      .catch((err: unknown) => {
        const { sessionId, id: fileId } = claim.file;
        if (!claim.cancel.signal.aborted) this.log.error({ err, sessionId, fileId }, 'Ingest failed');
      })
      .finally(() => {
        lane.running.delete(claim);
        this.taking.wake();
      });
    lane.running.set(claim, { providerId, done });
  }

  private async renew(): Promise<void> {
    if (this.clock.hasJumped(Date.now())) this.mustRewind = true;
    if (this.mustRewind) await rewindWork(this.store.db, Date.now(), CLAIM_MS);
    this.mustRewind = false;
    const claims = this.claims();
    if (claims.length === 0) return;
    await this.store.db.update(ObjectRow, this.rowsOf(claims), { workDueMs: Date.now() + CLAIM_MS });
    const held = await this.store.db.find(ObjectRow, { where: this.rowsOf(claims), select: { id: true, claim: true } });
    const lost = claims.filter(({ id, file }) => !held.some((row) => row.id === file.id && row.claim === id));
    lost.forEach(({ cancel }) => cancel.abort());
  }
}
