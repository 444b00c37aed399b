// How a session on demand is delivered, and what a provider's update does to that.
import { isOffAir, isUnicastOnly } from '@bmsc/descriptions';
import type { DeliveryMode, SessionConfig } from '@bmsc/model';
import type { UnitOfWork, DemandState, SessionRow } from '@bmsc/store';

export const deliveryOf = (session: DemandState): DeliveryMode => (isUnicastOnly(session) ? 'unicast' : 'broadcast');

/** After a provider's update of a locked session. One that is on air stays there until its audience has been counted. */
export async function demandStateAfter(
  change: UnitOfWork,
  before: SessionRow | undefined,
  { onDemand }: SessionConfig,
): Promise<DemandState> {
  if (!onDemand) {
    if (before && isOffAir(before, change.nowMs)) await change.objects.applyToAll(before, { type: 'left-to-unicast' });
    return { offAirMs: null, switchedMs: null };
  }
  if (before?.config.onDemand) return { offAirMs: before.offAirMs, switchedMs: before.switchedMs };
  return before?.state === 'Session Active'
    ? { offAirMs: null, switchedMs: change.nowMs }
    : { offAirMs: 0, switchedMs: 0 };
}
