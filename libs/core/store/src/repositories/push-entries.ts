// The entries of the push folders. Whoever changes one holds its session's lock.
import { OBJECT_STATES, progressOf, shownStatus, type FileStatus, type PushedProgress, type Shown } from '@bmsc/model';
import { And, Any, IsNull, LessThan, MoreThan, Not, type EntityManager, type SelectQueryBuilder } from 'typeorm';
import { ObjectRow, PushEntryRow, SourceRow, type SessionRow } from '../entities';
import { insertMany, updateMany } from '../insert-many';

export type PushEntry = PushEntryRow & { object: ObjectRow | null; source: SourceRow | null };
type Session = Pick<SessionRow, 'id' | 'state'>;

const IS_FILE = { contentType: Not(IsNull()) };

/** A pushed manifest counts as sent once the manifest that is made from it has been. */
const PUSHED_FILES = `(
  SELECT entry.id, entry.position, entry.size_bytes AS "sizeBytes", object.transcoded, object.late_ms AS "lateMs",
    coalesce(object.url, source.url) AS url, coalesce(object.location, source.location) AS location,
    coalesce(object.reason, source.reason) AS reason,
    coalesce(object.status, CASE WHEN source.facts @> '{"isRead": true}' AND EXISTS (
      SELECT FROM delivery_objects AS made WHERE made.session_id = $1 AND made.kind = 'media' AND made.rounds_sent > 0
        AND split_part(made.location, '?', 1) = source.location) THEN 'sent' ELSE 'fetched' END) AS status
  FROM push_entries AS entry LEFT JOIN delivery_objects AS object ON object.id = entry.object_id
    LEFT JOIN sources AS source ON source.id = entry.source_id
  WHERE entry.session_id = $1 AND entry.content_type IS NOT NULL) AS files`;

export class PushEntryRepository {
  constructor(private readonly db: EntityManager) {}

  named(sessionId: number, names: string[]): Promise<PushEntry[]> {
    // The index of a session's names is on their hashes.
    const isNamed = 'md5(entry.name) = ANY(ARRAY(SELECT md5(unnest(CAST(:names AS text[])))))';
    return this.entries(sessionId).andWhere(isNamed, { names }).getMany();
  }

  /** What a folder holds, in the order of arrival. The push folder itself has the empty name. */
  below(sessionId: number, name: string, depth: '1' | 'infinity'): Promise<PushEntry[]> {
    const query = this.entries(sessionId);
    // Names sort by their bytes, and "0" follows "/".
    if (name !== '') query.andWhere({ name: And(MoreThan(`${name}/`), LessThan(`${name}0`)) });
    if (depth === '1') query.andWhere("strpos(substr(entry.name, char_length(:name) + 2), '/') = 0", { name });
    return query.orderBy('entry.position').getMany();
  }

  hasFiles(sessionId: number): Promise<boolean> {
    return this.db.existsBy(PushEntryRow, { sessionId, ...IS_FILE });
  }

  /** Of the files. */
  count(sessionId: number): Promise<number> {
    return this.db.countBy(PushEntryRow, { sessionId, ...IS_FILE });
  }

  async countWithFolders(sessionId: number): Promise<number> {
    const [{ count }] = await this.db.query<{ count: number }[]>(
      'SELECT count(*) FROM push_entries WHERE session_id = $1',
      [sessionId],
    );
    return count;
  }

  /** The files that were written last, oldest first. */
  async latest(session: Session, limit: number): Promise<PushedProgress[]> {
    return (await this.files(session, 'ORDER BY position DESC LIMIT $2', [limit])).reverse();
  }

  /** By id, which a file keeps through its versions. */
  page(
    session: Session,
    { afterId, limit, statuses }: { afterId: number; limit: number; statuses?: FileStatus[] },
  ): Promise<PushedProgress[]> {
    const states = OBJECT_STATES.filter((state) => statuses?.includes(shownStatus(state, session.state)) ?? true);
    return this.files(session, 'WHERE id > $2 AND status = ANY($3) ORDER BY id LIMIT $4', [afterId, states, limit]);
  }

  /** Rising places in the order of arrival, which entries, objects and sources share. */
  async drawPositions(count: number): Promise<number[]> {
    if (count === 0) return [];
    const [{ positions }] = await this.db.query<{ positions: number[] }[]>(
      "SELECT to_json(ARRAY(SELECT nextval('arrivals') FROM generate_series(1, $1) ORDER BY 1)) AS positions",
      [count],
    );
    return positions;
  }

  /** Those without an id are added. */
  async save(entries: (Omit<PushEntryRow, 'id'> & { id?: number })[]): Promise<void> {
    const isStored = (entry: { id?: number }): entry is PushEntryRow => entry.id !== undefined;
    await updateMany(this.db, PushEntryRow, entries.filter(isStored));
    await insertMany(
      this.db,
      PushEntryRow,
      entries.filter((entry) => entry.id === undefined),
    );
  }

  /** The entry of an object that turns out to be a manifest. */
  async moveToSource(objectId: number, sourceId: number): Promise<void> {
    await this.db.update(PushEntryRow, { objectId }, { objectId: null, sourceId });
  }

  /** Their objects and sources stay. */
  async delete(ids: number[]): Promise<void> {
    await this.db.delete(PushEntryRow, { id: Any(ids) });
  }

  async deleteAll(sessionId: number): Promise<void> {
    await this.db.delete(PushEntryRow, { sessionId });
  }

  async deleteEmptyFolders(sessionId: number, madeBeforeMs: number): Promise<void> {
    await this.db.query(
      `DELETE FROM push_entries AS folder WHERE session_id = $1 AND content_type IS NULL AND modified_ms < $2
         AND NOT EXISTS (SELECT FROM push_entries WHERE session_id = $1 AND starts_with(name, folder.name || '/'))`,
      [sessionId, madeBeforeMs],
    );
  }

  private entries(sessionId: number): SelectQueryBuilder<PushEntry> {
    return this.db
      .createQueryBuilder(PushEntryRow, 'entry')
      .leftJoinAndMapOne('entry.object', ObjectRow, 'object', 'object.id = entry.objectId')
      .leftJoinAndMapOne('entry.source', SourceRow, 'source', 'source.id = entry.sourceId')
      .where({ sessionId }) as SelectQueryBuilder<PushEntry>;
  }

  private async files({ id, state }: Session, choice: string, parameters: unknown[]): Promise<PushedProgress[]> {
    const rows = await this.db.query<(Shown & { id: number; sizeBytes: number })[]>(
      `SELECT * FROM ${PUSHED_FILES} ${choice}`,
      [id, ...parameters],
    );
    return rows.map((row) => ({ ...progressOf(row, state), id: row.id, sizeBytes: row.sizeBytes }));
  }
}
