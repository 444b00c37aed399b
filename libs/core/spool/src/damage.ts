// What follows when an object is found missing or altered: its providers are told, and what we can get again, we do.
import { followSoon } from '@bmsc/descriptions';
import { Problem } from '@bmsc/model';
import { type UnitOfWork, hasType, type Holding, type Move, SACH_ID, type SessionRow, type Store } from '@bmsc/store';
import type { SpoolFault } from './integrity-stamp';
import type { Spool } from './spool';

/** For a receiver, which may ask again when the object has been mended. */
export const unservable = (fault: SpoolFault): Problem =>
  new Problem(503, `The object cannot be served. ${fault}`, [], { 'Retry-After': '5' });

/** Gives the object's fault, once that has been reported. The caller holds no session's lock. */
export async function checkObject(store: Store, spool: Spool, hash: string): Promise<SpoolFault | undefined> {
  const fault = await spool.faultOf(hash);
  if (!fault) return undefined;
  for (const id of new Set((await store.holdings.of(hash)).map(({ sessionId }) => sessionId))) {
    await store.change(async (change) => {
      const session = await change.lockSession(id);
      // An upload that has mended it meanwhile held the same lock.
      if (!session || session.state === 'Session Terminated' || !(await spool.faultOf(hash))) return;
      const holdings = (await change.holdings.of(hash)).filter(({ sessionId }) => sessionId === id);
      await giveUpObjects(change, session, holdings, fault);
      await giveUpSources(change, session, hash, fault);
      if (hasType(session, 'Application')) await followSoon(change, id);
    });
  }
  await store.holdings.rewriteBundle(hash, SACH_ID);
  return fault;
}

async function giveUpObjects(
  change: UnitOfWork,
  session: SessionRow,
  holdings: Holding[],
  reason: SpoolFault,
): Promise<void> {
  const moves: Move[] = [];
  const objects = new Map((await change.objectQueries.ofSession(session.id)).map((object) => [object.id, object]));
  for (const { id, part } of holdings) {
    const object = objects.get(id);
    if (!object || part === 'source') continue;
    // A derived object's content comes of its parent's conversion.
    const parent = part === 'content' ? objects.get(object.parentId ?? 0) : undefined;
    moves.push({ object: parent ?? object, event: { type: 'damaged', part: parent ? 'conversion' : part, reason } });
  }
  await change.objects.apply(session, moves);
}

async function giveUpSources(change: UnitOfWork, session: SessionRow, hash: string, reason: SpoolFault): Promise<void> {
  for (const source of await change.sources.ofSession(session.id)) {
    if (source.content?.hash !== hash || source.reason !== null) continue;
    change.notify(session, 'file-fetch-error', { fileUrl: source.url, httpStatus: 0, reason });
    const workDueMs = source.kind === 'pulled' ? change.nowMs : null;
    await change.sources.update(source, { reason, validators: {}, workDueMs, workTicket: source.workTicket + 1 });
  }
}
