// Sends objects from the spool only while their seal is whole. The channel thread checks it with each read.
import { checkObject, sealMs } from '@bmsc/platform';
import { FILE_CHANGED, type FileTransmission } from '@bmsc/transmitter';
import type { BroadcastContext } from './broadcast';

export function spooled({ spool }: BroadcastContext, hash: string): Pick<FileTransmission, 'path' | 'modifiedMs'> {
  return { path: spool.pathOf(hash), modifiedMs: sealMs(hash) };
}

/**
 * Looks into a failed transmission. True if there is no failure left to record: the object is damaged and its rows say
 * so, or only its seal was broken and it can be sent again.
 */
export async function isExplained(
  { store, spool, log }: BroadcastContext,
  hash: string,
  reason: string,
): Promise<boolean> {
  try {
    return (await checkObject(store, spool, hash)) !== undefined || reason.includes(FILE_CHANGED);
  } catch (err) {
    log.warn({ err, hash }, 'An object in the spool could not be checked');
    return false;
  }
}
