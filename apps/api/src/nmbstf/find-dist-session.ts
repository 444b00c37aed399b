// Finds a provider's own distribution session. Its reference is the id of its session in the model.
import type { DistSessionRest } from '@bmsc/model';
import type { ProviderRow, Repositories, RowLock, ServiceRow, SessionRow } from '@bmsc/store';
import { notFound, toId } from '../http/ids';

export interface Found {
  service: ServiceRow;
  session: SessionRow;
  rest: DistSessionRest;
}

/** For a change, the service is locked before the session, as on xMB. */
export async function findDistSession(
  db: Repositories,
  { id: providerId }: ProviderRow,
  ref: string,
  lock?: RowLock,
): Promise<Found> {
  const seen = await db.sessions.findOwn({ providerId }, toId(ref));
  const service = seen && (await db.services.find(seen.serviceId, lock));
  const session = service && (lock ? await db.sessions.findOwn({ providerId }, seen.id, lock) : seen);
  const rest = session && (await db.distSessions.restOf(session.id));
  if (!service || !session || !rest) throw notFound('distribution session', ref);
  return { service, session, rest };
}
