// Gives a session's occurrences their indexes in the schedule of its service (TS 26.346 11.2A, TS 26.517 5.2.7).
import type { Period, ReceivedSchedule } from './fragments/schedule';

export const MAX_OCCURRENCES = 10_000;
/** An index has 32 bits. The runs take less than half of them. */
const INDEX_RUNS = 200_000;

export type Occurrences = Pick<ReceivedSchedule, 'sessions' | 'overrides'>;

export interface TimedSession extends Period {
  cancelled?: boolean;
  /** They count from 0. Absent: it has one, from its start to its stop. */
  occurrences?: Occurrences;
}

/** The first of the indexes that a session has for its occurrences. */
export const indexRunOf = (sessionId: number): number => (sessionId % INDEX_RUNS) * MAX_OCCURRENCES;

/** A session that is cancelled as a whole becomes one occurrence, so that one override cancels it. */
export function indexedOccurrences(session: TimedSession, index: number): Occurrences {
  const { startSeconds, stopSeconds, cancelled, occurrences } = session;
  if (cancelled || !occurrences) {
    return { sessions: [{ index, startSeconds, stopSeconds }], overrides: cancelled ? [{ index, cancelled }] : [] };
  }
  return {
    sessions: occurrences.sessions.map((planned) => ({ ...planned, index })),
    overrides: occurrences.overrides.map((override) => ({ ...override, index: index + override.index })),
  };
}
