// The senders' record of what has gone on air, and of how long it can be repaired.
import type { ObjectDescription, Oti } from '@bmsc/flute';
import type { EntityManager } from 'typeorm';

/** `hash` names its bytes in the spool. */
export type Airing = ObjectDescription & { hash: string; oti: Oti; untilMs: number };

export interface RepairWindow {
  sessionId: number;
  toi: number;
  untilMs: number;
}

const WINDOWS = 'jsonb_to_recordset($1) AS given ("sessionId" int, toi int, "untilMs" bigint)';

export class AiringRepository {
  constructor(private readonly db: EntityManager) {}

  /** No two may have the same TOI. */
  async record(sessionId: number, airings: Airing[]): Promise<void> {
    if (airings.length === 0) return;
    await this.db.query(
      `INSERT INTO aired_objects (session_id, toi, location, content_type, content_encoding, hash, md5, etag, oti, until_ms)
       SELECT $1, * FROM jsonb_to_recordset($2) AS started (toi int, "contentLocation" text, "contentType" text,
         "contentEncoding" text, hash text, "contentMd5" text, etag text, oti jsonb, "untilMs" bigint)
       ON CONFLICT (session_id, toi) DO UPDATE SET turn = DEFAULT,
         (location, content_type, content_encoding, hash, md5, etag, oti, until_ms) = (excluded.location,
           excluded.content_type, excluded.content_encoding, excluded.hash, excluded.md5, excluded.etag, excluded.oti,
           excluded.until_ms)`,
      [sessionId, JSON.stringify(airings)],
    );
  }

  async setWindows(windows: RepairWindow[]): Promise<void> {
    if (windows.length === 0) return;
    await this.db.query(
      `UPDATE aired_objects SET until_ms = "untilMs" FROM ${WINDOWS}
       WHERE session_id = "sessionId" AND aired_objects.toi = given.toi`,
      [JSON.stringify(windows)],
    );
  }

  /** For many sessions at once, so it passes over the rows that another transaction holds. */
  async renewWindows(windows: RepairWindow[]): Promise<void> {
    if (windows.length === 0) return;
    await this.db.query(
      `UPDATE aired_objects SET until_ms = free."untilMs" FROM (
         SELECT given.* FROM aired_objects JOIN ${WINDOWS} ON session_id = "sessionId" AND aired_objects.toi = given.toi
         FOR NO KEY UPDATE OF aired_objects SKIP LOCKED) AS free
       WHERE session_id = free."sessionId" AND aired_objects.toi = free.toi`,
      [JSON.stringify(windows)],
    );
  }
}
