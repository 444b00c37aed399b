// Finds a provider's own service by what a path or a query calls it.
import { ServiceRow, type ProviderRow } from '@bmsc/platform';
import type { EntityManager, FindOneOptions } from 'typeorm';
import { notFound, toId } from '../http/ids';

/** `name` is the resource id or the `service-id`. Another provider's service is not found. */
export async function findService(
  db: EntityManager,
  { id: providerId }: ProviderRow,
  name: string,
  lock?: FindOneOptions['lock'],
): Promise<ServiceRow> {
  const where = toId(name) ? { providerId, id: toId(name) } : { providerId, uri: name.replaceAll('\0', '') };
  const service = await db.findOne(ServiceRow, { where, lock });
  if (!service) throw notFound('service', name);
  return service;
}
