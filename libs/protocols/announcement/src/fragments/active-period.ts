// Finds a service's current or next period in its schedule (TS 26.347 6.2.2.4).
import type { Period, ReceivedSchedule, RecurringSession, ScheduleOverride } from './schedule';

const DAY_SECONDS = 86_400;
const LONGEST_STEP_DAYS = { daily: 1, weekly: 7, monthly: 31 };

type Pattern = NonNullable<RecurringSession['recurrence']>['pattern'];

const longestStepSeconds = (pattern: Pattern): number =>
  typeof pattern === 'number' ? pattern : LONGEST_STEP_DAYS[pattern] * DAY_SECONDS;

/** The earliest period whose stop lies ahead, with recurrences, moves and cancellations applied. */
export function activePeriod(schedule: ReceivedSchedule, nowSeconds: number): Period | undefined {
  const overrides = new Map(schedule.overrides.map((override) => [override.index, override]));
  const moved = schedule.overrides.flatMap(({ cancelled, period }) => (cancelled ? [] : (period ?? [])));
  const planned = schedule.sessions.flatMap((session) => nextOccurrence(session, overrides, nowSeconds) ?? []);
  return [...moved.filter((period) => endsAfter(period, nowSeconds)), ...planned]
    .sort((a, b) => a.startSeconds - b.startSeconds)
    .at(0);
}

/** A session's index is that of its first occurrence, and each later one counts one up. */
function nextOccurrence(
  session: RecurringSession,
  overrides: Map<number, ScheduleOverride>,
  nowSeconds: number,
): Period | undefined {
  const { index, recurrence, stopSeconds } = session;
  const elapsedSeconds = nowSeconds - (stopSeconds ?? Infinity);
  for (let n = Math.max(0, Math.floor(elapsedSeconds / longestStepSeconds(recurrence?.pattern ?? 'daily'))); ; n++) {
    const period = nthOccurrence(session, n);
    if (!period) return undefined;
    const override = index === undefined ? undefined : overrides.get(index + n);
    if (!override?.cancelled && !override?.period && endsAfter(period, nowSeconds)) return period;
  }
}

/** As planned, before any override. `n` counts from 0. */
export function nthOccurrence(
  { startSeconds, stopSeconds, recurrence }: RecurringSession,
  n: number,
): Period | undefined {
  const { pattern = 'daily', times = Infinity, untilSeconds = Infinity } = recurrence ?? { times: 1 };
  const shift = pattern === 'monthly' ? monthsInSeconds(startSeconds, n) : n * longestStepSeconds(pattern);
  if (n >= times || startSeconds + shift > untilSeconds) return undefined;
  return { startSeconds: startSeconds + shift, stopSeconds: stopSeconds === null ? null : stopSeconds + shift };
}

/** A day that the later month lacks becomes its last. */
function monthsInSeconds(startSeconds: number, months: number): number {
  const date = new Date(startSeconds * 1000);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.getTime() / 1000 - startSeconds;
}

export function endsAfter({ stopSeconds }: Period, nowSeconds: number): boolean {
  return stopSeconds === null || stopSeconds > nowSeconds;
}
