// Makes a fetched or pushed file ready for its session's wire format.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGzip } from 'node:zlib';
import { transmissionBytes } from '@bmsc/flute';
import {
  asSent,
  BearerRow,
  checkObject,
  describeError,
  describeObject,
  Environment,
  ObjectRow,
  FOR_UPDATE,
  hasCarousel,
  nextCheckMs,
  passingCause,
  prepareFailed,
  prepareLater,
  SessionRow,
  Spool,
  Store,
  wireFormat,
  type Change,
  type Claim,
  type Content,
  type FetchedFile,
} from '@bmsc/platform';
import { needsOf, type Transcode } from '@bmsc/transcoding';
import { Injectable } from '@nestjs/common';
import { Any, IsNull, LessThanOrEqual } from 'typeorm';

const MAX_AT_ONCE = 500;

const compresses = ({ config }: SessionRow): boolean => config.contentEncoding === 'gzip';

/** Whether a session's files go on air as they came. */
const sendsAsIs = (session: SessionRow): boolean => !compresses(session) && !session.config.transcode;

export const onlyCompresses = (session: SessionRow): boolean => compresses(session) && !session.config.transcode;

/** The conversion that the file has yet to go through. */
function awaitedConversion({ config }: SessionRow, { kind, transcoded }: ObjectRow): Transcode | undefined {
  return kind === 'derived' || transcoded ? undefined : config.transcode;
}

@Injectable()
export class Preparer {
  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly environment: Environment,
  ) {}

  async prepare(claim: Claim): Promise<void> {
    const session = await this.store.db.findOneBy(SessionRow, { id: claim.file.sessionId });
    const { content } = asSent(claim.file as FetchedFile);
    const isDamaged = async (): Promise<boolean> => !!(await checkObject(this.store, this.spool, content.hash));
    try {
      if (await isDamaged()) return;
      if (!session || !compresses(session) || awaitedConversion(session, claim.file))
        return await this.finish(claim, null);
      await claim.show('preparing');
      await this.spool.receive(this.gzipOf(content, claim.cancel.signal), undefined, async (encoded, keep) => {
        if (!(await isDamaged())) await this.finish(claim, encoded, keep);
      });
    } catch (error) {
      if (claim.cancel.signal.aborted) return;
      const cause = passingCause(error);
      if (cause) return prepareLater(claim, cause);
      await claim.finish((change, locked, file) => prepareFailed(change, locked, file, describeError(error)));
    }
  }

  /** Pushed files that go on air as they came need no claim: a session's due ones share one transaction. */
  async prepareAsIs(nowMs: number): Promise<void> {
    const due = { kind: 'pushed', status: 'fetched', claim: IsNull(), workDueMs: LessThanOrEqual(nowMs) } as const;
    const sessions = await this.store.db
      .createQueryBuilder(SessionRow, 'session')
      .where(
        `session.id IN (SELECT session_id FROM delivery_objects
          WHERE work_due_ms <= :nowMs AND kind = 'pushed' AND status = 'fetched' AND claim IS NULL)`,
        { nowMs },
      )
      .getMany();
    for (const { id: sessionId } of sessions.filter(sendsAsIs)) {
      await this.store.change(async (change) => {
        const session = await change.lockSession(sessionId);
        if (!session || !sendsAsIs(session)) return;
        const where = { ...due, sessionId };
        const rows = await change.db.find(ObjectRow, {
          where,
          order: { position: 'ASC' },
          take: MAX_AT_ONCE,
          lock: FOR_UPDATE,
        });
        // One whose seal is broken is left to `prepare`, which looks into it without holding the lock.
        const sealed = await Promise.all(rows.map(async ({ content }) => content && this.spool.isSealed(content.hash)));
        const files = rows.filter((_, at) => sealed[at]) as FetchedFile[];
        await this.announce(change, session, files);
        const columns = { status: 'prepared', reason: null, encoded: null, workDueMs: null } as const;
        await change.db.update(ObjectRow, { id: Any(files.map(({ id }) => id)) }, columns);
      });
    }
  }

  /** A failure of either stream reaches the reader of the second. */
  gzipOf(content: Content, signal?: AbortSignal): AsyncIterable<Buffer> {
    return pipeline(createReadStream(this.spool.placeOf(content), { signal }), createGzip(), () => undefined);
  }

  /**
   * Leaves no gap in which yet another version could replace this one unsent. The caller holds the session's lock, and
   * brings `encoded` if the session `onlyCompresses`.
   */
  async hurry(change: Change, session: SessionRow, id: number, encoded?: Content): Promise<void> {
    const gzip = onlyCompresses(session) ? encoded : undefined;
    const columns =
      sendsAsIs(session) || gzip
        ? await this.prepared(change, session, await change.db.findOneByOrFail(ObjectRow, { id }), gzip ?? null)
        : { workDueMs: change.nowMs };
    await change.db.update(ObjectRow, id, columns);
  }

  private finish(claim: Claim, encoded: Content | null, keep?: (change: Change) => Promise<void>): Promise<void> {
    return claim.finish((change, session, row) => this.prepared(change, session, row, encoded), keep);
  }

  private async prepared(
    change: Change,
    session: SessionRow,
    row: ObjectRow,
    gzip: Content | null,
  ): Promise<Partial<ObjectRow>> {
    const conversion = awaitedConversion(session, row);
    if (conversion) {
      // A node gives it back when it has been converted.
      change.wake('transcode');
      return { status: 'preparing', reason: null, needs: needsOf(conversion, 'file'), workDueMs: change.nowMs };
    }
    // The session may have changed since the copy was begun.
    const encoded = compresses(session) ? gzip : null;
    const file = asSent({ ...row, encoded } as FetchedFile);
    // A copy that was made again after the last round serves repair alone.
    const isSent = row.roundsSent > 0 && row.roundsSent >= row.repetition && !hasCarousel(session);
    if (!isSent) await this.announce(change, session, [file]);
    const workDueMs = nextCheckMs(file, change.nowMs);
    return { status: isSent ? 'sent' : 'prepared', reason: null, failures: 0, encoded, workDueMs };
  }

  private async announce(change: Change, session: SessionRow, files: FetchedFile[]): Promise<void> {
    const { address } = await change.db.findOneByOrFail(BearerRow, { id: session.bearerId });
    const format = wireFormat(address, session.fec, session.config, this.environment.settings);
    for (const file of files) {
      const bytes = transmissionBytes({ ...format, object: describeObject(file, 1) });
      const keys = { fileUrl: file.url, fileBytes: file.content.size, transmissionBytes: bytes };
      change.notify(session, 'file-ready-for-transmission', keys);
    }
    change.air(session.id);
  }
}
