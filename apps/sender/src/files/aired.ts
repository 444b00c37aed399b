// Notes what has gone on air, so that the unicast role can repair exactly that, and for how long.
import type { ObjectDescription, Oti } from '@bmsc/flute';
import { repairOf, type Change, type Environment, type SessionRow } from '@bmsc/platform';

/** An object that is still being sent has its window renewed at each pass, and passes are closer than this. */
const ON_AIR_MS = 15_000;

/** A transmission's object, and its name in the spool. */
export interface SpooledObject {
  object: ObjectDescription;
  hash: string;
}

export type AiringEvent = SpooledObject & ({ type: 'started'; oti: Oti } | { type: 'sent' | 'failed' });

/** `events` are those since the last call, in order. `onAir` have started and not ended. */
export async function recordAirings(
  { db, nowMs }: Change,
  environment: Environment,
  session: SessionRow,
  events: AiringEvent[],
  onAir: SpooledObject[],
): Promise<void> {
  const { enabled, windowSeconds } = repairOf(session, environment);
  if (!enabled) return;
  const untilMs = nowMs + windowSeconds * 1000;
  const running = new Set(onAir.map(({ object }) => object.toi));
  const started = new Map<number, object>();
  for (const event of events) {
    if (event.type !== 'started') continue;
    started.set(event.object.toi, { ...event.object, hash: event.hash, oti: event.oti });
  }
  if (started.size > 0) {
    await db.query(
      `INSERT INTO aired_objects (session_id, toi, location, content_type, content_encoding, hash, md5, etag, oti, until_ms)
       SELECT $1, *, $3 FROM jsonb_to_recordset($2) AS started (toi int, "contentLocation" text, "contentType" text,
         "contentEncoding" text, hash text, "contentMd5" text, etag text, oti jsonb)
       ON CONFLICT (session_id, toi) DO UPDATE SET turn = DEFAULT,
         (location, content_type, content_encoding, hash, md5, etag, oti, until_ms) = (excluded.location,
           excluded.content_type, excluded.content_encoding, excluded.hash, excluded.md5, excluded.etag, excluded.oti, $3)`,
      [session.id, JSON.stringify([...started.values()]), untilMs],
    );
  }
  const endedLater = events.map(({ object }) => object.toi).filter((toi) => !started.has(toi));
  if (running.size + endedLater.length === 0) return;
  await db.query(
    `UPDATE aired_objects SET until_ms = $2::bigint + CASE WHEN toi = ANY($3) THEN ${ON_AIR_MS} ELSE 0 END
     WHERE session_id = $1 AND toi = ANY($3::int[] || $4::int[])`,
    [session.id, untilMs, [...running], endedLater],
  );
}
