// Finds a provider's own distribution session. Its reference is the id of its session in the model.
import { DistSessionRow, FOR_UPDATE, ServiceRow, SessionRow, type ProviderRow } from '@bmsc/platform';
import type { DistSessionRest } from '@bmsc/provisioning';
import type { EntityManager } from 'typeorm';
import { notFound, toId } from '../http/ids';

export interface Found {
  service: ServiceRow;
  session: SessionRow;
  rest: DistSessionRest;
}

/** For a change, the service is locked before the session, as on xMB. */
export async function findDistSession(
  db: EntityManager,
  { id: providerId }: ProviderRow,
  ref: string,
  lock?: typeof FOR_UPDATE,
): Promise<Found> {
  const where = { id: toId(ref), providerId };
  const seen = await db.findOneBy(SessionRow, where);
  const service = seen && (await db.findOne(ServiceRow, { where: { id: seen.serviceId }, lock }));
  const session = service && (lock ? await db.findOne(SessionRow, { where, lock }) : seen);
  const own = session && (await db.findOneBy(DistSessionRow, { sessionId: session.id }));
  if (!service || !session || !own) throw notFound('distribution session', ref);
  return { service, session, rest: own.rest };
}
