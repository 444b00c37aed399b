// Grants, changes and takes back a provider's authorization (TMB2 8.18.2.2, 8.18.2.3), which any of its services shows.
import { authorize, excessOver, Problem, refuse, type AuthorizationRequest } from '@bmsc/model';
import type { UnitOfWork, ProviderRow } from '@bmsc/store';
import { areaBookings } from '../bearers/bookings';

/** `wish` comes with the update of a service, which has been stored by now. Null gives the authorization back. */
export async function applyAuthorization(
  change: UnitOfWork,
  provider: ProviderRow,
  wish: AuthorizationRequest | null | undefined,
): Promise<void> {
  if (wish === undefined) return;
  const providerId = provider.id;
  await change.lock('quota', providerId);
  await change.lock('allocation');
  const before = await change.authorizations.of(providerId);
  if (wish === null) return before && giveBack(change, providerId);

  const areas = await change.areas.all();
  const bookings = await areaBookings(
    change,
    areas.flatMap(({ sais }) => sais),
    providerId,
  );
  const properties = authorize(wish, provider.entitlement, { areas, bookings }, change.nowMs);
  const { granted } = properties;
  const services = await change.services.countOf(providerId);
  const excess =
    services > granted.services
      ? `you have ${services} services, and ${granted.services} are granted`
      : excessOver(granted, await change.allocation.bookingsOf(providerId, change.nowMs))?.reason;
  if (excess) throw refuse('authorization', `must cover the services and sessions that you have: ${excess}`, 409);
  await change.authorizations.set(providerId, properties);
}

async function giveBack(change: UnitOfWork, providerId: number): Promise<undefined> {
  const active = await change.sessions.anyActiveOf(providerId);
  if (active) {
    const reason = `cannot be given back while receivers are served: end session ${active.id} of service ${active.serviceId} first`;
    throw refuse('authorization', reason, 409);
  }
  await change.authorizations.delete(providerId);
}

/** Call it once a new service has been stored. */
export async function checkGrantedServices(change: UnitOfWork, providerId: number): Promise<void> {
  await change.lock('quota', providerId);
  const limit = (await change.authorizations.of(providerId))?.granted.services;
  if (limit === undefined || (await change.services.countOf(providerId)) <= limit) return;
  throw new Problem(403, `You were granted ${limit} services; delete one, or ask to be authorized for more.`);
}
