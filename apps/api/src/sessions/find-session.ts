// Finds a service's own session by what a path calls it.
import type { Repositories, RowLock, ServiceRow, SessionRow } from '@bmsc/store';
import { notFound, toId } from '../http/ids';

export interface SessionPath {
  service: string;
  session: string;
}

export async function findSession(
  db: Repositories,
  service: ServiceRow,
  id: string,
  lock?: RowLock,
): Promise<SessionRow> {
  const session = await db.sessions.findOwn({ serviceId: service.id }, toId(id), lock);
  if (!session) throw notFound('session', id);
  return session;
}
