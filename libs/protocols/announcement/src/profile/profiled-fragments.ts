// Writes a service within its announcement profile where it can be, and with the capabilities that it then keeps.
import { isDeepStrictEqual } from 'node:util';
import type { Fragment } from '../fragments/fragment';
import { CAPABILITY } from '../fragments/usd';
import { type ServiceAnnouncement, writeServiceFragments } from '../service-fragments';
import { type Carriage, claimsOf } from './claims';

/** Most services have these, and are then written only once. */
const USUAL = [CAPABILITY.announcementProfile1b];

/** `media` are the manifests and initialization segments, which follow the service's own fragments. */
export function writeProfiledFragments(
  service: ServiceAnnouncement,
  media: Fragment[],
  carriage: Carriage,
): { fragments: Fragment[]; departures: string[] } {
  if (service.sessions.length === 0) return { fragments: [], departures: [] };
  const write = (isLean: boolean, requiredCapabilities: number[]): Fragment[] => [
    ...writeServiceFragments({ ...service, isLean, requiredCapabilities }),
    ...media,
  ];
  const lean = write(true, USUAL);
  const { capabilities, departures } = claimsOf(lean, carriage);
  const fragments = isDeepStrictEqual(capabilities, USUAL) ? lean : write(departures.length === 0, capabilities);
  return { fragments, departures };
}
