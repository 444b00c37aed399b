// Keeps each file within the operator's size limit, and each provider within its storage quota.
// A provider's old versions count too, but they give way to its files, so they never cause a refusal.
import { Problem } from '@bmsc/provisioning';
import type { EntityManager } from 'typeorm';
import type { Settings } from '../settings';
import type { Change } from '../store/change';
import type { ProviderRow } from '../store/entities';
import type { SizeLimit } from './spool';

const overQuota = (quota: number): Problem =>
  new Problem(507, `The storage quota of ${quota} bytes would be exceeded; delete files or sessions first.`);

/** Of the provider's files, with their gzip copies and conversions. */
async function storedBytes(db: EntityManager, providerId: number, exceptFileId = 0): Promise<number> {
  const [{ bytes }] = await db.query<{ bytes: number }[]>(
    `SELECT coalesce(sum((content ->> 'size')::bigint + coalesce((encoded ->> 'size')::bigint, 0)
       + coalesce((transcoded #>> '{content,size}')::bigint, 0)), 0)::bigint AS bytes
     FROM delivery_objects JOIN sessions ON sessions.id = session_id WHERE provider_id = $1 AND delivery_objects.id <> $2`,
    [providerId, exceptFileId],
  );
  return bytes;
}

/** How large a file may grow as it arrives. The file that it replaces does not count. */
export async function sizeLimit(
  db: EntityManager,
  { id, entitlement }: ProviderRow,
  { maxFileBytes }: Settings,
  replacedFileId?: number,
): Promise<SizeLimit> {
  const quota = entitlement['storage-bytes'];
  const room = quota === undefined ? Infinity : quota - (await storedBytes(db, id, replacedFileId));
  if (quota !== undefined && room < maxFileBytes) return { maxBytes: room, refusal: overQuota(quota) };
  const refusal = new Problem(413, `The file is larger than the limit of ${maxFileBytes} bytes (max-file-bytes).`);
  return { maxBytes: maxFileBytes, refusal };
}

/** Files arrive side by side, so the sum is checked again once the new row is written. */
export async function checkQuota(change: Change, { id, entitlement }: ProviderRow): Promise<void> {
  const quota = entitlement['storage-bytes'];
  if (quota === undefined) return;
  await change.lock('quota', id);
  const roomBytes = quota - (await storedBytes(change.db, id));
  if (roomBytes < 0) throw overQuota(quota);
  await giveUpOldVersions(change, id, roomBytes);
}

/**
 * Keeps those that were on air last, as far as `roomBytes` allows. Repair of the others ends with the commit, and the
 * sweeper drops them at once. One that no receiver can ask for goes first.
 */
async function giveUpOldVersions(change: Change, providerId: number, roomBytes: number): Promise<void> {
  const given = await change.db.query<unknown[]>(
    `WITH own AS (SELECT id FROM sessions WHERE provider_id = $1),
     old AS (
       SELECT hash, max(size) AS size, max(turn) AS turn, max(since) AS since FROM (
         SELECT hash, (oti ->> 'transferLength')::bigint AS size, CASE WHEN until_ms > $3 THEN turn END AS turn, NULL AS since
         FROM aired_objects WHERE session_id IN (TABLE own)
         UNION ALL SELECT hash, size, NULL, since FROM former_objects WHERE provider_id = $1 AND NOT given_up
         UNION ALL SELECT hash, NULL, NULL, NULL FROM delivery_objects,
           unnest(ARRAY[content ->> 'hash', encoded ->> 'hash', transcoded #>> '{content,hash}']) AS hash
         WHERE session_id IN (TABLE own) AND hash IS NOT NULL) AS held
       -- An object that a file still has comes with no size.
       GROUP BY hash HAVING every(size IS NOT NULL)),
     excess AS (
       SELECT hash, size FROM (
         SELECT hash, size, sum(size) OVER (ORDER BY turn DESC NULLS LAST, since DESC NULLS LAST, hash) AS total FROM old
       ) AS ranked WHERE total > $2),
     unaired AS (DELETE FROM aired_objects WHERE session_id IN (TABLE own) AND hash IN (SELECT hash FROM excess)),
     forgotten AS (DELETE FROM former_objects WHERE provider_id = $1 AND hash IN (SELECT hash FROM excess)),
     given AS (INSERT INTO former_objects SELECT $1, hash, size, true FROM excess RETURNING hash)
     SELECT hash FROM given LIMIT 1`,
    [providerId, roomBytes, change.nowMs],
  );
  if (given.length > 0) change.wake('sweep');
}
