// Finds a service's own session by what a path calls it.
import { SessionRow, type ServiceRow } from '@bmsc/platform';
import type { EntityManager, FindOneOptions } from 'typeorm';
import { notFound, toId } from '../http/ids';

export interface SessionPath {
  service: string;
  session: string;
}

export async function findSession(
  db: EntityManager,
  service: ServiceRow,
  id: string,
  lock?: FindOneOptions['lock'],
): Promise<SessionRow> {
  const session = await db.findOne(SessionRow, { where: { id: toId(id), serviceId: service.id }, lock });
  if (!session) throw notFound('session', id);
  return session;
}
