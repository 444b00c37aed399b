// A session's start and stop: their defaults, and what may still change of them.
import { recurrenceEnd } from '../mbs/schedule';
import { refuse } from '../model/refusal';
import type { SessionChange, SessionConfig } from '../model/session';
import type { CurrentSession } from './type-rules';

const HOUR_SECONDS = 3600;

function settleStart({ startSeconds }: SessionChange, current: CurrentSession | undefined, nowSeconds: number): number {
  const before = current?.config.startSeconds;
  const start = (startSeconds === undefined ? before : startSeconds) ?? nowSeconds + HOUR_SECONDS;
  if (current?.hasBeenOnAir && start !== before) {
    throw refuse('start', `cannot change once the session has been active; it started at ${before}`, 409);
  }
  return start;
}

/** For a change that names no stop. One that was the default follows a start that moves past it. */
function impliedStop(
  { config: { mbs } }: SessionChange,
  startSeconds: number,
  before: SessionConfig | undefined,
  nowSeconds: number,
): number | null {
  const wasDefault = !before || before.stopSeconds === before.startSeconds + HOUR_SECONDS;
  const followedRecurrence = before?.mbs?.recurrence && before.stopSeconds === recurrenceEnd(before);
  if (mbs?.recurrence && (wasDefault || followedRecurrence)) return recurrenceEnd({ startSeconds, mbs });
  if (before && !(wasDefault && (before.stopSeconds ?? Infinity) <= startSeconds)) return before.stopSeconds;
  return (startSeconds + HOUR_SECONDS > nowSeconds ? startSeconds : nowSeconds) + HOUR_SECONDS;
}

export function settleTimes(
  change: SessionChange,
  current: CurrentSession | undefined,
  nowSeconds: number,
): Pick<SessionConfig, 'startSeconds' | 'stopSeconds'> {
  const before = current?.config;
  const startSeconds = settleStart(change, current, nowSeconds);
  const stopSeconds =
    change.stopSeconds === undefined ? impliedStop(change, startSeconds, before, nowSeconds) : change.stopSeconds;
  const { announceSeconds = 0 } = change.config;
  if (announceSeconds !== before?.announceSeconds && announceSeconds > Math.max(startSeconds, nowSeconds)) {
    throw refuse('announceTime', `must not lie after the session's start, which is ${startSeconds}`);
  }
  if (stopSeconds === null) return { startSeconds, stopSeconds };
  // The record keeps the time at which the session really ended.
  if (before && stopSeconds <= nowSeconds && (current.hasBeenOnAir || startSeconds <= nowSeconds)) {
    return { startSeconds, stopSeconds: Math.min(nowSeconds, before.stopSeconds ?? Infinity) };
  }
  if (stopSeconds <= startSeconds) throw refuse('stop', `must lie after the session's start, which is ${startSeconds}`);
  if (stopSeconds <= nowSeconds) throw refuse('stop', `lies in the past; the time now is ${nowSeconds}`);
  return { startSeconds, stopSeconds };
}
