// A miss that is certain whatever else the bearer has to send.
import type { ObjectEvent } from './events';
import type { DeliveryObject } from './object';

/** `startMs` is when the session can first send, and `airMs` how long a round takes, if that is known yet. */
export function certainMiss(
  { targetMs, entry, content }: DeliveryObject,
  { nowMs, startMs, airMs = 0 }: { nowMs: number; startMs: number; airMs?: number },
): ObjectEvent<'miss-foreseen'> | undefined {
  if (targetMs === null) return undefined;
  if (startMs === Infinity)
    return {
      type: 'miss-foreseen',
      lateMs: Math.max(1, nowMs - targetMs),
      reason: 'The session has no time on air left.',
    };
  const fetchMs = content ? 0 : (entry?.earliestFetchSeconds ?? 0) * 1000;
  const lateMs = Math.max(nowMs, startMs, fetchMs) + airMs - targetMs;
  if (lateMs <= 0) return undefined;
  const reason =
    targetMs < nowMs
      ? 'Its target time has passed.'
      : targetMs < fetchMs
        ? 'Its earliest fetch time lies after its target time.'
        : targetMs < startMs
          ? 'The session starts after its target time.'
          : `It takes ${Math.ceil(airMs)} ms on air, and less is left.`;
  return { type: 'miss-foreseen', lateMs, reason };
}
