// Finds what receivers ask to have repaired, among the objects that have been on air.
import type { Caching } from '@bmsc/model';
import type { EntityManager } from 'typeorm';
import { ObjectRow, type AiredObjectRow } from '../entities';
import { fdtSlotOf } from './airings';

/** With what its session's settings say of answers. */
export type RepairableObject = AiredObjectRow & {
  caching: Caching | null;
  isMbs: boolean;
  broadcastAfter: number | null;
};

const COLUMNS = `session_id AS "sessionId", toi, location, content_type AS "contentType", content_encoding AS "contentEncoding",
  hash, md5, etag, groups, toi_fingerprint AS "toiFingerprint", oti, turn, until_ms AS "untilMs",
  config -> 'caching' AS caching, config ? 'mbs' AS "isMbs", config #> '{repair,broadcastAfter}' AS "broadcastAfter"`;

/** Without `sessionId`, it is about all sessions of the service. */
export interface ServiceScope {
  serviceUris: string[];
  sessionId?: number;
}

const SESSIONS_IN_SCOPE = `SELECT sessions.id FROM sessions JOIN services ON services.id = service_id
  WHERE uri = ANY($1) AND sessions.id = coalesce($2::bigint, sessions.id)`;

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
      `SELECT DISTINCT ON (place, session_id) ${COLUMNS}
       FROM unnest($1::text[]) WITH ORDINALITY AS spelling (name, place)
         JOIN aired_objects ON md5(location) = md5(name) AND location = name JOIN sessions ON id = session_id
       WHERE until_ms > $2 AND session_id = coalesce($3::bigint, session_id) AND md5 = coalesce($4, md5)
         AND toi = coalesce($5::bigint, toi) AND ($6::text[] IS NULL OR md5 = ANY($6) OR btrim(etag, '"') = ANY($6))
       ORDER BY place, session_id, turn DESC LIMIT $7`,
      [locations, nowMs, sessionId, md5, toi, tags, limit],
    );
  }

  async hasSessions({ serviceUris, sessionId }: ServiceScope): Promise<boolean> {
    return (await this.db.query<unknown[]>(`${SESSIONS_IN_SCOPE} LIMIT 1`, [serviceUris, sessionId])).length > 0;
  }

  /** Each session counts its own instances. Of several that have the id, it is the one that sent its objects last. */
  ofInstance({ serviceUris, sessionId }: ServiceScope, instanceId: number, nowMs: number): Promise<RepairableObject[]> {
    return this.db.query(
      `WITH described AS (
         SELECT ${COLUMNS} FROM (SELECT session_id, jsonb_array_elements(tois)::int AS toi FROM aired_fdts
             WHERE session_id IN (${SESSIONS_IN_SCOPE}) AND slot = $3 AND instance_id = $4::bigint) AS listed
           JOIN aired_objects USING (session_id, toi) JOIN sessions ON id = session_id WHERE until_ms > $5)
       SELECT * FROM described WHERE "sessionId" = (SELECT "sessionId" FROM described ORDER BY turn DESC LIMIT 1) ORDER BY toi`,
      [serviceUris, sessionId, fdtSlotOf(instanceId), instanceId, nowMs],
    );
  }

  /** The latest version of each. */
  ofGroup({ serviceUris, sessionId }: ServiceScope, group: string, nowMs: number): Promise<RepairableObject[]> {
    return this.db.query(
      `SELECT DISTINCT ON (location) ${COLUMNS} FROM aired_objects JOIN sessions ON id = session_id
       WHERE session_id IN (${SESSIONS_IN_SCOPE}) AND groups ? $3 AND until_ms > $4 ORDER BY location, turn DESC`,
      [serviceUris, sessionId, group, nowMs],
    );
  }

  /** The delivery object that was sent so, unless it has gone or has been numbered anew. */
  deliveryOf({ sessionId, toi, location }: AiredObjectRow): Promise<ObjectRow | null> {
    return this.db.findOneBy(ObjectRow, { sessionId, toi, location });
  }

  /** As it is announced. */
  async sdpOf(sessionId: number): Promise<string | undefined> {
    const rows = await this.db.query<{ sdp: string }[]>(
      `SELECT told ->> 'sdp' AS sdp FROM sessions JOIN announcements USING (service_id),
         jsonb_array_elements(announcements.sessions) AS told
       WHERE id = $1::bigint AND (told -> 'id')::bigint = id AND told #> '{procedures,broadcastRepairSdpUri}' IS NOT NULL`,
      [sessionId],
    );
    return rows.at(0)?.sdp;
  }
}
