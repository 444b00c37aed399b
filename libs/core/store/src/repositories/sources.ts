// The sources' rows. Whoever changes one holds its session's lock.
import { MAX_BACK_OFF_MS } from '@bmsc/model';
import { Any, IsNull, Not, type EntityManager } from 'typeorm';
import { SourceRow } from '../entities';
import { insertMany, updateMany } from '../insert-many';

type NewSource = Pick<SourceRow, 'sessionId' | 'kind' | 'name' | 'url' | 'location' | 'status'> & Partial<SourceRow>;

export class SourceRepository {
  constructor(private readonly db: EntityManager) {}

  /** Oldest first. */
  ofSession(sessionId: number): Promise<SourceRow[]> {
    return this.db.find(SourceRow, { where: { sessionId }, order: { position: 'ASC' } });
  }

  /** Gives their ids. */
  add(sources: NewSource[]): Promise<number[]> {
    return insertMany(this.db, SourceRow, sources);
  }

  /** In memory too. */
  async update(source: SourceRow, columns: Partial<SourceRow>): Promise<void> {
    await updateMany(this.db, SourceRow, [{ ...columns, id: source.id }]);
    Object.assign(source, columns);
  }

  async relocate(moved: Pick<SourceRow, 'id' | 'location'>[]): Promise<void> {
    await updateMany(this.db, SourceRow, moved);
  }

  async showFetching({ id, workTicket }: SourceRow): Promise<void> {
    await this.db.update(SourceRow, { id, workTicket, status: 'pending' }, { status: 'fetching' });
  }

  async delete(ids: number[]): Promise<void> {
    if (ids.length > 0) await this.db.delete(SourceRow, { id: Any(ids) });
  }

  async deleteKinds(sessionId: number, kinds: SourceRow['kind'][]): Promise<void> {
    await this.db.delete(SourceRow, { sessionId, kind: Any(kinds) });
  }

  async fetchManifestsAt(sessionId: number, workDueMs: number): Promise<void> {
    await this.db.update(SourceRow, { sessionId, kind: 'pulled' }, { workDueMs });
  }

  /** Says whether any had failed. */
  async retryFailed(sessionId: number, nowMs: number): Promise<boolean> {
    const failed = { sessionId, status: 'fetch failed' as const, workDueMs: Not(IsNull()) };
    return Boolean((await this.db.update(SourceRow, failed, { workDueMs: nowMs, failures: 0 })).affected);
  }

  async stopFetching(sessionId: number): Promise<void> {
    await this.db.update(SourceRow, { sessionId }, { workDueMs: null, workTicket: () => 'work_ticket + 1' });
  }

  async dropContent(sessionId: number): Promise<void> {
    await this.db.update(SourceRow, { sessionId }, { content: null });
  }

  /** A fetch that is further ahead than any pause or interval was planned before the clock was set back. */
  async replan(nowMs: number): Promise<void> {
    await this.db.query(
      `UPDATE sources SET work_due_ms = $1 WHERE work_due_ms > $1::bigint + $2
         + CASE WHEN failures = 0 THEN coalesce(1000 * (facts ->> 'checkIntervalSeconds')::numeric, 0) ELSE 0 END`,
      [nowMs, MAX_BACK_OFF_MS],
    );
  }
}
