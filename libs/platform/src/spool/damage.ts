// What follows when an object is found missing or altered: its providers are told, and what we can get again, we do.
import { Problem } from '@bmsc/provisioning';
import { IsNull, Not } from 'typeorm';
import { SACH_ID } from '../files/announced';
import { followSoon } from '../files/presentation';
import type { Change } from '../store/change';
import { ObjectRow, type SessionRow } from '../store/entities';
import type { Store } from '../store/store';
import type { SpoolFault } from './seal';
import type { Spool } from './spool';

const REFERS = "(content ->> 'hash' = $1 OR encoded ->> 'hash' = $1 OR transcoded -> 'content' ->> 'hash' = $1)";

/** For a receiver, which may ask again when the object has been mended. */
export const unservable = (fault: SpoolFault): Problem =>
  new Problem(503, `The object cannot be served. ${fault}`, [], { 'Retry-After': '5' });

/** Gives the object's fault, once that has been reported. The caller holds no session's lock. */
export async function checkObject(store: Store, spool: Spool, hash: string): Promise<SpoolFault | undefined> {
  const fault = await spool.faultOf(hash);
  if (!fault) return undefined;
  const sessions = await store.db.query<{ id: number }[]>(
    `SELECT DISTINCT session_id AS id FROM delivery_objects WHERE ${REFERS}`,
    [hash],
  );
  for (const { id } of sessions) {
    await store.change(async (change) => {
      const session = await change.lockSession(id);
      // An upload that has mended it meanwhile held the same lock.
      if (session && session.state !== 'Session Terminated' && (await spool.faultOf(hash)))
        await giveUpFiles(change, session, hash, fault);
    });
  }
  await store.db.query(
    "INSERT INTO announcement_changes (service_id) SELECT $2 FROM sach WHERE $1 IN (content ->> 'hash', encoded ->> 'hash')",
    [hash, SACH_ID],
  );
  return fault;
}

async function giveUpFiles(change: Change, session: SessionRow, hash: string, reason: SpoolFault): Promise<void> {
  const { db } = change;
  const rows = await db.query<{ id: number }[]>(`SELECT id FROM delivery_objects WHERE session_id = $2 AND ${REFERS}`, [
    hash,
    session.id,
  ]);
  for (const { id } of rows) {
    // A derived file may have gone with its parent's conversion.
    const file = await db.findOneBy(ObjectRow, { id });
    if (!file || (await remakeCopy(change, file, hash, reason))) continue;
    const status = statusOfDamaged(session, file);
    if (status === file.status && file.reason !== null) continue;
    if (reason !== file.reason)
      change.notify(session, 'file-fetch-error', { fileUrl: file.url, httpStatus: 0, reason });
    const workDueMs = isPulled(file) ? change.nowMs : null;
    await db.update(ObjectRow, id, { status, reason, needs: null, claim: null, validators: {}, workDueMs });
    if (file.media) await followSoon(change, session.id);
    change.wake('ingest');
    change.air(session.id);
  }
}

/** What we made from a file's own content is made again, with no word to its origin or provider. False for the content. */
async function remakeCopy(change: Change, file: ObjectRow, hash: string, reason: SpoolFault): Promise<boolean> {
  const { db, nowMs } = change;
  const isContent = file.content?.hash === hash;
  if (isContent && !file.parentId) return false;
  const again = { status: 'preparing', reason, encoded: null, needs: null, claim: null, workDueMs: nowMs } as const;
  if (isContent || file.transcoded?.content.hash === hash) {
    const id = file.parentId ?? file.id;
    await db.delete(ObjectRow, { parentId: id });
    await db.update(ObjectRow, { id, transcoded: Not(IsNull()) }, { ...again, transcoded: null });
  } else await db.update(ObjectRow, file.id, again);
  change.wake('ingest');
  change.air(file.sessionId);
  return true;
}

/** Whether the session sends its files over and over. */
export const hasCarousel = ({ config }: SessionRow): boolean => (config.carousel?.mode ?? 'none') !== 'none';

/** A manifest that we wrote is written again by its follower. */
function isPulled({ kind, name, location, media }: ObjectRow): boolean {
  return (
    kind === 'listed' || kind === 'source' || (kind === 'media' && name === location && media?.role !== 'manifest')
  );
}

/** A file that has had all its rounds, or is not meant to go on air, keeps its status. */
function statusOfDamaged(session: SessionRow, { status, media }: ObjectRow): ObjectRow['status'] {
  if (status === 'prepared' || status === 'transmitting' || (status === 'sent' && hasCarousel(session)))
    return 'transmission failed';
  return !media && (status === 'fetched' || status === 'preparing') ? 'prepare failed' : status;
}
