// Finds what receivers ask to have repaired, among the objects that have been on air.
import type { Caching } from '@bmsc/model';
import type { EntityManager } from 'typeorm';
import type { AiredObjectRow } from '../entities';

export type RepairableObject = AiredObjectRow & { caching: Caching | null };

/** An object has one of the locations, and matches all else that is given. */
export interface RepairSearch {
  locations: string[];
  sessionId?: number;
  md5?: string;
  toi?: number;
  /** Its MD5 or its entity tag, without quotes, is one of these. */
  tags?: string[];
}

export class RepairRepository {
  constructor(private readonly db: EntityManager) {}

  /** For each location in turn, the latest match of each session whose repair window is open. */
  latestMatches(search: RepairSearch, nowMs: number, limit: number): Promise<RepairableObject[]> {
    const { locations, sessionId, md5, toi, tags } = search;
    return this.db.query(
      `SELECT DISTINCT ON (place, session_id) session_id AS "sessionId", toi, location, content_type AS "contentType",
         content_encoding AS "contentEncoding", hash, md5, etag, oti, turn, until_ms AS "untilMs",
         (SELECT config -> 'caching' FROM sessions WHERE id = session_id) AS caching
       FROM unnest($1::text[]) WITH ORDINALITY AS spelling (name, place)
         JOIN aired_objects ON md5(location) = md5(name) AND location = name
       WHERE until_ms > $2 AND session_id = coalesce($3::bigint, session_id) AND md5 = coalesce($4, md5)
         AND toi = coalesce($5::bigint, toi) AND ($6::text[] IS NULL OR md5 = ANY($6) OR btrim(etag, '"') = ANY($6))
       ORDER BY place, session_id, turn DESC LIMIT $7`,
      [locations, nowMs, sessionId, md5, toi, tags, limit],
    );
  }
}
