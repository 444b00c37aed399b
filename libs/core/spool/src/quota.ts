// Keeps each file within the operator's size limit, and each provider within its storage quota.
// A provider's old versions count too, but they give way to its files, so they never cause a refusal.
import { Problem } from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import type { UnitOfWork, ProviderRow, Replaced, Repositories } from '@bmsc/store';
import type { SizeLimit } from './spool';

const overQuota = (quota: number): Problem =>
  new Problem(507, `The storage quota of ${quota} bytes would be exceeded; delete files or sessions first.`);

/** How large a file may grow as it arrives. The file that it replaces does not count. */
export async function sizeLimit(
  db: Repositories,
  { id, entitlement }: ProviderRow,
  { maxFileBytes }: Settings,
  replaced?: Replaced,
): Promise<SizeLimit> {
  const quota = entitlement['storage-bytes'];
  const room = quota === undefined ? Infinity : quota - (await db.holdings.storedBytes(id, replaced));
  if (quota !== undefined && room < maxFileBytes) return { maxBytes: room, refusal: overQuota(quota) };
  const refusal = new Problem(413, `The file is larger than the limit of ${maxFileBytes} bytes (max-file-bytes).`);
  return { maxBytes: maxFileBytes, refusal };
}

/** Files arrive side by side, so the sum is checked again once the new row is written. */
export async function checkQuota(change: UnitOfWork, { id, entitlement }: ProviderRow): Promise<void> {
  const quota = entitlement['storage-bytes'];
  if (quota === undefined) return;
  await change.lock('quota', id);
  const roomBytes = quota - (await change.holdings.storedBytes(id));
  if (roomBytes < 0) throw overQuota(quota);
  if (await change.holdings.giveUpOldVersions(id, roomBytes, change.nowMs)) change.wake('sweep');
}
