// Tells the provider what is wrong with a presentation: once for each cause, however many segments it touches.
import type { Field } from '@bmsc/model';
import type { UnitOfWork, SessionRow, SourceRow } from '@bmsc/store';

/** A cause that comes back within this time is not news. */
const REMEMBERED_MS = 30_000;
const MAX_PROBLEMS = 10;

export interface Problem {
  field: Field;
  reason: string;
  /** Stands for the cause, when the reason changes with each segment. */
  key?: string;
  /** Makes it a `file-fetch-error`. */
  failed?: { fileUrl: string; httpStatus: number };
  /** It is a problem only once it has lasted this long. */
  patienceMs?: number;
}

export type KnownProblems = Record<string, { sinceMs: number; seenMs: number; told: boolean }>;

/** Of a source or an object whose fetch has failed. */
export function fetchProblem(
  field: Field,
  { url, reason }: Pick<SourceRow, 'url' | 'reason'>,
  fault: number | string | undefined,
): Problem {
  const failed = typeof fault === 'number' ? { fileUrl: url, httpStatus: fault } : undefined;
  return { field, reason: reason ?? '', failed };
}

/** Updates `known`, and gives the reasons that hold now. */
export function tellProblems(
  change: UnitOfWork,
  session: SessionRow,
  known: KnownProblems,
  found: Problem[],
): string[] {
  const { nowMs } = change;
  const present = new Map(found.slice(0, MAX_PROBLEMS).map((problem) => [problem.key ?? problem.reason, problem]));
  for (const [key, { seenMs, told }] of Object.entries(known)) {
    if (!present.has(key) && (!told || seenMs < nowMs - REMEMBERED_MS)) delete known[key];
  }
  return [...present].flatMap(([key, { field, reason, failed, patienceMs = 0 }]) => {
    const state = (known[key] ??= { sinceMs: nowMs, seenMs: nowMs, told: false });
    state.seenMs = nowMs;
    if (nowMs - state.sinceMs < patienceMs) return [];
    if (!state.told && failed) change.notify(session, 'file-fetch-error', { ...failed, reason });
    else if (!state.told) change.notify(session, 'session-badly-configured', { fields: [field], reason });
    state.told = true;
    return reason;
  });
}
