// Which rows hold which bytes in the spool, for the quota, the sweeper and the search for damage.
import type { EntityManager } from 'typeorm';

export const WHILE_GIVEN_UP = 'SELECT FROM former_objects WHERE given_up';

/** Each place where a session's row names bytes. The spelling of a hash is that of its index. */
const PARTS = {
  content: ['delivery_objects', 'content', "content ->> 'hash'"],
  copy: ['delivery_objects', 'encoded', "encoded ->> 'hash'"],
  conversion: ['delivery_objects', "transcoded -> 'content'", "transcoded -> 'content' ->> 'hash'"],
  successor: ['delivery_objects', "successor -> 'content'", "successor #>> '{content,hash}'"],
  source: ['sources', 'content', "content ->> 'hash'"],
};

const HOLDINGS = `(${Object.entries(PARTS)
  .map(
    ([part, [table, content, hash]]) =>
      `SELECT '${part}' AS part, id, session_id, ${hash} AS hash, (${content} ->> 'size')::bigint AS size
       FROM ${table} WHERE ${hash} IS NOT NULL`,
  )
  .join(' UNION ALL ')}) AS holdings`;
const OF_PROVIDER = 'session_id IN (SELECT id FROM sessions WHERE provider_id = $1)';

export interface Holding {
  part: keyof typeof PARTS;
  /** Of the object, or of the source. */
  id: number;
  sessionId: number;
}

/** The rows whose bytes a new file takes the place of. */
export interface Replaced {
  objectId?: number | null;
  sourceId?: number | null;
}

export class HoldingRepository {
  constructor(private readonly db: EntityManager) {}

  of(hash: string): Promise<Holding[]> {
    return this.db.query(`SELECT part, id, session_id AS "sessionId" FROM ${HOLDINGS} WHERE hash = $1 ORDER BY id`, [
      hash,
    ]);
  }

  /** Has an announcement channel's bundle written again, if it has these bytes. */
  async rewriteBundle(hash: string, serviceId: number): Promise<void> {
    await this.db.query(
      "INSERT INTO announcement_changes (service_id) SELECT $2 FROM sach WHERE $1 IN (content ->> 'hash', encoded ->> 'hash')",
      [hash, serviceId],
    );
  }

  async unreferenced(hashes: string[]): Promise<string[]> {
    const isHeld = Object.values(PARTS).map(
      ([table, , hash]) => `EXISTS (SELECT FROM ${table} WHERE ${hash} = spooled.hash)`,
    );
    const rows = await this.db.query<{ hash: string }[]>(
      `SELECT hash FROM unnest($1::text[]) AS spooled (hash) WHERE NOT ${isHeld.join(' AND NOT ')}
         AND NOT EXISTS (SELECT FROM aired_objects AS aired WHERE aired.hash = spooled.hash)
         AND NOT EXISTS (SELECT FROM sach WHERE hash IN (content ->> 'hash', encoded ->> 'hash'))`,
      [hashes],
    );
    return rows.map(({ hash }) => hash);
  }

  /** Of the provider's files, with their gzip copies and conversions. */
  async storedBytes(providerId: number, but: Replaced = {}): Promise<number> {
    const [{ bytes }] = await this.db.query<{ bytes: number }[]>(
      `SELECT coalesce(sum(size), 0)::bigint AS bytes FROM ${HOLDINGS}
       WHERE ${OF_PROVIDER} AND id <> CASE part WHEN 'source' THEN $3::bigint ELSE $2::bigint END`,
      [providerId, but.objectId ?? 0, but.sourceId ?? 0],
    );
    return bytes;
  }

  /**
   * Keeps the provider's old versions that were on air last, as far as `roomBytes` allows, and says whether any had to
   * go. Repair of those ends with the commit. One that no receiver can ask for goes first.
   */
  async giveUpOldVersions(providerId: number, roomBytes: number, nowMs: number): Promise<boolean> {
    const given = await this.db.query<unknown[]>(
      `WITH old AS (
         SELECT hash, max(size) AS size, max(turn) AS turn, max(since) AS since FROM (
           SELECT hash, (oti ->> 'transferLength')::bigint AS size, CASE WHEN until_ms > $3 THEN turn END AS turn, NULL AS since
           FROM aired_objects WHERE ${OF_PROVIDER}
           UNION ALL SELECT hash, size, NULL, since FROM former_objects WHERE provider_id = $1 AND NOT given_up
           UNION ALL SELECT hash, NULL, NULL, NULL FROM ${HOLDINGS} WHERE ${OF_PROVIDER}) AS held
         -- Bytes that a row still has come with no size.
         GROUP BY hash HAVING every(size IS NOT NULL)),
       excess AS (
         SELECT hash, size FROM (
           SELECT hash, size, sum(size) OVER (ORDER BY turn DESC NULLS LAST, since DESC NULLS LAST, hash) AS total FROM old
         ) AS ranked WHERE total > $2),
       unaired AS (DELETE FROM aired_objects WHERE ${OF_PROVIDER} AND hash IN (SELECT hash FROM excess)),
       forgotten AS (DELETE FROM former_objects WHERE provider_id = $1 AND hash IN (SELECT hash FROM excess)),
       given AS (INSERT INTO former_objects SELECT $1, hash, size, true FROM excess RETURNING hash)
       SELECT hash FROM given LIMIT 1`,
      [providerId, roomBytes, nowMs],
    );
    return given.length > 0;
  }

  async takeGivenUp(): Promise<string[]> {
    const rows = await this.db.query<{ hash: string }[]>(
      'WITH taken AS (DELETE FROM former_objects WHERE given_up RETURNING hash) SELECT DISTINCT hash FROM taken',
    );
    return rows.map(({ hash }) => hash);
  }

  async forgetFormer(ageMs: number): Promise<void> {
    await this.db.query(
      `DELETE FROM former_objects WHERE ctid IN (SELECT ctid FROM former_objects
         WHERE NOT given_up AND since < now() - $1 * interval '1 ms' FOR UPDATE SKIP LOCKED)`,
      [ageMs],
    );
  }

  async closeRepairWindows(nowMs: number): Promise<void> {
    await this.db.query(
      'DELETE FROM aired_objects WHERE ctid IN (SELECT ctid FROM aired_objects WHERE until_ms < $1 FOR UPDATE SKIP LOCKED)',
      [nowMs],
    );
  }

  /** Forgets the FDT instances that describe nothing left to repair. A new one is noted a moment before its object is. */
  async forgetSpentInstances(): Promise<void> {
    await this.db.query(
      `DELETE FROM aired_fdts WHERE ctid IN (SELECT ctid FROM aired_fdts AS fdt
         WHERE since NOT BETWEEN now() - interval '20 s' AND clock_timestamp() AND NOT EXISTS (
           SELECT FROM jsonb_array_elements(tois) AS listed JOIN aired_objects AS aired ON aired.toi = listed::int
           WHERE aired.session_id = fdt.session_id)
         FOR UPDATE SKIP LOCKED)`,
    );
  }

  /** The sessions that ended before that time, and still hold bytes. */
  async endedHolders(beforeMs: number): Promise<number[]> {
    const holds = (table: string): string =>
      `EXISTS (SELECT FROM ${table} WHERE session_id = sessions.id AND content IS NOT NULL)`;
    const rows = await this.db.query<{ id: number }[]>(
      `SELECT id FROM sessions WHERE state = 'Session Terminated' AND state_since_ms < $1
         AND (${holds('delivery_objects')} OR ${holds('sources')})`,
      [beforeMs],
    );
    return rows.map(({ id }) => id);
  }
}
