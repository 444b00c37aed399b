// MBMS operation on demand (TMB2 8.18.6): the audiences at which a session changes between unicast and broadcast.
import { z } from 'zod';
import { integer } from '../input/fields';
import { readOnly, resource } from '../input/resource';

export const DELIVERY_MODES = ['unicast', 'broadcast'] as const;
export type DeliveryMode = (typeof DELIVERY_MODES)[number];

export const onDemandSchema = resource({
  'broadcast-from': integer(1, 1e9, 'receivers').describe('The broadcast starts when the audience is this large.'),
  'unicast-below': integer(1, 1e9, 'receivers').optional().describe('It ends below this; by default half as many.'),
  hold: integer(0, 86_400, 'seconds').default(30).describe('The least time between two changes.'),
  delivery: readOnly(z.enum(DELIVERY_MODES), 'How the session is delivered now.'),
});

export type OnDemand = z.output<typeof onDemandSchema>;

export function deliveryFor(rule: OnDemand, now: DeliveryMode, audience: number): DeliveryMode {
  const { 'broadcast-from': from, 'unicast-below': below = Math.ceil(from / 2) } = rule;
  return audience >= (now === 'broadcast' ? below : from) ? 'broadcast' : 'unicast';
}
