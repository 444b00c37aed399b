// The api role's part in an Application session.
import { folderOf } from '@bmsc/media';
import {
  entryPointsOf,
  fallbackUrl,
  followSoon,
  isUnicastOnly,
  ObjectRow,
  PresentationRow,
  pushedMediaLocation,
  type Change,
  type MediaSession,
} from '@bmsc/platform';
import type { Field } from '@bmsc/provisioning';
import { isDeepStrictEqual } from 'node:util';
import { In, IsNull } from 'typeorm';
import { OBJECT_DELIVERY, pushDetails, relocatePushed } from '../object-delivery';
import type { TypeHandler } from '../type-handler';

/** What the presentation is known by. */
function identityOf({ id, config }: MediaSession): unknown {
  return [config.ingest, config.entryPoint.url, config.alternativeEntryPoint?.url, entryPointsOf({ id, config })];
}

/** All that came of the earlier entry points goes. What was pushed stays, under the new base URL. */
async function startPresentation(
  change: Change,
  pushUrl: string,
  { id: sessionId, config }: MediaSession,
): Promise<void> {
  const { db } = change;
  await db.delete(ObjectRow, { sessionId, kind: In(['presentation', 'source', 'media']) });
  await db.query(
    "INSERT INTO presentations VALUES ($1) ON CONFLICT (session_id) DO UPDATE SET outline = NULL, progress = '{}', problems = '{}'",
    [sessionId],
  );
  await change.insertMany(ObjectRow, [
    { sessionId, kind: 'presentation', name: '', url: '', location: '', status: 'pending' },
  ]);
  await relocatePushed(change, sessionId, (name) => pushedMediaLocation(config, pushUrl, name));
}

export const APPLICATION_HANDLER: TypeHandler<'Application'> = {
  ...OBJECT_DELIVERY,

  async store(change, environment, session, before) {
    if (!before || !isDeepStrictEqual(identityOf(before), identityOf(session))) {
      await startPresentation(change, environment.pushUrl(session.id), session);
    } else if (before.startMs !== session.startMs) {
      await change.db.update(
        ObjectRow,
        { sessionId: session.id, kind: 'source', claim: IsNull() },
        { workDueMs: change.nowMs },
      );
    }
    await followSoon(change, session.id);
  },

  async leave(change, session) {
    await OBJECT_DELIVERY.leave(change, session);
    await change.db.delete(PresentationRow, { sessionId: session.id });
  },

  missing(_, { state, config: { entryPoint, alternativeEntryPoint: alternative } }) {
    const lacking: Field[] = [];
    if (!entryPoint.url) lacking.push('application.entryPoint');
    if (alternative && !alternative.url) lacking.push('application.alternativeEntryPoint');
    return Promise.resolve(state === 'Session Active' ? [] : lacking);
  },

  async details({ session }, environment, files, { db }) {
    const select = { sessionId: true, droppedSegments: true, problems: true };
    const presentation = await db.findOne(PresentationRow, { where: { sessionId: session.id }, select });
    const { droppedSegments, problems } = presentation ?? {};
    return { ...pushDetails(files, session, environment), droppedSegments, problems };
  },

  async announce({ db }, { session }, { urls }) {
    const entries = entryPointsOf(session);
    const outline = (await db.findOneBy(PresentationRow, { sessionId: session.id }))?.outline;
    const bases = outline?.bases ?? [...new Set(entries.map(({ url }) => folderOf(url)))];
    const pairs = session.config.unicastDelivery
      ? bases.map((base) => [base, fallbackUrl(urls.unicast, session.id, base)])
      : [];
    const alternatives = pairs.length > 0 && session.config.mbs ? (outline?.alternatives ?? []) : [];
    return {
      application: {
        entryPoints: entries.map(({ url, mimeType }) => ({ uri: url, mimeType })),
        broadcastPatterns: isUnicastOnly(session) ? [] : (outline?.broadcastPatterns ?? bases),
        unicastPatterns: pairs.map(([, unicast]) => unicast),
        identicalContent: pairs,
        alternativeContent: alternatives.map(({ broadcast, unicast }) => [
          ...broadcast,
          ...unicast.map((prefix) => fallbackUrl(urls.unicast, session.id, prefix)),
        ]),
      },
      fragments: outline?.fragments,
    };
  },
};
