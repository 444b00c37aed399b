// Makes a session's objects match the file list that its provider gave, keeping the progress of files that stay.
import { randomBytes } from 'node:crypto';
import {
  certainMiss,
  listedLocations,
  listedName,
  newObject,
  withoutQuery,
  type FileEntry,
  type ListedFile,
  type Taken,
} from '@bmsc/model';
import type { UnitOfWork, SessionRow } from '@bmsc/store';

/** The caller holds the session's lock. */
export async function storeFileList(change: UnitOfWork, session: SessionRow, entries: ListedFile[]): Promise<void> {
  const { id: sessionId, startMs } = session;
  const { objects, nowMs } = change;
  const rows = await change.objectQueries.ofKind([sessionId], 'listed');
  const taken = { own: rows, ...(await takenInService(change, sessionId, entries)) };
  const locations = listedLocations(entries, taken, () => randomBytes(4).toString('hex'));
  const byName = new Map(rows.map((row) => [row.name, row]));
  const left = new Set(rows);
  for (const [position, entry] of entries.entries()) {
    const [name, location] = [listedName(entry), locations[position]];
    const named = byName.get(name);
    // Under another location it is another file to receivers.
    const object =
      named?.location === location ? named : newObject({ sessionId, kind: 'listed', name, location, url: entry.url });
    left.delete(object);
    objects.stage(session, object, { type: 'listed', entry, position });
    const miss = object.content ? undefined : certainMiss(object, { nowMs, startMs });
    if (miss) objects.stage(session, object, miss);
  }
  const urls = new Set(entries.map(({ url }) => url));
  for (const object of left) {
    const reason = urls.has(object.url) ? undefined : 'It was taken off the list before it was sent.';
    objects.stage(session, object, { type: 'removed', reason });
  }
  await objects.write(session);
  change.wake('announce');
}

/** Of the locations that the entries may ask for. */
async function takenInService(
  { objectQueries, nowMs }: UnitOfWork,
  sessionId: number,
  entries: FileEntry[],
): Promise<Omit<Taken, 'own'>> {
  const names = entries.filter(({ displayUrl }) => !displayUrl).map(listedName);
  if (names.length === 0) return { others: [], aired: [] };
  const open = names.map(withoutQuery);
  const shortened = open.filter((location, at) => location !== names[at]);
  return {
    others: await objectQueries.listedElsewhere(sessionId, open, names),
    aired: await objectQueries.airedInService(sessionId, shortened, nowMs),
  };
}
