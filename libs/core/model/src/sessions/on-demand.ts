// MBMS operation on demand (TMB2 8.18.6): when a session changes between unicast and broadcast, and what it needs.
import { refuse } from '../types/refusal';
import type { ServiceConfig } from '../types/service';
import type { OnDemand, SessionConfig } from '../types/session';

export const DELIVERY_MODES = ['unicast', 'broadcast'] as const;
export type DeliveryMode = (typeof DELIVERY_MODES)[number];

export function deliveryFor(rule: OnDemand, now: DeliveryMode, audience: number): DeliveryMode {
  const { broadcastFrom, unicastBelow = Math.ceil(broadcastFrom / 2) } = rule;
  return audience >= (now === 'broadcast' ? unicastBelow : broadcastFrom) ? 'broadcast' : 'unicast';
}

export function countsAudience({ consumptionReporting }: ServiceConfig): boolean {
  return (consumptionReporting?.samplePercent ?? 0) > 0;
}

export function checkOnDemand({ onDemand, unicastDelivery }: SessionConfig, service: ServiceConfig): void {
  if (!onDemand) return;
  if (!unicastDelivery) {
    throw refuse('onDemand', 'needs a session with unicast delivery, which serves while the broadcast is off');
  }
  if (!countsAudience(service)) {
    throw refuse('onDemand', "needs the service's consumption reporting, with a sample above 0 %");
  }
  const { broadcastFrom, unicastBelow = 0 } = onDemand;
  if (unicastBelow > broadcastFrom) {
    throw refuse(
      'onDemand.unicastBelow',
      `must not exceed the audience that starts the broadcast, which is ${broadcastFrom}`,
    );
  }
}
