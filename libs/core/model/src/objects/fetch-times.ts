// When a pulled file is asked for again: after a failure, or to keep it updated (TS 26.348 table 5.4-5).
import type { FileEntry } from '../types/listed-file';

/** The longest pause before a fetch or a preparation is tried again. */
export const MAX_BACK_OFF_MS = 60_000;

type Times = Omit<FileEntry, 'url'> | null;

/** 1, 2, 4... seconds after so many failures, up to `maxMs`. */
export function backOffMs(failures: number, maxMs: number): number {
  return Math.min(1000 * 2 ** (failures - 1), maxMs);
}

/** The whole of the latest second still counts. */
export function latestFetchMs(entry: Times): number {
  return ((entry?.latestFetchSeconds ?? Infinity) + 1) * 1000;
}

/** A Datacasting file is checked as often as it is expected to change, unless its provider says otherwise. */
export function checkSecondsOf(entry: Times): number | undefined {
  return entry?.checkIntervalSeconds ?? entry?.updateIntervalSeconds;
}

export function nextCheckMs(entry: Times, nowMs: number): number | null {
  const seconds = checkSecondsOf(entry);
  const dueMs = seconds ? nowMs + Math.round(seconds * 1000) : Infinity;
  return dueMs < latestFetchMs(entry) ? dueMs : null;
}

/** `failures` counts the one just seen. */
export function retryMs(entry: Times, failures: number, nowMs: number): number | null {
  const dueMs = Math.min(nowMs + backOffMs(failures, MAX_BACK_OFF_MS), nextCheckMs(entry, nowMs) ?? Infinity);
  // One last try is made at the latest fetch time itself.
  const lastMs = latestFetchMs(entry) - 1000;
  if (dueMs <= lastMs) return dueMs;
  return nowMs < lastMs ? lastMs : null;
}
