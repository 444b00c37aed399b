// Finds the object on air that a repair request means.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { AiredObjectRow } from '@bmsc/platform';
import { REPAIR_ERRORS, type RepairQuery } from '@bmsc/procedures';
import { Problem, quote, type Caching } from '@bmsc/provisioning';
import type { Lookups } from '../limits/lookups';
import { Refusal } from './refusal';

/** A sender notes an object just after its first packet has left, and a quick receiver may ask before that. */
const NOTING_MS = 250;
const MAX_SESSIONS = 100;

export type FoundObject = AiredObjectRow & { caching: Caching | null };

export interface Wanted extends Omit<RepairQuery, 'blocks'> {
  /** Absent in the plain form, which may mean any session. */
  sessionId?: number;
  /** Of If-Match or If-Range, without their quotes. */
  tags?: string[];
}

export const notFound = (uri: string): Refusal =>
  new Refusal(`${REPAIR_ERRORS.fileNotFound}: ${quote(uri)} was not broadcast, or its repair window has closed`);

/** The locations that a `fileURI` may stand for. It may be escaped in part, and TR 26.946 7.2.1.4 drops its scheme. */
function spellingsOf(uri: string): string[] {
  const unescaped = uri.replace(/%([2-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return [...new Set([uri, unescaped])].flatMap((name) => [name, `http://${name}`, `https://${name}`]);
}

/** The latest match of each session, under the spelling that is nearest to the request's. */
async function matches(lookups: Lookups, wanted: Wanted): Promise<FoundObject[]> {
  const { fileUri, sessionId = null, contentMd5 = null, toi = null, tags = null } = wanted;
  const spellings = spellingsOf(fileUri);
  const rows = await lookups.read(['object', fileUri, sessionId, contentMd5, toi, tags], (db) =>
    db.query<FoundObject[]>(
      `SELECT DISTINCT ON (place, session_id) session_id AS "sessionId", toi, location, content_type AS "contentType",
       content_encoding AS "contentEncoding", hash, md5, etag, oti, turn, until_ms AS "untilMs",
         (SELECT config -> 'caching' FROM sessions WHERE id = session_id) AS caching
     FROM unnest($1::text[]) WITH ORDINALITY AS spelling (name, place)
       JOIN aired_objects ON md5(location) = md5(name) AND location = name
     WHERE until_ms > $2 AND session_id = coalesce($3::bigint, session_id) AND md5 = coalesce($4, md5)
       AND toi = coalesce($5::bigint, toi) AND ($6::text[] IS NULL OR md5 = ANY($6) OR btrim(etag, '"') = ANY($6))
     ORDER BY place, session_id, turn DESC LIMIT ${MAX_SESSIONS + 1}`,
      [spellings, Date.now(), sessionId, contentMd5, toi, tags],
    ),
  );
  return rows.filter(({ location }) => location === rows[0].location);
}

/** Gives undefined when the object is there, but in no version that has one of the tags. */
export async function findObject(
  lookups: Lookups,
  wanted: Wanted,
  forSymbols: boolean,
): Promise<FoundObject | undefined> {
  let found = await matches(lookups, wanted);
  if (found.length === 0) found = await sleep(NOTING_MS).then(() => matches(lookups, wanted));
  if (found.length === 0) return explainMiss(lookups, wanted);
  const [first] = found;
  const same = ({ hash, oti }: AiredObjectRow): boolean =>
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
    throw new Refusal(`${REPAIR_ERRORS.md5NotValid}: no version that can be repaired has ${wanted.contentMd5}`);
  }
  throw notFound(wanted.fileUri);
}
