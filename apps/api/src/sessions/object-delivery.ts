// What the session types that send objects over FLUTE have in common.
import { sessionSdp } from '@bmsc/descriptions';
import { takesPushes, type TypeDetails } from '@bmsc/model';
import type { Environment } from '@bmsc/runtime';
import type { UnitOfWork, Repositories, SessionRow } from '@bmsc/store';
import type { TypeHandler } from './type-handler';

const PUSHED_FILES_SHOWN = 1000;

export const OBJECT_DELIVERY: Pick<TypeHandler, 'leave' | 'sdp'> = {
  async leave(change, session) {
    await change.pushEntries.deleteAll(session.id);
    await change.sources.deleteKinds(session.id, ['file list', 'pulled', 'pushed']);
    await change.objects.applyToAll(session, { type: 'removed', reason: 'The session took another type first.' });
  },
  sdp: ({ service, session, bearer }, settings) => sessionSdp(service, session, bearer, settings),
};

export async function relocatePushed(
  change: UnitOfWork,
  session: SessionRow,
  locationOf: (name: string) => string,
): Promise<void> {
  const objects = await change.objectQueries.ofKind([session.id], 'pushed');
  await change.objects.apply(
    session,
    objects.map((object) => ({ object, event: { type: 'relocated', location: locationOf(object.name) } })),
  );
  const sources = (await change.sources.ofSession(session.id)).filter(({ kind }) => kind === 'pushed');
  await change.sources.relocate(sources.map(({ id, name }) => ({ id, location: locationOf(name) })));
}

/** Empty for a session that pulls. */
export async function pushDetails(
  db: Repositories,
  session: SessionRow,
  environment: Environment,
): Promise<TypeDetails> {
  if (!takesPushes(session.config)) return {};
  const pushedFiles = await db.pushEntries.latest(session, PUSHED_FILES_SHOWN);
  const pushedFileCount =
    pushedFiles.length < PUSHED_FILES_SHOWN ? pushedFiles.length : await db.pushEntries.count(session.id);
  return { pushUrl: environment.pushUrl(session.id), pushedFiles, pushedFileCount };
}

/** A provider need not have its files ready before the start (TS 26.348 5.5.2), so earlier failures do not count. */
export async function retryFetches(change: UnitOfWork, session: SessionRow): Promise<void> {
  await change.objects.applyToAll(session, { type: 'session-started' });
  if (await change.sources.retryFailed(session.id, change.nowMs)) change.wake('ingest');
}

/** Tells the provider of each object that will not be sent, and ends all work. */
export async function endDelivery(change: UnitOfWork, session: SessionRow, reason: string): Promise<void> {
  const objects = await change.objectQueries.unfinished(session.id);
  await change.objects.apply(
    session,
    objects.map((object) => ({ object, event: { type: 'session-ended', reason } })),
  );
  await change.sources.stopFetching(session.id);
  await change.presentations.planPass(session.id, null);
}
