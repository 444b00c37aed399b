// When a pulled file is asked for again: after a failure, or to keep it updated (TS 26.348 table 5.4-5).
import type { EntityManager } from 'typeorm';
import { backOffMs } from '../jobs/work-loop';
import type { ObjectRow, SessionRow } from '../store/entities';

const MANIFEST_CHECK_SECONDS = 10;
/** Between the requests for the source of an overdue session. */
export const OVERDUE_RETRY_MS = 1000;
const MAX_BACK_OFF_MS = 60_000;

/** Its start has come, and it still waits for its manifest, entry point or SDP (TS 29.116 6.2.3, 6.3.3 and 6.4). */
export function isOverdue(
  { awaitsSource, startMs }: Pick<SessionRow, 'awaitsSource' | 'startMs'>,
  nowMs: number,
): boolean {
  return awaitsSource && startMs <= nowMs;
}

/** The whole of the latest second still counts. */
export function latestFetchMs({ entry }: ObjectRow): number {
  return ((entry?.latestFetchSeconds ?? Infinity) + 1) * 1000;
}

/** A Datacasting file is checked as often as it is expected to change, unless its provider says otherwise. */
export function checkSecondsOf(entry: ObjectRow['entry'] | undefined): number | undefined {
  return entry?.checkIntervalSeconds ?? entry?.updateIntervalSeconds;
}

export function nextCheckMs(file: ObjectRow, nowMs: number): number | null {
  const seconds = checkSecondsOf(file.entry) ?? (file.kind === 'manifest' ? MANIFEST_CHECK_SECONDS : 0);
  const dueMs = seconds ? nowMs + Math.round(seconds * 1000) : Infinity;
  return dueMs < latestFetchMs(file) ? dueMs : null;
}

/** `failures` counts the one just seen. */
export function retryMs(file: ObjectRow, failures: number, nowMs: number): number | null {
  const dueMs = Math.min(nowMs + backOffMs(failures, MAX_BACK_OFF_MS), nextCheckMs(file, nowMs) ?? Infinity);
  // One last try is made at the latest fetch time itself.
  const lastMs = latestFetchMs(file) - 1000;
  if (dueMs <= lastMs) return dueMs;
  return nowMs < lastMs ? lastMs : null;
}

/** Work that is further ahead than any pause or interval was planned before the clock was set back. It is due now. */
export async function rewindWork(db: EntityManager, nowMs: number, claimMs: number): Promise<void> {
  await db.query(
    `WITH planned AS (SELECT id, work_due_ms AS due_ms, coalesce(1000 * (entry ->> 'earliestFetchSeconds')::numeric, 0) AS earliest_ms
       FROM delivery_objects WHERE work_due_ms > $1::bigint + $2
         AND work_due_ms > $1::bigint + $2 + CASE WHEN claim IS NULL AND failures = 0 AND (status <> 'fetched' OR kind = 'manifest')
           THEN coalesce(1000 * coalesce(entry ->> 'checkIntervalSeconds', entry ->> 'updateIntervalSeconds')::numeric, 0) ELSE 0 END
       FOR NO KEY UPDATE SKIP LOCKED)
     UPDATE delivery_objects SET work_due_ms = $1::bigint + CASE WHEN claim IS NULL THEN 0 ELSE $3 END, awaited_until_ms = NULL
     FROM planned WHERE delivery_objects.id = planned.id AND due_ms > earliest_ms`,
    [nowMs, MAX_BACK_OFF_MS + claimMs, claimMs],
  );
}
