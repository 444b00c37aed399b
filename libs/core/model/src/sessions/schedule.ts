// When a session sends: its start and stop, narrowed by its recurrence and its overrides.
import { activePeriod, MAX_OCCURRENCES, nthOccurrence, type Occurrences } from '@bmsc/announcement';
import { refuse } from '../types/refusal';
import type { SessionConfig } from '../types/session';

const SHORTEST_STEP_DAYS = { daily: 1, weekly: 7, monthly: 28 };

type Timed = Pick<SessionConfig, 'startSeconds' | 'stopSeconds' | 'recurrence' | 'overrides'>;

/** Whether it may be silent at times between its start and its stop. */
export const hasOccurrences = ({ recurrence, overrides = [] }: Timed): boolean => !!recurrence || overrides.length > 0;

/** The session's occurrences, counted from 0. Only those that end by its stop are held. */
export function scheduleOf({ startSeconds, stopSeconds, recurrence, overrides = [] }: Timed): Occurrences {
  const firstStop = recurrence ? startSeconds + recurrence.durationSeconds : stopSeconds;
  const first = { index: 0, startSeconds, stopSeconds: firstStop };
  const untilSeconds = stopSeconds === null ? undefined : stopSeconds - (recurrence?.durationSeconds ?? 0);
  const isLong = (untilSeconds ?? Infinity) - startSeconds >= MAX_OCCURRENCES * 86_400;
  const times = recurrence?.times ?? (isLong ? MAX_OCCURRENCES : undefined);
  return {
    sessions: [{ ...first, recurrence: recurrence && { pattern: recurrence.pattern, times, untilSeconds } }],
    overrides: overrides.map(({ occurrence, cancelled, startSeconds: start, stopSeconds: stop }) => ({
      index: occurrence,
      cancelled,
      period: cancelled || start === undefined ? undefined : { startSeconds: start, stopSeconds: stop ?? null },
    })),
  };
}

/** The occurrence that is running or comes next. After the last, both its ends are Infinity. */
export function airTime(config: Timed, nowMs: number): { startMs: number; stopMs: number } {
  const period = activePeriod({ ...scheduleOf(config), files: [] }, nowMs / 1000);
  return { startMs: (period?.startSeconds ?? Infinity) * 1000, stopMs: (period?.stopSeconds ?? Infinity) * 1000 };
}

/** The session's start, or that of the occurrence which is running at that time or comes next. */
export function nextStartMs({ config, startMs }: { config: Timed; startMs: number }, atMs: number): number {
  return hasOccurrences(config) ? airTime(config, atMs).startMs : startMs;
}

/** The stop of a recurring session that was given none: the end of its last occurrence, if it has one. */
export function recurrenceEnd(config: Omit<Timed, 'stopSeconds'>): number | null {
  const { sessions, overrides } = scheduleOf({ ...config, stopSeconds: null });
  const times = config.recurrence?.times;
  if (times === undefined) return null;
  const periods = [nthOccurrence(sessions[0], times - 1), ...overrides.map(({ period }) => period)];
  return Math.max(...periods.map((period) => period?.stopSeconds ?? 0));
}

export function checkSchedule(config: Timed): void {
  const { startSeconds: sessionStart, stopSeconds: sessionStop, recurrence, overrides = [] } = config;
  if (recurrence) {
    const longest = SHORTEST_STEP_DAYS[recurrence.pattern] * 86_400;
    if (recurrence.durationSeconds > longest) {
      throw refuse('recurrence.duration', `must be at most ${longest} s, or the occurrences overlap`);
    }
    if (sessionStart + recurrence.durationSeconds > (sessionStop ?? Infinity)) {
      throw refuse('recurrence.duration', `runs past the session's stop, which is ${sessionStop}`);
    }
  }
  const [session] = scheduleOf(config).sessions;
  overrides.forEach(({ occurrence, cancelled, startSeconds: start, stopSeconds: stop }, index) => {
    const fault = (reason: string, ...member: string[]): Error => refuse(['overrides', index, ...member], reason);
    if (!nthOccurrence(session, occurrence)) {
      throw fault(`the schedule has no occurrence ${occurrence}; they count from 0`, 'occurrence');
    }
    if (overrides.findIndex((other) => other.occurrence === occurrence) < index) {
      throw fault(`overrides occurrence ${occurrence} a second time`);
    }
    if (cancelled) return;
    if (start === undefined || stop === undefined) throw fault('must be cancelled, or have a start and a stop');
    if (stop <= start) throw fault(`must lie after its start, which is ${start}`, 'stop');
    if (start < sessionStart || stop > (sessionStop ?? Infinity)) {
      throw fault(`must lie between the session's start (${sessionStart}) and its stop (${sessionStop})`);
    }
  });
}
