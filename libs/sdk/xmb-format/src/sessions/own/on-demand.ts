// `x-bmsc.on-demand`: MBMS operation on demand (TMB2 8.18.6).
import { alwaysShown, DELIVERY_MODES, field, resource, type OnDemand } from '@bmsc/model';
import { z } from 'zod';

const { integer } = field;

export const onDemandSchema = resource({
  'broadcast-from': integer(1, 1e9, 'receivers').describe('The broadcast starts when the audience is this large.'),
  'unicast-below': integer(1, 1e9, 'receivers').optional().describe('It ends below this; by default half as many.'),
  hold: integer(0, 86_400, 'seconds').default(30).describe('The least time between two changes.'),
  delivery: alwaysShown(z.enum(DELIVERY_MODES), 'How the session is delivered now.'),
});
type OnDemandView = z.output<typeof onDemandSchema>;

export function readOnDemand(view: OnDemandView): OnDemand {
  return { broadcastFrom: view['broadcast-from'], unicastBelow: view['unicast-below'], holdSeconds: view.hold };
}

export function writeOnDemand({ broadcastFrom, unicastBelow, holdSeconds }: OnDemand): OnDemandView {
  return { 'broadcast-from': broadcastFrom, 'unicast-below': unicastBelow, hold: holdSeconds };
}
