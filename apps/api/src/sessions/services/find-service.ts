// Finds a provider's own service by what a path or a query calls it.
import type { ProviderRow, Repositories, RowLock, ServiceRow } from '@bmsc/store';
import { notFound, toId } from '../../http/ids';

/** `name` is the resource id or the `service-id`. Another provider's service is not found. */
export async function findService(
  db: Repositories,
  { id: providerId }: ProviderRow,
  name: string,
  lock?: RowLock,
): Promise<ServiceRow> {
  const key = toId(name) ? { id: toId(name) } : { uri: name.replaceAll('\0', '') };
  const service = await db.services.findOwn(providerId, key, lock);
  if (!service) throw notFound('service', name);
  return service;
}
