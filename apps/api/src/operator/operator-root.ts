// What the resources of the operator API have in common: their root, and that a name is unique and stays.
import { invalid, overlay, quote, type JsonObject, type Problem } from '@bmsc/model';
import type { ProviderRow, Repositories, RowLock } from '@bmsc/store';
import { notFound } from '../http/ids';

export const OPERATOR_ROOT = '/operator/v1';

/** PostgreSQL cannot even look for a NUL, and no name holds the character that replaces it. */
export const searchable = (name: string): string => name.replaceAll('\0', '\ufffd');

export async function findProvider(db: Repositories, name: string, lock?: RowLock): Promise<ProviderRow> {
  const provider = await db.providers.findByName(searchable(name), lock);
  if (!provider) throw notFound('provider', name);
  return provider;
}

export function nameTaken(what: string, name: string): Problem {
  return invalid('name', `there is already a ${what} ${quote(name)}`, 409);
}

/** The resource with an update laid over it. */
export function updatedUnderItsName(stored: { name: string }, patch: JsonObject): unknown {
  if ('name' in patch && patch.name !== stored.name) throw invalid('name', `cannot change from ${quote(stored.name)}`);
  return overlay(stored, patch);
}
