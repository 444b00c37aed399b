// The senders' record of what has gone on air, and of how long it can be repaired.
import type { ObjectDescription, Oti } from '@bmsc/flute';
import type { EntityManager } from 'typeorm';

/** `hash` names its bytes in the spool. */
export type Airing = ObjectDescription & { hash: string; oti: Oti; untilMs: number; toiFingerprint: string | null };

/** An FDT instance that has been on air, and the objects that it describes. */
export interface AiredFdt {
  instanceId: number;
  tois: number[];
}

/** A session remembers so many instances, each taking the place of an earlier one. They are far fewer than its TOIs. */
const FDT_SLOTS = 16_384;
export const fdtSlotOf = (instanceId: number): number => instanceId % FDT_SLOTS;

export interface RepairWindow {
  sessionId: number;
  toi: number;
  untilMs: number;
}

const WINDOWS = 'jsonb_to_recordset($1) AS given ("sessionId" int, toi int, "untilMs" bigint)';

export class AiringRepository {
  constructor(private readonly db: EntityManager) {}

  /** No two airings may have the same TOI. */
  async record(sessionId: number, airings: Airing[], fdts: AiredFdt[]): Promise<void> {
    if (airings.length + fdts.length === 0) return;
    const bySlot = new Map(fdts.map((fdt) => [fdtSlotOf(fdt.instanceId), fdt]));
    await this.db.query(
      `WITH instances AS (
         INSERT INTO aired_fdts SELECT $1, * FROM jsonb_to_recordset($3) AS issued (slot int, "instanceId" int, tois jsonb)
         ON CONFLICT (session_id, slot) DO UPDATE SET instance_id = excluded.instance_id, tois = excluded.tois, since = DEFAULT)
       INSERT INTO aired_objects (session_id, toi, location, content_type, content_encoding, hash, md5, etag, oti, until_ms,
         groups, toi_fingerprint)
       SELECT $1, * FROM jsonb_to_recordset($2) AS started (toi int, "contentLocation" text, "contentType" text,
         "contentEncoding" text, hash text, "contentMd5" text, etag text, oti jsonb, "untilMs" bigint, groups jsonb,
         "toiFingerprint" text)
       ON CONFLICT (session_id, toi) DO UPDATE SET turn = DEFAULT,
         (location, content_type, content_encoding, hash, md5, etag, oti, until_ms, groups, toi_fingerprint) = (
           excluded.location, excluded.content_type, excluded.content_encoding, excluded.hash, excluded.md5, excluded.etag,
           excluded.oti, excluded.until_ms, excluded.groups, excluded.toi_fingerprint)`,
      [sessionId, JSON.stringify(airings), JSON.stringify([...bySlot].map(([slot, fdt]) => ({ slot, ...fdt })))],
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
