// The tree of files and folders below one session's push URL. Whoever writes to it holds the session's lock.
import { followSoon } from '@bmsc/descriptions';
import { DUE_ON_AIR, hasCarousel, Problem, quote, type Content, type DeliveryObject } from '@bmsc/model';
import { hasType, type UnitOfWork, type PushEntry, type Repositories, type SessionRow } from '@bmsc/store';
import { takePushed, type PushedFile } from './arrival';
import { parentsOf } from './push-path';

/** As many as a file list may hold. */
const MAX_ENTRIES = 10_000;
export const DELETED = 'It was deleted before it was sent.';

/** A file, or a folder. A file's `content` is gone some time after its session has terminated. */
export interface Entry extends Partial<Omit<PushEntry, 'modifiedMs'>> {
  kind: 'file' | 'folder';
  name: string;
  content: Content | null;
  modifiedMs: number | null;
}

export type StoredEntry = Entry & PushEntry;
/** With a name alone it is a folder. */
export type NewEntry = PushedFile | { name: string; content?: undefined };

const ROOT: Entry = { kind: 'folder', name: '', content: null, modifiedMs: null };

function entryOf(row: PushEntry): StoredEntry {
  const content = (row.object?.successor ?? row.object ?? row.source)?.content ?? null;
  return { ...row, kind: row.contentType === null ? 'folder' : 'file', content };
}

/** The file that a PUT would replace, and the folders that it would have to make. `entries` are those around it. */
export function placeAmong(
  entries: Map<string, StoredEntry>,
  name: string,
): { earlier?: StoredEntry; missing: string[] } {
  const earlier = entries.get(name);
  if (name === '' || earlier?.kind === 'folder') {
    throw new Problem(405, `${quote(`/${name}`)} is a folder. PUT needs the name of a file.`, [], {
      Allow: 'OPTIONS, GET, HEAD, PROPFIND, PROPPATCH, DELETE, COPY, MOVE',
    });
  }
  const parents = parentsOf(name);
  const file = parents.find((parent) => entries.get(parent)?.kind === 'file');
  if (file) throw new Problem(409, `${quote(file)} is a file, so it cannot hold ${quote(name)}.`);
  return { earlier, missing: parents.filter((parent) => !entries.has(parent)) };
}

export class PushFolder {
  constructor(
    private readonly db: Repositories,
    readonly session: SessionRow,
    readonly url: string,
  ) {}

  async find(name: string): Promise<Entry | undefined> {
    return name === '' ? ROOT : (await this.named([name])).get(name);
  }

  async get(name: string): Promise<Entry> {
    const entry = await this.find(name);
    if (!entry) throw new Problem(404, `There is no ${quote(name)} in this push folder.`);
    return entry;
  }

  /** What a folder holds, in the order of arrival. */
  async members(name: string, depth: '1' | 'infinity'): Promise<Entry[]> {
    return (await this.db.pushEntries.below(this.session.id, name, depth)).map(entryOf);
  }

  /** For the methods that make no folders on their way (RFC 4918 9.3.1, 9.8.5). */
  async checkParent(name: string): Promise<void> {
    const parent = parentsOf(name).at(-1) ?? '';
    if ((await this.find(parent))?.kind === 'folder') return;
    throw new Problem(409, `There is no folder ${quote(parent)} to hold ${quote(name)}. Make it first, with MKCOL.`);
  }

  /** By name: these files, and the folders that hold them. */
  around(names: string[]): Promise<Map<string, StoredEntry>> {
    return this.named([...new Set(names.flatMap((name) => [...parentsOf(name), name]))]);
  }

  /**
   * Queues files behind those that came earlier, and gives their objects. A name that is taken must be that of a file,
   * which is replaced. `known` must have all such entries, if it is given.
   */
  async write(change: UnitOfWork, entries: NewEntry[], known?: Map<string, StoredEntry>): Promise<DeliveryObject[]> {
    const { session, url: pushUrl } = this;
    const stored = known ?? (await this.named(entries.map(({ name }) => name)));
    const replaced = entries.flatMap(({ name }) => stored.get(name) ?? []);
    await this.makeRoom(change, entries.length - replaced.length, replaced);
    const positions = await change.pushEntries.drawPositions(entries.length);
    const taken = [];
    for (const [at, entry] of entries.entries()) {
      const place = { session, pushUrl, position: positions[at], earlier: stored.get(entry.name) };
      taken.push({
        entry,
        ...place,
        object: null,
        sourceId: null,
        ...(entry.content && (await takePushed(change, entry, place))),
      });
    }
    await change.objects.write(session);
    await change.pushEntries.save(
      taken.map(({ entry, earlier, position, object, sourceId }) => ({
        ...{ id: earlier?.id, sessionId: session.id, name: entry.name, position, modifiedMs: Date.now() },
        ...{ contentType: entry.content ? entry.contentType : null, sizeBytes: entry.content?.size ?? null },
        ...{ objectId: object?.id ?? null, sourceId },
      })),
    );
    const turnedSource = taken.flatMap(({ earlier, sourceId }) => (sourceId && earlier?.object) || []);
    await this.removeObjects(change, turnedSource, undefined);
    const isPlainSegment = ({ media }: DeliveryObject): boolean => !media || (media.aired && media.role === 'segment');
    if (taken.some(({ object, sourceId }) => sourceId || (object && !isPlainSegment(object))))
      await followSoon(change, session.id);
    return taken.flatMap(({ object }) => object ?? []);
  }

  /** Removes a file, or a folder with all that it holds. With a reason, the provider hears of each unsent file. */
  async remove(change: UnitOfWork, entry: Entry, reason: string | undefined): Promise<void> {
    const entries = [entry, ...(entry.kind === 'folder' ? await this.members(entry.name, 'infinity') : [])];
    await change.pushEntries.delete(entries.flatMap(({ id }) => id ?? []));
    await change.sources.delete(entries.flatMap(({ sourceId }) => sourceId ?? []));
    await this.removeObjects(
      change,
      entries.flatMap(({ object }) => object ?? []),
      reason,
    );
  }

  /** A live source deletes by its own clock. A segment that is still due on air only leaves the folder. */
  discard(change: UnitOfWork, entry: Entry): Promise<void> {
    const { object } = entry;
    const isDue = object?.media?.role === 'segment' && DUE_ON_AIR.includes(object.status);
    const stays = isDue && this.session.state === 'Session Active';
    return this.remove(change, stays ? { ...entry, object: null } : entry, DELETED);
  }

  private async removeObjects(
    change: UnitOfWork,
    objects: DeliveryObject[],
    reason: string | undefined,
  ): Promise<void> {
    await change.objects.apply(
      this.session,
      objects.map((object) => ({ object, event: { type: 'removed', reason } })),
    );
  }

  /** The oldest files that are done with make way, unless they are in a carousel. */
  private async makeRoom(change: UnitOfWork, added: number, spared: StoredEntry[]): Promise<void> {
    const { session } = this;
    const needed = added > 0 ? (await change.pushEntries.countWithFolders(session.id)) + added - MAX_ENTRIES : 0;
    if (needed <= 0) return;
    const cycling = hasCarousel(session);
    const sparedIds = spared.flatMap(({ objectId }) => objectId ?? []);
    const isLive = hasType(session, 'Application');
    const done = cycling ? [] : await change.objectQueries.oldestDone(session.id, isLive, sparedIds, needed);
    if (done.length === needed) return this.removeObjects(change, done, 'It made way in a full push folder.');
    const which = cycling ? 'files and folders' : 'folders and files that are yet to be sent';
    throw new Problem(507, `A push folder holds at most ${MAX_ENTRIES} ${which}; DELETE some first.`);
  }

  private async named(names: string[]): Promise<Map<string, StoredEntry>> {
    const rows = await this.db.pushEntries.named(this.session.id, names);
    return new Map(rows.map((row) => [row.name, entryOf(row)]));
  }
}
