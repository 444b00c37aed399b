// Sends objects from the spool only while their stamp is whole. The channel thread checks it with each read.
import { setTimeout as pause } from 'node:timers/promises';
import { FILE_CHANGED, type FileTransmission } from '@bmsc/download';
import { passingCause } from '@bmsc/jobs';
import { checkObject } from '@bmsc/spool';
import type { BroadcastContext } from '../leases/broadcast';

const RETRY_MS = 1000;
const SHORTAGES = ['EMFILE', 'ENFILE', 'ENOMEM'];

export function spooled({ spool }: BroadcastContext, hash: string): Pick<FileTransmission, 'path' | 'modifiedMs'> {
  return { path: spool.pathOf(hash), modifiedMs: spool.wholeAtMs(hash) };
}

/**
 * Looks into a failed transmission. True if there is no failure left to record: the object is damaged and its rows say
 * so, or it can be sent again, because only its stamp was broken or a passing fault kept us from reading it.
 */
export async function shouldRetry(
  { store, spool, log }: BroadcastContext,
  hash: string,
  code: string | undefined,
): Promise<boolean> {
  if (code && SHORTAGES.includes(code)) return pause(RETRY_MS, true, { ref: false });
  try {
    return (await checkObject(store, spool, hash)) !== undefined || code === FILE_CHANGED;
  } catch (err) {
    log.warn({ err, hash }, 'An object in the spool could not be checked');
    if (!passingCause(err)) return false;
    return pause(RETRY_MS, true, { ref: false });
  }
}
