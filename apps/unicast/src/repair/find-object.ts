// Finds the objects on air that a repair request means.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { RepairError, type FileSetQuery, type RepairQuery } from '@bmsc/adp';
import { Problem, quote } from '@bmsc/model';
import type { RepairableObject } from '@bmsc/store';
import type { Lookups } from '../limits/lookups';

/** A sender notes an object just after its first packet has left, and a quick receiver may ask before that. */
const NOTING_MS = 250;
const MAX_SESSIONS = 100;

export interface Wanted extends Omit<RepairQuery, 'blocks'> {
  /** Absent in the plain form, which may mean any session. */
  sessionId?: number;
  /** Of If-Match or If-Range, without their quotes. */
  tags?: string[];
}

export const notFound = (uri: string): RepairError =>
  new RepairError('fileNotFound', `${quote(uri)} was not broadcast, or its repair window has closed`);

/** The locations that a `fileURI` may stand for. It may be escaped in part, and TR 26.946 7.2.1.4 drops its scheme. */
function spellingsOf(uri: string): string[] {
  const unescaped = uri.replace(/%([2-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return [...new Set([uri, unescaped])].flatMap((name) => [name, `http://${name}`, `https://${name}`]);
}

/** The latest match of each session, under the spelling that is nearest to the request's. */
async function matches(lookups: Lookups, wanted: Wanted): Promise<RepairableObject[]> {
  const { fileUri, sessionId, contentMd5: md5, toi, tags } = wanted;
  const search = { locations: spellingsOf(fileUri), sessionId, md5, toi, tags };
  const rows = await lookups.read(['object', search], (db) =>
    db.repairs.latestMatches(search, Date.now(), MAX_SESSIONS + 1),
  );
  return rows.filter(({ location }) => location === rows[0].location);
}

async function onceNoted(find: () => Promise<RepairableObject[]>): Promise<RepairableObject[]> {
  const found = await find();
  return found.length > 0 ? found : sleep(NOTING_MS).then(find);
}

/** Those of the set that can be repaired, and at least one. */
export async function findFileSet(
  lookups: Lookups,
  query: FileSetQuery,
  sessionId: number | undefined,
): Promise<RepairableObject[]> {
  const scope = { serviceUris: spellingsOf(query.serviceId), sessionId };
  const found = await onceNoted(() =>
    lookups.read(['set', query, sessionId], ({ repairs }) =>
      'fdtGroupId' in query
        ? repairs.ofGroup(scope, query.fdtGroupId, Date.now())
        : repairs.ofInstance(scope, query.fdtInstanceId, Date.now()),
    ),
  );
  if (found.length > 0) return found;
  if (!(await lookups.read(['service', scope], ({ repairs }) => repairs.hasSessions(scope))))
    throw new RepairError('serviceNotFound', `no session that is repaired here belongs to ${quote(query.serviceId)}`);
  if ('fdtGroupId' in query)
    throw new RepairError('groupNotFound', `no file that can be repaired is in ${quote(query.fdtGroupId)}`);
  throw new RepairError('instanceNotFound', `no file that can be repaired was described by ${query.fdtInstanceId}`);
}

/** Gives undefined when the object is there, but in no version that has one of the tags. */
export async function findObject(
  lookups: Lookups,
  wanted: Wanted,
  forSymbols: boolean,
): Promise<RepairableObject | undefined> {
  const found = await onceNoted(() => matches(lookups, wanted));
  if (found.length === 0) return explainMiss(lookups, wanted);
  const [first] = found;
  const same = ({ hash, oti }: RepairableObject): boolean =>
    hash === first.hash && (!forSymbols || isDeepStrictEqual(oti, first.oti));
  if (found.length <= MAX_SESSIONS && found.every(same)) return first;
  throw new Problem(
    409,
    `Several sessions have broadcast ${quote(first.location)}. Ask at the serviceURI that your session announces.`,
  );
}

async function explainMiss(lookups: Lookups, wanted: Wanted): Promise<undefined> {
  const exists = async (looser: Partial<Wanted>): Promise<boolean> =>
    (await matches(lookups, { ...wanted, ...looser })).length > 0;
  if (wanted.tags && (await exists({ tags: undefined }))) return undefined;
  if (wanted.contentMd5 && (await exists({ tags: undefined, contentMd5: undefined }))) {
    throw new RepairError('md5NotValid', `no version that can be repaired has ${wanted.contentMd5}`);
  }
  throw notFound(wanted.fileUri);
}
