// What the roles share of an Application session's presentation. Whoever changes it holds the session's lock.
import { folderOf, formatOf, plainUrl, type Format } from '@bmsc/manifests';
import { pushedLocation, withoutQuery, type ApplicationDelivery, type Field } from '@bmsc/model';
import type { UnitOfWork, SessionOf } from '@bmsc/store';

export type MediaSession = SessionOf<'Application'>;

export interface EntryPoint {
  /** What receivers see. */
  url: string;
  mimeType: string;
  format: Format;
  /** Where it is fetched. */
  originUrl: string;
  /** The field that gave the URL. */
  field: Field;
}

/** Receivers are told neither the origin's password nor its query. */
function openUrl(originUrl: string, { displayBaseUrl }: ApplicationDelivery): string {
  const own = new URL(withoutQuery(originUrl)).href;
  return displayBaseUrl ? new URL(pushedLocation(displayBaseUrl, '') + own.slice(folderOf(own).length)).href : own;
}

/** One, or two for a hybrid service; none while the session is incomplete. */
export function entryPointsOf({ id, config }: Pick<MediaSession, 'id' | 'config'>): EntryPoint[] {
  return (['entryPoint', 'alternativeEntryPoint'] as const).flatMap((member) => {
    const { mimeType = '', url: originUrl } = config[member] ?? {};
    const format = formatOf(mimeType);
    if (!format || !originUrl) return [];
    // The query may be all that tells two channels apart, and the announcement has one fragment for each URL.
    const url = openUrl(originUrl, config) + (new URL(originUrl).search && `?bmsc-session=${id}`);
    return { url, originUrl, mimeType, format, field: `application.${member}` as const };
  });
}

/** A pushed object lies below the entry point's folder. A manifest that is uploaded as `.tmp` may never be moved. */
export function pushedMediaLocation(delivery: ApplicationDelivery, pushUrl: string, name: string): string {
  const originUrl = delivery.entryPoint.url ?? delivery.alternativeEntryPoint?.url;
  const entry = originUrl ? openUrl(originUrl, delivery) : pushUrl;
  const base = entry.startsWith(pushUrl) ? pushUrl : folderOf(entry);
  return plainUrl(pushedLocation(base, name.replace(/(?<=\.(mpd|m3u8?))\.tmp$/i, '')));
}

/** Has ingest look at the presentation again. One that is at it already has yet to take the lock, and will see this. */
export async function followSoon(change: UnitOfWork, sessionId: number): Promise<void> {
  await change.presentations.planPass(sessionId, change.nowMs);
  change.wake('ingest');
}

/** Whether a session on demand is delivered by unicast alone, or is about to be. */
export const isUnicastOnly = ({ offAirMs }: Pick<MediaSession, 'offAirMs'>): boolean => typeof offAirMs === 'number';

/** Whether its bearer has fallen silent for that reason. */
export const isOffAir = ({ offAirMs }: Pick<MediaSession, 'offAirMs'>, nowMs: number): boolean =>
  (offAirMs ?? Infinity) <= nowMs;

/** The path of the unicast role below which a session offers its objects: then come scheme, host and path. */
export const FALLBACK_ROOT = 'fallback';

export function fallbackUrl(unicastUrl: string, sessionId: number, url: string): string {
  return `${unicastUrl}/${FALLBACK_ROOT}/${sessionId}/${url.replace('://', '/')}`;
}
