// How long a pushed file waits before it may go on air, so that a name that is about to be changed is never sent.
import { hasTemporaryName, isUnsent, ORDER_GRACE_MS, type DeliveryObject, type Hold } from '@bmsc/model';

/** A client that uploads under one name and then moves the file gets this long, whatever the name. */
const SETTLE_MS = 250;
/** Holds end on multiples of this, so that files that came together are prepared and queued together. */
const STEP_MS = 200;
const DOUBTFUL_HOLD_MS = 30_000;
/** Of the file alone. "temp" counts only as an extension, since it also stands for temperature. */
const DOUBTFUL = /^[.~]|~$|(^|[._-])tmp([._-]|\d|$)|\.(temp|upload)$/i;

/** Undefined unless the name is temporary. The files behind one that is held do not wait for it. */
export function holdUntilMoved(name: string): Hold | undefined {
  if (!hasTemporaryName(name)) return undefined;
  return { workDueMs: null, awaitedUntilMs: null, reason: 'Its name is temporary. MOVE it to have it sent.' };
}

/** Whether its hold is over, and it has yet to go on air. */
export function isPastHold(object: DeliveryObject, nowMs: number): boolean {
  const { status, workDueMs } = object;
  return status === 'fetched' ? (workDueMs ?? Infinity) <= nowMs : isUnsent(object) && status !== 'transmitting';
}

/**
 * A version that replaces one that waits takes over the rest of its hold, or a name that is pushed often would never be
 * sent. A deadline shows that the name is meant.
 */
export function holdOf(name: string, nowMs: number, hasDeadline: boolean, earlier?: DeliveryObject | null): Hold {
  const temporary = holdUntilMoved(name);
  if (temporary) return temporary;
  const awaited = { awaitedUntilMs: nowMs + ORDER_GRACE_MS, reason: null };
  if (hasDeadline || (earlier && isPastHold(earlier, nowMs))) return { ...awaited, workDueMs: nowMs };
  if (earlier?.status === 'fetched')
    return { workDueMs: earlier.workDueMs, awaitedUntilMs: earlier.awaitedUntilMs, reason: earlier.reason };
  if (DOUBTFUL.test(name.slice(name.lastIndexOf('/') + 1))) {
    const reason = `Its name looks temporary, so it waits ${DOUBTFUL_HOLD_MS / 1000} s for a MOVE.`;
    return { workDueMs: nowMs + DOUBTFUL_HOLD_MS, awaitedUntilMs: null, reason };
  }
  return { ...awaited, workDueMs: Math.ceil((nowMs + SETTLE_MS) / STEP_MS) * STEP_MS };
}
