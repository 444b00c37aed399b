// Makes a session's rows match the file list that its provider gave, keeping the progress of files that stay.
import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import {
  listedLocations,
  listedName,
  totalRepetitions,
  type FileEntry,
  type ListedFile,
  type Placed,
  type Taken,
  withoutQuery,
} from '@bmsc/provisioning';
import { Any } from 'typeorm';
import type { Change } from '../store/change';
import { ObjectRow, type SessionRow } from '../store/entities';
import { updateMany } from '../store/insert-many';
import { checkSecondsOf } from './fetch-schedule';

/** A file that is not there yet holds up those behind it for this long, and then loses its place. */
export const ORDER_GRACE_MS = 2000;

/** The caller holds the session's lock. */
export async function storeFileList(
  change: Change,
  { id: sessionId, config }: SessionRow,
  entries: ListedFile[],
): Promise<void> {
  const inCarousel = (config.carousel?.mode ?? 'none') !== 'none';
  const rows = await change.db.findBy(ObjectRow, { sessionId, kind: 'listed' });
  const taken = { own: rows, ...(await takenInService(change, sessionId, entries)) };
  const locations = listedLocations(entries, taken, () => randomBytes(4).toString('hex'));
  const byName = new Map(rows.map((row) => [row.name, row]));
  const left = new Set(rows);
  const added: Partial<ObjectRow>[] = [];
  const updated: (Partial<ObjectRow> & { id: number })[] = [];
  for (const [position, given] of entries.entries()) {
    const name = listedName(given);
    const location = locations[position];
    // Under another location it is another file to receivers.
    const row = byName.get(name)?.location === location ? byName.get(name) : undefined;
    if (row) left.delete(row);
    const fields = listedFields(given, row, inCarousel, change.nowMs);
    if (!row) added.push({ ...fields, sessionId, kind: 'listed', name, location, position });
    else if (Object.entries(fields).some(([key, value]) => !isDeepStrictEqual(row[key as keyof ObjectRow], value))) {
      updated.push({ ...fields, id: row.id, position });
    } else if (row.position !== position) updated.push({ id: row.id, position });
  }
  await change.db.delete(ObjectRow, { id: Any([...left].map(({ id }) => id)) });
  await updateMany(change.db, ObjectRow, updated);
  await change.insertMany(ObjectRow, added);
  change.wake('ingest');
  change.wake('announce');
  change.air(sessionId);
}

/** Of the locations that the entries may ask for. */
async function takenInService(
  { db, nowMs }: Change,
  sessionId: number,
  entries: FileEntry[],
): Promise<Omit<Taken, 'own'>> {
  const names = entries.filter(({ displayUrl }) => !displayUrl).map(listedName);
  if (names.length === 0) return { others: [], aired: [] };
  const open = names.map(withoutQuery);
  const ofService =
    'session_id IN (SELECT id FROM sessions WHERE service_id = (SELECT service_id FROM sessions WHERE id = $1))';
  const others = await db.query<Placed[]>(
    `SELECT DISTINCT name, location FROM delivery_objects WHERE ${ofService} AND session_id <> $1 AND kind = 'listed'
       AND (location IN (SELECT unnest($2::text[])) OR name IN (SELECT unnest($3::text[])))`,
    [sessionId, open, names],
  );
  const aired = await db.query<{ location: string }[]>(
    `SELECT DISTINCT location FROM aired_objects WHERE ${ofService} AND until_ms > $2
       AND md5(location) IN (SELECT md5(unnest($3::text[])))`,
    [sessionId, nowMs, open.filter((location, at) => location !== names[at])],
  );
  return { others, aired: aired.map(({ location }) => location) };
}

function listedFields(
  given: ListedFile,
  row: ObjectRow | undefined,
  inCarousel: boolean,
  nowMs: number,
): Partial<ObjectRow> {
  const choices = { ...given, seenStatus: undefined, repetitions: undefined };
  const entry = JSON.parse(JSON.stringify(choices)) as FileEntry;
  const target = entry.targetSeconds;
  const repetition = totalRepetitions(given, row, inCarousel);
  const fields = { entry, url: entry.url, targetMs: target === undefined ? null : target * 1000, repetition };
  const changed = (key: keyof FileEntry): boolean => row?.entry?.[key] !== entry[key];
  const fetchTimesChanged = changed('earliestFetchSeconds') || changed('latestFetchSeconds');
  if (!row || changed('url') || (fetchTimesChanged && !row.content)) return { ...fields, ...toFetch(entry, nowMs) };
  const atRest = ['prepared', 'sent'].includes(row.status);
  return {
    ...fields,
    ...(atRest && repetition !== row.repetition && { status: repetition > row.roundsSent ? 'prepared' : 'sent' }),
    ...(checkSecondsOf(row.entry) !== checkSecondsOf(entry) &&
      row.workDueMs === null &&
      row.content && { workDueMs: nowMs }),
  };
}

/** The columns of a file that has to be fetched from the beginning. */
export function toFetch(entry: FileEntry | null, nowMs: number): Partial<ObjectRow> {
  const earliestMs = (entry?.earliestFetchSeconds ?? 0) * 1000;
  return {
    status: 'pending',
    reason: null,
    workDueMs: Math.max(nowMs, earliestMs),
    awaitedUntilMs: earliestMs > nowMs ? null : nowMs + ORDER_GRACE_MS,
    claim: null,
    failures: 0,
    validators: {},
    content: null,
    needs: null,
    transcoded: null,
    encoded: null,
  };
}
