// How long a pushed file waits before it may go on air, so that a name that is about to be changed is never sent.
import { ORDER_GRACE_MS, type ObjectRow } from '@bmsc/platform';

/** A client that uploads under one name and then moves the file gets this long, whatever the name. */
const SETTLE_MS = 250;
/** Holds end on multiples of this, so that files that came together are prepared and queued together. */
const STEP_MS = 200;
const DOUBTFUL_HOLD_MS = 30_000;
/** Of the file, or of a folder that holds it. */
const TEMPORARY = /\.(tmp|part|partial|filepart|crdownload|uploading)(\/|$)/i;
/** Of the file alone. "temp" counts only as an extension, since it also stands for temperature. */
const DOUBTFUL = /^[.~]|~$|(^|[._-])tmp([._-]|\d|$)|\.(temp|upload)$/i;

export const hasTemporaryName = (name: string): boolean => TEMPORARY.test(name);

type Hold = Pick<ObjectRow, 'workDueMs' | 'awaitedUntilMs' | 'reason'>;

/** A version that replaces one that is held takes over its hold, or a name that is pushed often would never be sent. */
export function holdOf(name: string, nowMs: number, earlier?: ObjectRow): Hold {
  if (earlier?.status !== 'fetched' || earlier.claim !== null) return newHold(name, nowMs);
  return { workDueMs: earlier.workDueMs, awaitedUntilMs: earlier.awaitedUntilMs, reason: earlier.reason };
}

/** Whether the hold is over, and the sender has yet to take the file. */
export function isOverdue({ status, turn, claim, workDueMs }: ObjectRow, nowMs: number): boolean {
  if (status !== 'fetched') return turn === null;
  return claim !== null || (workDueMs ?? Infinity) <= nowMs;
}

/** The files behind one that is held do not wait for it. */
function newHold(name: string, nowMs: number): Hold {
  if (hasTemporaryName(name)) {
    return { workDueMs: null, awaitedUntilMs: null, reason: 'Its name is temporary. MOVE it to have it sent.' };
  }
  if (DOUBTFUL.test(name.slice(name.lastIndexOf('/') + 1))) {
    const reason = `Its name looks temporary, so it waits ${DOUBTFUL_HOLD_MS / 1000} s for a MOVE.`;
    return { workDueMs: nowMs + DOUBTFUL_HOLD_MS, awaitedUntilMs: null, reason };
  }
  return {
    workDueMs: Math.ceil((nowMs + SETTLE_MS) / STEP_MS) * STEP_MS,
    awaitedUntilMs: nowMs + ORDER_GRACE_MS,
    reason: null,
  };
}
