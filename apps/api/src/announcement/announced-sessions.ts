// Decides what is said of a service's sessions: which are announced, which cancelled, and the files in their schedule.
import { cellIdOf, type ScheduledFile, type SimpleFilter } from '@bmsc/announcement';
import { isUnicastOnly, planPackets, locationOnAir, sessionProcedures } from '@bmsc/descriptions';
import {
  announcerOf,
  datacastingFor,
  hasOccurrences,
  listedEtag,
  packetSetupOf,
  scheduleOf,
  type Announcer,
  type SessionConfig,
} from '@bmsc/model';
import type { Environment, Settings } from '@bmsc/runtime';
import { isHeld, type AnnouncedSession, type UnitOfWork, type ServiceRow } from '@bmsc/store';
import { handlerOf } from '../sessions/session-types';
import { distributionOf } from './distribution';
import type { Facts } from './facts';

const MAX_CANCELLATIONS = 100;

/** The count in `o=` follows every update of the session or its service, also those that the SDP does not show. */
const withoutOrigin = (sdp: string): string => sdp.replace(/^o=.*/m, '');

/** An empty list filters nothing. TS 29.116 table 5.2.2.1-1 has the group ids for the SACH only. */
function filterOf({ filter = {}, groupIds }: SessionConfig, announcedBy: Announcer): SimpleFilter | undefined {
  const cells = filter.cells?.length ? filter.cells.flatMap((cell) => cellIdOf(cell) ?? []) : undefined;
  const { startSeconds, stopSeconds, durationSeconds } = filter;
  const rule = { cells, startSeconds, stopSeconds, durationSeconds };
  const location = Object.values(rule).some((value) => value !== undefined) ? rule : undefined;
  const named = new Set([...(announcedBy === 'sach' ? groupIds : []), ...(filter.groups ?? [])]);
  const groups = named.size > 0 ? [...named] : undefined;
  return (location ?? groups) && { location, groups };
}

export async function liveSessions(
  change: UnitOfWork,
  service: ServiceRow,
  { before, live, updateIntervals }: Facts,
  environment: Environment,
): Promise<AnnouncedSession[]> {
  const sdpBefore = new Map(
    before?.sessions.flatMap(({ id, sdp, cancelledUntilMs }) => (cancelledUntilMs ? [] : [[id, sdp]])),
  );
  const announced: AnnouncedSession[] = [];
  const areas = live.some(({ config }) => config.mbs) ? await change.areas.all() : [];
  for (const session of live) {
    const { id, config, bearer } = session;
    const handler = handlerOf(session);
    const sdp = handler.sdp({ service, session, bearer }, environment.settings);
    if (!sdp) continue;
    const earlier = sdpBefore.get(id);
    const announcedBy = announcerOf(service.config, config);
    const updateSeconds = updateIntervals.get(id);
    announced.push({
      id,
      announcedBy,
      sdp: earlier && withoutOrigin(earlier) === withoutOrigin(sdp) ? earlier : sdp,
      profile: config.profile,
      startSeconds: config.startSeconds,
      stopSeconds: config.stopSeconds,
      occurrences: hasOccurrences(config) ? scheduleOf(config) : undefined,
      serviceAreas: bearer.sais,
      hasFileGroups: Boolean(config.repair?.groups?.length) || undefined,
      isEncoded: config.contentEncoding === 'gzip' || undefined,
      bearerInactive: isHeld(session) || isUnicastOnly(session) || undefined,
      hasRepairFlow: packetSetupOf(config) && planPackets(session, bearer).repair ? true : undefined,
      isOnDemand: config.onDemand ? true : undefined,
      procedures: sessionProcedures(session, environment),
      filter: filterOf(config, announcedBy),
      datacasting: updateSeconds === undefined ? undefined : datacastingFor(updateSeconds),
      mbs: distributionOf(session, areas, environment.settings),
      ...(await handler.announce?.(change, { service, session, bearer }, environment)),
    });
  }
  return announced;
}

/** Those that were deleted, or ended, before the stop that receivers were told, and those that have left the SACH. */
export function cancelledSessions(
  service: ServiceRow,
  { before, live, unended }: Facts,
  nowMs: number,
  settings: Settings,
): AnnouncedSession[] {
  // A session that ended while the facts were read is still among the live ones, and is cancelled at the next pass.
  const announcers = new Map(live.map(({ id, config }) => [id, announcerOf(service.config, config)]));
  const isGone = ({ id, announcedBy }: AnnouncedSession): boolean =>
    announcers.has(id) ? announcedBy === 'sach' && announcers.get(id) === 'provider' : !unended.has(id);
  const untilMs = nowMs + settings.cancellationSeconds * 1000;
  return (before?.sessions ?? [])
    .filter(isGone)
    .map((session) => ({ cancelledUntilMs: Math.min(untilMs, (session.stopSeconds ?? Infinity) * 1000), ...session }))
    .filter(({ cancelledUntilMs }) => cancelledUntilMs > nowMs)
    .slice(0, MAX_CANCELLATIONS);
}

/** The listed files (TS 26.348 A.1.2 step 3), by session id, each with the time outside which it is never sent. */
export function scheduledFiles({ live, files }: Facts, settings: Settings): Map<number, ScheduledFile[]> {
  const sessions = new Map(live.map((session) => [session.id, session]));
  const scheduled = new Map(live.map(({ id }): [number, ScheduledFile[]] => [id, []]));
  for (const { sessionId, uri, earliestSeconds, isUpdated, unicastAvailable, byteRange, etag } of files) {
    const session = sessions.get(sessionId);
    if (!session) continue;
    const { startSeconds: start, stopSeconds } = session.config;
    const startSeconds = Math.max(start, earliestSeconds ?? 0);
    if (startSeconds >= (stopSeconds ?? Infinity)) continue;
    const unicast = { unicastAvailable, byteRange, etag: listedEtag({ etag }) };
    // A window holds one version of its file (TS 26.346 11.2A.1.1), so a file that is kept up to date has none.
    const deliveries = isUpdated ? [] : [{ startSeconds, stopSeconds }];
    scheduled.get(sessionId)?.push({ uri: locationOnAir(uri, session, settings), ...unicast, deliveries });
  }
  return scheduled;
}
