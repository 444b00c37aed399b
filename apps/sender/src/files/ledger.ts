// The sender's reads and writes of a session's file rows. The caller holds the session's lock.
import { ObjectRow, type BearerRow, type Change, type FetchedFile, type SessionRow } from '@bmsc/platform';
import { mbsOf } from '@bmsc/provisioning';
import { Any } from 'typeorm';
import type { FlowAddress } from '../on-air/flute-flow';
import { drawTois } from '../on-air/tois';
import type { Carousel } from './carousel';
import { againMs, isCounted, UPDATE_SECONDS } from './repetition';
import { TARGET_MS, targetMsOf } from './targets';
import { hasRoom, MAX_QUEUED, ON_ITS_WAY, pickFiles, type Pick, type Queued } from './window';

const MAX_CANDIDATES = 2 * MAX_QUEUED;
const UNSENT = [...ON_ITS_WAY, 'prepared', 'transmitting'];
const READY = ['prepared', 'transmitting', 'sent'];

const COLLECTION_CHECK_MS = 1000;

export type Outcome = Queued & { atMs: number } & ({ type: 'started' | 'sent' } | { type: 'failed'; reason: string });

export interface Choice {
  picks: Pick[];
  /** When time alone may bring more. */
  dueMs: number;
  /** The ids of files that are not to be sent after all. */
  dropped?: number[];
  /** Set when it is certain that nothing waits for room in the channel. */
  drained?: boolean;
  isDatacasting?: boolean;
}

export class Ledger {
  private readonly rows = new Map<number, ObjectRow>();
  protected readonly changed = new Set<ObjectRow>();

  constructor(
    protected readonly change: Change,
    private readonly session: SessionRow,
    protected readonly bearer: BearerRow,
    private readonly carousel: Carousel,
  ) {}

  /** What was queued by an earlier channel and never went out gets its place back, and what was on air goes first. */
  async restoreOrder(): Promise<void> {
    await this.change.db.query(
      `UPDATE delivery_objects SET status = 'prepared', turn = CASE WHEN rounds_sent > 0 AND status = 'prepared' THEN turn END
       WHERE session_id = $1 AND status IN ('prepared', 'transmitting') AND turn IS NOT NULL`,
      [this.session.id],
    );
  }

  /** After the clock was set back, moves the turns into the past, so that what is repeated by the clock is due again. */
  async rewindTurns(): Promise<void> {
    await this.change.db.query(
      `UPDATE delivery_objects SET turn = turn - lead - 1 FROM (SELECT max(turn) - $2 AS lead FROM delivery_objects WHERE session_id = $1) AS latest
       WHERE session_id = $1 AND turn IS NOT NULL AND lead > 1000`,
      [this.session.id, this.change.nowMs],
    );
  }

  async load(fileIds: number[]): Promise<void> {
    if (fileIds.length === 0) return;
    for (const row of await this.change.db.findBy(ObjectRow, { id: Any(fileIds) })) this.rows.set(row.id, row);
  }

  /** Of the files that were loaded; undefined when it has been removed. */
  row(fileId: number): ObjectRow | undefined {
    return this.rows.get(fileId);
  }

  record(outcome: Outcome): void {
    const file = this.rows.get(outcome.fileId);
    if (!file) return;
    const { change, session } = this;
    const once = isCounted(file, this.carousel);
    const complete = once ? outcome.round + 1 >= file.repetition : outcome.round === 0;
    const keys = { fileUrl: outcome.url };
    // Table 5.5-1 has these for Files sessions only.
    if (!file.media && outcome.type === 'started' && outcome.round === 0)
      change.notify(session, 'file-download-started', keys);
    if (!file.media && outcome.type === 'sent' && complete) {
      const targetMs = targetMsOf({ targetMs: file.targetMs, modifiedMs: outcome.modifiedMs }, session) ?? Infinity;
      const lateMs = Math.ceil(outcome.atMs - targetMs);
      change.notify(session, 'file-successfully-sent', { ...keys, ...(lateMs > 0 && { lateMs }) });
    }
    if (file.version !== outcome.version) return;
    // The clock may have ended the session, and given the file up, just before word of its last packet came.
    if (session.state === 'Session Terminated' && outcome.type === 'sent') {
      this.changed.add(Object.assign(file, { status: 'sent', reason: null, roundsSent: outcome.round + 1 }));
    }
    // The same for a pause, after which the file would otherwise be sent again.
    const counts =
      session.state === 'Session Active' || (session.state === 'Session Announced' && outcome.type === 'sent');
    if (!counts || !READY.includes(file.status)) return;
    this.changed.add(file);
    if (outcome.type === 'failed') Object.assign(file, { status: 'transmission failed', reason: outcome.reason });
    else if (outcome.type === 'started') {
      // A carousel's round that began just as the carousel was turned off has been withdrawn, and will not end.
      if (!once || outcome.round < file.repetition) file.status = 'transmitting';
    } else {
      file.roundsSent = (outcome.round + 1) % 2 ** 31;
      file.status = once && !complete ? 'prepared' : 'sent';
      // The close-object flag has told receivers that this TOI will not come again.
      if (once && complete) file.toiFingerprint = null;
    }
  }

  /** What goes into the channel next, behind what it has. */
  async choose(queued: Queued[]): Promise<Choice> {
    const { payloadKbps } = this.bearer;
    if (await this.awaitsCollection()) return { picks: [], dueMs: this.change.nowMs + COLLECTION_CHECK_MS };
    const { id, config } = this.session;
    const isDatacasting = config.ingest === 'pull' && (await this.change.objectQueries.updateIntervals([id])).size > 0;
    const candidates = hasRoom(queued, payloadKbps) ? await this.candidates(isDatacasting) : [];
    const graceEnds = candidates
      .map(({ awaitedUntilMs }) => awaitedUntilMs ?? 0)
      .filter((ms) => ms > this.change.nowMs);
    const picks = pickFiles(candidates, candidates.length < MAX_CANDIDATES, queued, this.carousel, payloadKbps);
    const hasIntervals = isDatacasting || (this.carousel.mode !== 'none' && config.mbs?.objectManifestUrl);
    const repetitionMs = hasIntervals ? await this.nextRepetitionMs(picks) : Infinity;
    return { picks, dueMs: Math.min(...graceEnds, repetitionMs), isDatacasting };
  }

  /** A collection is described whole, so it starts when every file that can be fetched now has been. */
  private async awaitsCollection(): Promise<boolean> {
    if (mbsOf(this.session.config)?.operatingMode !== 'collection') return false;
    const [{ awaits }] = await this.change.db.query<{ awaits: boolean | null }[]>(
      `SELECT bool_and(turn IS NULL) AND bool_or(status IN ('fetching', 'fetched', 'preparing')
         OR status = 'pending' AND work_due_ms <= $2) AS awaits
       FROM delivery_objects WHERE session_id = $1 AND kind IN ('listed', 'derived')`,
      [this.session.id, this.change.nowMs],
    );
    return awaits === true;
  }

  /** The end of a transmission brings the next pass, so those just picked need no time. */
  private async nextRepetitionMs(picks: Pick[]): Promise<number> {
    const again = againMs(this.session.startMs);
    const [{ dueMs }] = await this.change.db.query<{ dueMs: number | null }[]>(
      `SELECT min(${again}) AS "dueMs" FROM delivery_objects AS file WHERE session_id = $1 AND ${again} > $2 AND id <> ALL($3)`,
      [this.session.id, this.change.nowMs, picks.map(({ file }) => file.id)],
    );
    return Math.ceil(dueMs ?? Infinity);
  }

  /** The files that meet a condition, each with what would change its description. */
  members({ where, order, limit }: { where: string; order: string; limit: number }): Promise<{ id: number }[]> {
    return this.change.db.query(
      `SELECT id, version, toi_fingerprint, md5(location || coalesce(entry::text, '')) FROM delivery_objects
       WHERE session_id = $1 AND (${where}) ORDER BY ${order} LIMIT $2`,
      [this.session.id, limit],
    );
  }

  /** As they are in the table now, in the order given. */
  async files(fileIds: number[]): Promise<FetchedFile[]> {
    await this.load(fileIds);
    return fileIds.flatMap((id) => (this.row(id) as FetchedFile | undefined) ?? []);
  }

  private candidates(isDatacasting: boolean): Promise<ObjectRow[]> {
    const { carousel } = this;
    const { id, startMs, config } = this.session;
    const sentBeforeMs = carousel.mode === 'scheduled' ? carousel.cycleStartMs : Number.MAX_SAFE_INTEGER;
    const again = againMs(this.session.startMs);
    const cycling = `(file.status IN ('prepared', 'transmitting') OR file.status = 'sent' AND coalesce(${again} <= :nowMs, coalesce(file.turn, 0) < :sentBeforeMs))`;
    const counted = "file.status IN ('prepared', 'transmitting') AND file.roundsSent < file.repetition";
    const datacast = isDatacasting ? ` OR ${UPDATE_SECONDS} IS NOT NULL AND ${cycling}` : '';
    const ready = carousel.mode === 'none' ? counted + datacast : cycling;
    const awaited = "file.status IN ('pending', 'fetching', 'fetched', 'preparing') AND file.awaitedUntilMs > :nowMs";
    return (
      this.change.db
        .createQueryBuilder(ObjectRow, 'file')
        .where(`file.sessionId = :id AND file.kind IN ('listed', 'pushed', 'derived') AND (${ready} OR ${awaited})`)
        // Implied by the above. It lets the index pass over the files that have been sent.
        .andWhere({ status: Any(carousel.mode === 'none' && !isDatacasting ? UNSENT : [...UNSENT, 'sent']) })
        .setParameters({ id, nowMs: this.change.nowMs, sentBeforeMs, startMs, maxDelayMs: config.maxDelayMs ?? null })
        .orderBy('file.turn', 'ASC', 'NULLS FIRST')
        .addOrderBy(TARGET_MS, 'ASC', 'NULLS LAST')
        .addOrderBy('file.position')
        .addOrderBy('file.id')
        .limit(MAX_CANDIDATES)
        .getMany()
    );
  }

  /** Gives each file whose bytes or description have changed the flow's next free TOI, and notes its turn. */
  async number(flow: FlowAddress, turns: { file: ObjectRow; toiFingerprint: string; turn?: number }[]): Promise<void> {
    const fresh = new Map(
      turns
        .filter(({ file, toiFingerprint }) => file.toiFingerprint !== toiFingerprint)
        .map(({ file, toiFingerprint }) => [file, toiFingerprint]),
    );
    const tois = fresh.size > 0 ? await drawTois(this.change, flow, fresh.size, this.session.id) : [];
    [...fresh].forEach(([file, toiFingerprint], index) => Object.assign(file, { toi: tois[index], toiFingerprint }));
    for (const file of fresh.keys()) this.changed.add(file);
    for (const { file, turn } of turns) if (turn !== undefined) this.changed.add(Object.assign(file, { turn }));
  }

  async write(): Promise<void> {
    if (this.changed.size === 0) return;
    const rows = [...this.changed].map(({ id, status, reason, roundsSent, turn, toi, toiFingerprint }) => [
      id,
      status,
      reason,
      roundsSent,
      turn,
      toi,
      toiFingerprint,
    ]);
    this.changed.clear();
    await this.change.db.query(
      `UPDATE delivery_objects SET status = row ->> 1, reason = row ->> 2, rounds_sent = (row ->> 3)::int,
         turn = (row ->> 4)::float8, toi = (row ->> 5)::int, toi_fingerprint = row ->> 6
       FROM jsonb_array_elements($1) AS changed (row) WHERE id = (row ->> 0)::bigint`,
      [JSON.stringify(rows)],
    );
  }
}
