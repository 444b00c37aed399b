// The query of the lists that providers poll: `?service=`, `?after=` and `?limit=`.
import { field } from '@bmsc/model';
import type { ProviderRow, Repositories } from '@bmsc/store';
import { findService } from '../sessions/services/find-service';
import { toId } from './ids';

export const PAGE_FIELDS = {
  after: field.integer(0, Number.MAX_SAFE_INTEGER).default(0).describe('Only entries with a higher id.'),
  limit: field.integer(1, 10_000).default(1000),
};
export const SERVICE_FIELD = field.text().optional().describe('A resource id or a service-id.');
export const SESSION_FIELD = field
  .integer(1, 2 ** 31 - 1)
  .optional()
  .describe('The resource id of a session.');

export interface Page {
  after: number;
  limit: number;
}

/** A resource id is taken as it is, so that the last entries of a deleted service can still be had. */
export async function serviceIdOf(
  db: Repositories,
  provider: ProviderRow,
  service: string | undefined,
): Promise<number | undefined> {
  return service ? toId(service) || (await findService(db, provider, service)).id : undefined;
}
