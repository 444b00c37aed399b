// A session's start and stop: their defaults, and what may still change of them.
import { refuse } from '../types/refusal';
import type { SessionChange, SessionConfig } from '../types/session';
import { recurrenceEnd } from './schedule';
import type { CurrentSession } from './type-rules';

const HOUR_SECONDS = 3600;

function normalizeStart(
  { startSeconds }: SessionChange,
  current: CurrentSession | undefined,
  nowSeconds: number,
): number {
  const before = current?.config.startSeconds;
  const start = (startSeconds === undefined ? before : startSeconds) ?? nowSeconds + HOUR_SECONDS;
  if (current?.hasBeenOnAir && start !== before) {
    throw refuse('start', `cannot change once the session has been active; it started at ${before}`, 409);
  }
  return start;
}

/** For a change that names no stop. The default of table 5.2.2.1-1 of TS 29.116 follows the start. */
function impliedStop(
  { config }: SessionChange,
  startSeconds: number,
  before: SessionConfig | undefined,
  nowSeconds: number,
): number | null {
  const isDefault = !before || before.stopIsDefault;
  const followedRecurrence = before?.recurrence && before.stopSeconds === recurrenceEnd(before);
  if (config.recurrence && (isDefault || followedRecurrence)) return recurrenceEnd({ ...config, startSeconds });
  if (before && (!isDefault || startSeconds === before.startSeconds)) return before.stopSeconds;
  return (startSeconds + HOUR_SECONDS > nowSeconds ? startSeconds : nowSeconds) + HOUR_SECONDS;
}

function normalizeStop(
  change: SessionChange,
  startSeconds: number,
  current: CurrentSession | undefined,
  nowSeconds: number,
): number | null {
  const before = current?.config;
  const stop =
    change.stopSeconds === undefined ? impliedStop(change, startSeconds, before, nowSeconds) : change.stopSeconds;
  if (stop === null) return null;
  const hasBegun = before?.startSeconds === startSeconds && (current?.hasBeenOnAir || startSeconds <= nowSeconds);
  // The record keeps the time at which the session really ended.
  if (hasBegun && stop <= nowSeconds) return Math.min(nowSeconds, before.stopSeconds ?? Infinity);
  if (stop <= startSeconds) throw refuse('stop', `must lie after the session's start, which is ${startSeconds}`);
  if (stop <= nowSeconds) throw refuse('stop', `lies in the past; the time now is ${nowSeconds}`);
  return stop;
}

export function normalizeTimes(
  change: SessionChange,
  current: CurrentSession | undefined,
  nowSeconds: number,
): Pick<SessionConfig, 'startSeconds' | 'stopSeconds' | 'stopIsDefault'> {
  const before = current?.config;
  const startSeconds = normalizeStart(change, current, nowSeconds);
  const stopSeconds = normalizeStop(change, startSeconds, current, nowSeconds);
  const { announceSeconds = 0 } = change.config;
  if (announceSeconds !== before?.announceSeconds && announceSeconds > Math.max(startSeconds, nowSeconds)) {
    throw refuse('announceTime', `must not lie after the session's start, which is ${startSeconds}`);
  }
  return {
    startSeconds,
    stopSeconds,
    stopIsDefault: change.stopSeconds === undefined && (!before || before.stopIsDefault),
  };
}
