// The query of the lists that providers poll: `?service=`, `?after=` and `?limit=`.
import type { ProviderRow } from '@bmsc/platform';
import { field, read, resource } from '@bmsc/provisioning';
import { MoreThan, type EntityManager, type FindOperator } from 'typeorm';
import type { z } from 'zod';
import { findService } from '../services/find-service';
import { toId } from './ids';

export const PAGE_FIELDS = {
  service: field.text().optional().describe('A resource id or a service-id.'),
  after: field.integer(0, Number.MAX_SAFE_INTEGER).default(0).describe('Only entries with a higher id.'),
  limit: field.integer(1, 10_000).default(1000),
};
export const pageSchema = resource(PAGE_FIELDS);
export const SESSION_FIELD = field
  .integer(1, 2 ** 31 - 1)
  .optional()
  .describe('The resource id of a session.');

export interface Page {
  where: { providerId: number; serviceId?: number; id: FindOperator<number> };
  order: { id: 'ASC' };
  take: number;
}

export function readPage(db: EntityManager, provider: ProviderRow, query: unknown): Promise<Page> {
  return toPage(db, provider, read(pageSchema, query));
}

export async function toPage(
  db: EntityManager,
  provider: ProviderRow,
  { service, after, limit }: z.output<typeof pageSchema>,
): Promise<Page> {
  // A resource id is taken as it is, so that the last entries of a deleted service can still be had.
  const serviceId = service && (toId(service) || (await findService(db, provider, service)).id);
  const where = { providerId: provider.id, id: MoreThan(after), ...(serviceId && { serviceId }) };
  return { where, order: { id: 'ASC' }, take: limit };
}
