// The tree of files and folders below one session's push URL. Whoever writes to it holds the session's lock.
import {
  ObjectRow,
  followSoon,
  hasCarousel,
  hasType,
  pushedMediaLocation,
  type Change,
  type Content,
  type SessionRow,
} from '@bmsc/platform';
import { Problem, pushedLocation, quote } from '@bmsc/provisioning';
import { And, Any, LessThan, MoreThan, Raw, type EntityManager, type FindOptionsWhere } from 'typeorm';
import { pushedColumns } from '../live/on-arrival';
import { newVersion } from '../storage/new-version';
import { holdOf } from './hold';
import { parentsOf } from './push-path';

/** As many as a file list may hold. */
const MAX_ENTRIES = 10_000;
const KINDS: ObjectRow['kind'][] = ['pushed', 'folder'];

/** A file, or a folder. A file's `content` is gone some time after its session has terminated. */
export type Entry = Pick<ObjectRow, 'kind' | 'name' | 'content' | 'contentType' | 'modifiedMs' | 'entry'> &
  Partial<Pick<ObjectRow, 'media' | 'status'>>;

/** Without content it is a folder. */
export interface NewEntry {
  name: string;
  content?: Content | null;
  contentType?: string | null;
  firstByteMs?: number;
}

const ROOT: Entry = { kind: 'folder', name: '', content: null, contentType: null, modifiedMs: null, entry: null };

/** The file that a PUT would replace, and the folders that it would have to make. `rows` are those around it. */
export function placeAmong(rows: Map<string, ObjectRow>, name: string): { earlier?: ObjectRow; missing: string[] } {
  const earlier = rows.get(name);
  if (name === '' || earlier?.kind === 'folder') {
    throw new Problem(405, `${quote(`/${name}`)} is a folder. PUT needs the name of a file.`, [], {
      Allow: 'OPTIONS, GET, HEAD, PROPFIND, PROPPATCH, DELETE, COPY, MOVE',
    });
  }
  const parents = parentsOf(name);
  const file = parents.find((parent) => rows.get(parent)?.kind === 'pushed');
  if (file) throw new Problem(409, `${quote(file)} is a file, so it cannot hold ${quote(name)}.`);
  return { earlier, missing: parents.filter((parent) => !rows.has(parent)) };
}

export class PushFolder {
  constructor(
    private readonly db: EntityManager,
    readonly session: SessionRow,
    readonly url: string,
  ) {}

  async find(name: string): Promise<Entry | undefined> {
    return name === '' ? ROOT : (await this.rows([name]))[0];
  }

  async get(name: string): Promise<Entry> {
    const entry = await this.find(name);
    if (!entry) throw new Problem(404, `There is no ${quote(name)} in this push folder.`);
    return entry;
  }

  /** What a folder holds, in the order of arrival. */
  members(name: string, depth: '1' | 'infinity'): Promise<Entry[]> {
    const query = this.db.createQueryBuilder(ObjectRow, 'file').where(this.below(name));
    if (depth === '1') {
      query.andWhere("strpos(substr(file.name, char_length(:name) + 2), '/') = 0", { name });
    }
    return query.orderBy('file.position').getMany();
  }

  /** For the methods that make no folders on their way (RFC 4918 9.3.1, 9.8.5). */
  async checkParent(name: string): Promise<void> {
    const parent = parentsOf(name).at(-1) ?? '';
    if ((await this.find(parent))?.kind === 'folder') return;
    throw new Problem(409, `There is no folder ${quote(parent)} to hold ${quote(name)}. Make it first, with MKCOL.`);
  }

  /** By name: these files, and the folders that hold them. */
  async rowsAround(names: string[]): Promise<Map<string, ObjectRow>> {
    const rows = await this.rows([...new Set(names.flatMap((name) => [...parentsOf(name), name]))]);
    return new Map(rows.map((row) => [row.name, row]));
  }

  /** Queues files behind those that came earlier. A name that is taken must be that of a file, which is replaced. */
  async write(change: Change, entries: NewEntry[], known?: ObjectRow[]): Promise<void> {
    const sessionId = this.session.id;
    const taken = new Map((known ?? (await this.rows(entries.map(({ name }) => name)))).map((row) => [row.name, row]));
    const [{ positions, count }] = await this.db.query<{ positions: number[]; count: number }[]>(
      `SELECT to_json(ARRAY(SELECT nextval('arrivals') FROM generate_series(1, $1) ORDER BY 1)) AS positions,
         (SELECT count(*) FROM delivery_objects WHERE $2 AND session_id = $3 AND kind = ANY($4)) AS count`,
      [entries.length, entries.length > taken.size, sessionId, KINDS],
    );
    await this.makeRoom(count + entries.length - taken.size - MAX_ENTRIES, [...taken.values()]);
    const rows = entries.map((entry, at) => ({
      ...this.columnsOf(entry, taken.get(entry.name)),
      name: entry.name,
      position: positions[at],
    }));
    for (const row of rows) {
      const earlier = taken.get(row.name);
      if (earlier) await this.db.update(ObjectRow, earlier.id, row);
    }
    await change.insertMany(
      ObjectRow,
      rows.filter(({ name }) => !taken.has(name)).map((row) => ({ ...row, sessionId })),
    );
    if (!hasType(this.session, 'Application')) {
      if (taken.size > 0) change.air(sessionId);
      return change.wake('ingest');
    }
    if (rows.some(({ media }) => media?.aired)) change.air(sessionId);
    if (rows.some(({ media }) => media && !(media.aired && media.role === 'segment')))
      await followSoon(change, sessionId);
  }

  /** Removes a file, or a folder with all that it holds. The sender withdraws what it had queued. */
  async remove(change: Change, { kind, name }: Entry): Promise<void> {
    await this.db.delete(ObjectRow, { sessionId: this.session.id, kind, name });
    if (kind === 'folder') await this.db.delete(ObjectRow, this.below(name));
    change.air(this.session.id);
  }

  /**
   * A live source deletes by its own clock. A segment that is still due on air only leaves the folder, so that its
   * deadline decides, and one that is done with needs no word to the sender.
   */
  async discard(change: Change, entry: Entry): Promise<void> {
    if (entry.media?.role !== 'segment' || this.session.state !== 'Session Active') return this.remove(change, entry);
    const where = { sessionId: this.session.id, kind: entry.kind, name: entry.name };
    const due = entry.status === 'prepared' || entry.status === 'transmitting';
    if (due) await this.db.update(ObjectRow, where, { kind: 'media', name: () => "'deleted ' || id" });
    else await this.db.delete(ObjectRow, where);
  }

  private columnsOf({ name, content, contentType, firstByteMs }: NewEntry, earlier?: ObjectRow): Partial<ObjectRow> {
    const nowMs = Date.now();
    const url = pushedLocation(this.url, name);
    // Nothing is left to do for a folder.
    if (!content || !contentType) return { kind: 'folder', url, location: url, status: 'sent', modifiedMs: nowMs };
    if (hasType(this.session, 'Application')) {
      const location = pushedMediaLocation(this.session.config, this.url, name);
      return {
        kind: 'pushed',
        url,
        location,
        ...pushedColumns(this.session, earlier, { location, content, contentType }, firstByteMs),
      };
    }
    const location = pushedLocation(this.session.config.displayBaseUrl || this.url, name);
    const version = newVersion(earlier ?? null, content, contentType, nowMs);
    return { kind: 'pushed', url, location, ...version, ...holdOf(name, nowMs, earlier) };
  }

  /** The oldest files that are done with make way, unless they are in a carousel. */
  private async makeRoom(needed: number, spared: ObjectRow[]): Promise<void> {
    if (needed <= 0) return;
    const cycling = hasCarousel(this.session);
    const isDone = hasType(this.session, 'Application')
      ? "media IS NULL AND status = 'sent' OR media ->> 'role' = 'segment' AND status NOT IN ('prepared', 'transmitting')"
      : "status = 'sent'";
    const [, evicted] = await this.db.query<[unknown, number]>(
      `DELETE FROM delivery_objects WHERE id IN (
         SELECT id FROM delivery_objects WHERE session_id = $1 AND kind = 'pushed' AND id <> ALL($2) AND (${isDone})
         ORDER BY position LIMIT $3)`,
      [this.session.id, spared.map(({ id }) => id), cycling ? 0 : needed],
    );
    if (evicted === needed) return;
    const which = cycling ? 'files and folders' : 'folders and files that are yet to be sent';
    throw new Problem(507, `A push folder holds at most ${MAX_ENTRIES} ${which}; DELETE some first.`);
  }

  private rows(names: string[]): Promise<ObjectRow[]> {
    // The index of a session's names is on their hashes.
    const name = Raw((column) => `md5(${column}) = ANY(ARRAY(SELECT md5(unnest(CAST(:names AS text[])))))`, { names });
    return this.db.findBy(ObjectRow, { sessionId: this.session.id, kind: Any(KINDS), name });
  }

  private below(name: string): FindOptionsWhere<ObjectRow> {
    const all = { sessionId: this.session.id, kind: Any(KINDS) };
    // Names sort by their bytes, and "0" follows "/".
    return name === '' ? all : { ...all, name: And(MoreThan(`${name}/`), LessThan(`${name}0`)) };
  }
}
