// The presentations' rows. Whoever changes one holds its session's lock.
import { MAX_BACK_OFF_MS, type Caching, type Content, type MediaFacts } from '@bmsc/model';
import { MoreThan, type EntityManager } from 'typeorm';
import { PresentationRow, type Outline } from '../entities';

/** An object that an active session offers by unicast. */
export interface Offered {
  content: Content;
  type: string;
  role: MediaFacts['role'];
  caching: Caching | null;
}

export class PresentationRepository {
  constructor(private readonly db: EntityManager) {}

  /** Without its outline and progress, which may be large. */
  find(sessionId: number): Promise<PresentationRow | null> {
    return this.db.findOneBy(PresentationRow, { sessionId });
  }

  async outlineOf(sessionId: number): Promise<Outline | undefined> {
    const select = { sessionId: true, outline: true };
    return (await this.db.findOne(PresentationRow, { where: { sessionId }, select }))?.outline ?? undefined;
  }

  async progressOf(sessionId: number): Promise<object> {
    const select = { sessionId: true, progress: true };
    return (await this.db.findOneOrFail(PresentationRow, { where: { sessionId }, select })).progress;
  }

  /** Only the count of dropped segments stays of an earlier one. */
  async begin(sessionId: number): Promise<void> {
    await this.db.query(
      "INSERT INTO presentations VALUES ($1) ON CONFLICT (session_id) DO UPDATE SET outline = NULL, progress = '{}', problems = '{}'",
      [sessionId],
    );
  }

  /** Null for never. */
  async planPass(sessionId: number, workDueMs: number | null): Promise<void> {
    await this.db.update(PresentationRow, { sessionId }, { workDueMs });
  }

  async savePass(sessionId: number, pass: Pick<PresentationRow, 'progress' | 'problems' | 'workDueMs'>): Promise<void> {
    await this.db.update(PresentationRow, { sessionId }, pass);
  }

  /** The announcer is told too, since no trigger watches this table. */
  async saveOutline(sessionId: number, outline: Outline): Promise<void> {
    await this.db.update(PresentationRow, { sessionId }, { outline });
    await this.db.query('INSERT INTO announcement_changes (service_id) SELECT service_id FROM sessions WHERE id = $1', [
      sessionId,
    ]);
  }

  async countDropped(sessionId: number, segments: number): Promise<void> {
    if (segments > 0) await this.db.increment(PresentationRow, { sessionId }, 'droppedSegments', segments);
  }

  async delete(sessionId: number): Promise<void> {
    await this.db.delete(PresentationRow, { sessionId });
  }

  /** A pass that is this far ahead was planned before the clock was set back. */
  async replan(nowMs: number): Promise<void> {
    await this.db.update(PresentationRow, { workDueMs: MoreThan(nowMs + MAX_BACK_OFF_MS) }, { workDueMs: nowMs });
  }

  /** A pushed object is known by `plainLocation`, without a query. One with a temporary name is not offered. */
  async findOffered(sessionId: string, location: string, plainLocation: string): Promise<Offered | undefined> {
    const rows = await this.db.query<Offered[]>(
      `SELECT content, content_type AS type, media ->> 'role' AS role, config -> 'caching' AS caching
       FROM delivery_objects JOIN sessions ON sessions.id = session_id
       WHERE session_id = $1 AND state = 'Session Active' AND config -> 'unicastDelivery' = 'true'
         AND content IS NOT NULL AND media IS NOT NULL AND status <> 'fetched'
         AND (location = $2 OR kind = 'pushed' AND location = $3) ORDER BY position DESC LIMIT 1`,
      [sessionId, location, plainLocation],
    );
    return rows.at(0);
  }
}
