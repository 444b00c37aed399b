// The periods of a run: a calm opening, kills for half of the rest, and a calm close. Growth is judged in calm only.

export interface Period {
  fromMs: number;
  untilMs: number;
}

/** By then the lists, the repair windows and the retention of segments, flows, reports and notifications are full. */
const FILLED_MS = 160_000;
const OPENING_MS = 240_000;

export const includes = ({ fromMs, untilMs }: Period, ms: number): boolean => ms >= fromMs && ms <= untilMs;

export function scheduleOf(startMs: number, endMs: number): Record<'filled' | 'kills' | 'warmedUp' | 'after', Period> {
  const killsMs = startMs + OPENING_MS;
  const calmMs = (killsMs + endMs) / 2;
  const quarterMs = (endMs - calmMs) / 4;
  return {
    filled: { fromMs: startMs + FILLED_MS, untilMs: killsMs },
    kills: { fromMs: killsMs, untilMs: calmMs },
    // A kill resets a process, which then warms up again.
    warmedUp: { fromMs: calmMs + quarterMs, untilMs: calmMs + 2 * quarterMs },
    after: { fromMs: endMs - quarterMs, untilMs: endMs },
  };
}
