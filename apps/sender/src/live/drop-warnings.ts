// Tells the provider why segments are being dropped (TS 26.348 table 5.5-1).
import type { BearerRow, Change, MediaSession } from '@bmsc/platform';
import { mbsOf, type EventName } from '@bmsc/provisioning';

const WARN_EVERY_MS = 30_000;
const RATE_WINDOW_MS = 10_000;

/** `airMs` is how long the longest of them would have taken on air. */
export async function warnOfDrops(
  change: Change,
  session: MediaSession,
  bearer: BearerRow,
  airMs: number,
): Promise<void> {
  const { db, nowMs } = change;
  const [{ bytes, firstMs, told }] = await db.query<{ bytes: number; firstMs: number | null; told: EventName[] }[]>(
    `SELECT coalesce(sum((content ->> 'size')::bigint), 0)::bigint AS bytes, min(modified_ms) AS "firstMs",
       ARRAY(SELECT name FROM notifications WHERE service_id = $3 AND session_id = $1 AND date_ms > $4
               AND (name <> 'session-badly-configured' OR keys -> 'fields' ? 'payloadRate')) AS told
     FROM delivery_objects WHERE session_id = $1 AND modified_ms > $2 AND media @> '{"role": "segment", "aired": true}'`,
    [session.id, nowMs - RATE_WINDOW_MS, session.serviceId, nowMs - WARN_EVERY_MS],
  );
  const incomingKbps = Math.round((bytes * 8) / Math.max(1000, nowMs - (firstMs ?? 0)));
  const offsetMs = mbsOf(session.config)?.distributionOffsetMs;
  const maxDelayMs = offsetMs ?? session.config.maxDelayMs ?? Infinity;
  const bound = offsetMs === undefined ? 'maxDelay' : 'mbs.distributionOffset';
  if (incomingKbps > bearer.payloadKbps && !told.includes('incoming-bitrate-exceed-session-capacity')) {
    change.notify(session, 'incoming-bitrate-exceed-session-capacity', { incomingKbps });
  }
  if (airMs > maxDelayMs && !told.includes('session-badly-configured')) {
    const reason = `A segment takes ${Math.ceil(airMs)} ms at ${bearer.payloadKbps} kbit/s, and may take ${maxDelayMs} ms. Raise the bitrate or the delay.`;
    change.notify(session, 'session-badly-configured', {
      fields: [bound, 'payloadRate'],
      reason,
    });
  }
}
