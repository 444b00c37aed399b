// The session state machine of TS 26.348 5.4.1, driven by the session's times.

export const SESSION_STATES = ['Session Idle', 'Session Announced', 'Session Active', 'Session Terminated'] as const;
export type SessionState = (typeof SESSION_STATES)[number];

export interface SessionTimes {
  startMs: number;
  stopMs: number | null;
  /** Absent: the session is announced as soon as it is complete. */
  announceMs?: number;
  /** It is announced at most: paused, pre-empted or waiting for its source. */
  held?: boolean;
}

export interface Advance {
  /** The states entered, in order. */
  entered: SessionState[];
  /** When time alone changes something next. */
  dueMs: number | null;
}

function stateAt(state: SessionState, times: SessionTimes, complete: boolean, nowMs: number): SessionState {
  if (state === 'Session Terminated' || (times.stopMs !== null && nowMs >= times.stopMs)) return 'Session Terminated';
  if (state === 'Session Active') return times.held ? 'Session Announced' : state;
  if (!complete) return 'Session Idle';
  if (nowMs >= times.startMs) return times.held ? 'Session Announced' : 'Session Active';
  return nowMs >= (times.announceMs ?? 0) ? 'Session Announced' : 'Session Idle';
}

export function advance(state: SessionState, times: SessionTimes, complete: boolean, nowMs: number): Advance {
  const next = stateAt(state, times, complete, nowMs);
  const entered = next === state ? [] : [next];
  if (state === 'Session Idle' && next === 'Session Active') entered.unshift('Session Announced');
  const moments = next === 'Session Active' ? [times.stopMs] : [times.announceMs, times.startMs, times.stopMs];
  const ahead = moments.filter((moment): moment is number => typeof moment === 'number' && moment > nowMs);
  return { entered, dueMs: next === 'Session Terminated' || ahead.length === 0 ? null : Math.min(...ahead) };
}
