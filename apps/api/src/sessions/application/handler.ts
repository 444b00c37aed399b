// The api role's part in an Application session.
import { isDeepStrictEqual } from 'node:util';
import {
  entryPointsOf,
  fallbackUrl,
  followSoon,
  isUnicastOnly,
  pushedMediaLocation,
  type MediaSession,
} from '@bmsc/descriptions';
import { folderOf } from '@bmsc/manifests';
import type { Field } from '@bmsc/model';
import type { UnitOfWork } from '@bmsc/store';
import { OBJECT_DELIVERY, pushDetails, relocatePushed } from '../object-delivery';
import type { TypeHandler } from '../type-handler';
import { mabrSessionOf } from './mabr-session';

/** What the presentation is known by. */
function identityOf({ id, config }: MediaSession): unknown {
  return [config.ingest, config.entryPoint.url, config.alternativeEntryPoint?.url, entryPointsOf({ id, config })];
}

/** All that came of the earlier entry points goes. What was pushed stays, under the new base URL. */
async function startPresentation(change: UnitOfWork, pushUrl: string, session: MediaSession): Promise<void> {
  const pulled = await change.objectQueries.ofKind([session.id], 'media');
  const event = { type: 'removed', reason: 'The entry point changed before it was sent.' } as const;
  await change.objects.apply(
    session,
    pulled.map((object) => ({ object, event })),
  );
  await change.sources.deleteKinds(session.id, ['pulled']);
  await change.presentations.begin(session.id);
  await relocatePushed(change, session, (name) => pushedMediaLocation(session.config, pushUrl, name));
}

export const APPLICATION_HANDLER: TypeHandler<'Application'> = {
  ...OBJECT_DELIVERY,

  async store(change, environment, session, before) {
    if (!before || !isDeepStrictEqual(identityOf(before), identityOf(session))) {
      await startPresentation(change, environment.pushUrl(session.id), session);
    } else if (before.startMs !== session.startMs) {
      await change.sources.fetchManifestsAt(session.id, change.nowMs);
    }
    await followSoon(change, session.id);
  },

  async leave(change, session) {
    await OBJECT_DELIVERY.leave(change, session);
    await change.presentations.delete(session.id);
  },

  missing(_, { state, config: { entryPoint, alternativeEntryPoint: alternative } }) {
    const lacking: Field[] = [];
    if (!entryPoint.url) lacking.push('application.entryPoint');
    if (alternative && !alternative.url) lacking.push('application.alternativeEntryPoint');
    return Promise.resolve(state === 'Session Active' ? [] : lacking);
  },

  async details({ session }, environment, db) {
    const { droppedSegments, problems } = (await db.presentations.find(session.id)) ?? {};
    return { ...(await pushDetails(db, session, environment)), droppedSegments, problems };
  },

  async announce({ presentations }, subject, { urls, settings }) {
    const { session } = subject;
    const entries = entryPointsOf(session);
    const outline = await presentations.outlineOf(session.id);
    const bases = outline?.bases ?? [...new Set(entries.map(({ url }) => folderOf(url)))];
    const pairs = session.config.unicastDelivery
      ? bases.map((base) => [base, fallbackUrl(urls.unicast, session.id, base)])
      : [];
    const alternatives = pairs.length > 0 && session.config.mbs ? (outline?.alternatives ?? []) : [];
    return {
      application: {
        entryPoints: entries.map(({ url, mimeType }) => ({ uri: url, mimeType })),
        firstPlaylistUri: outline?.firstPlaylistUri,
        broadcastPatterns: isUnicastOnly(session) ? [] : (outline?.broadcastPatterns ?? bases),
        unicastPatterns: pairs.map(([, unicast]) => unicast),
        identicalContent: pairs,
        alternativeContent: alternatives.map(({ broadcast, unicast }) => [
          ...broadcast,
          ...unicast.map((prefix) => fallbackUrl(urls.unicast, session.id, prefix)),
        ]),
      },
      fragments: outline?.fragments,
      lacksFragments:
        outline?.isPartial || !entries.every(({ url }) => outline?.fragments.some(({ location }) => location === url)),
      mabr: mabrSessionOf(subject, outline ?? {}, settings),
    };
  },
};
