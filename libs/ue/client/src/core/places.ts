// The URLs that a service's locations stand for. An FDT and a USD may give relative ones (RFC 3926 3.4.2).
import type { ReceivedService } from '@bmsc/announcement';
import { formatOf, MIME_TYPE_OF } from '@bmsc/manifests';

/** For an entry point that is relative itself. The name can never be resolved (RFC 2606). */
const NO_SITE = 'http://service.invalid/';
const MAX_BASES = 8;

const resolved = (reference: string, base: string): string[] =>
  URL.canParse(reference, base) ? [new URL(reference, base).href] : [];

const isPlayable = ({ uri, mimeType }: { uri: string; mimeType: string }): boolean =>
  formatOf(mimeType) !== undefined || /\.(mpd|m3u8?)$/i.test(uri.split('?')[0]);

/** Each `uri` is absolute, unless it is no URL at all. Other formats than DASH and HLS are ignored (TS 26.346 7.6.3.3). */
export function entryPointsOf({ appServices, mpdUri }: ReceivedService): { uri: string; mimeType: string }[] {
  const unlisted = mpdUri !== undefined && !appServices.some(({ uri }) => uri === mpdUri);
  return [...appServices.filter(isPlayable), ...(unlisted ? [{ uri: mpdUri, mimeType: MIME_TYPE_OF.dash }] : [])].map(
    (entry) => ({
      ...entry,
      uri: URL.canParse(entry.uri) ? entry.uri : (resolved(entry.uri, NO_SITE)[0] ?? entry.uri),
    }),
  );
}

/**
 * Senders mean two things by a relative location: a name beside the entry point, or a URL's path without its scheme,
 * host and first slash. So it stands for each of them, the likeliest first.
 */
export function urlsOf(service: ReceivedService | undefined, location: string): string[] {
  if (URL.canParse(location) || !service) return [location];
  const entries = entryPointsOf(service).map(({ uri }) => uri);
  const patterns = service.sessions.flatMap(({ broadcastPatterns }) => broadcastPatterns);
  const sites = [...new Set([...entries, ...patterns].flatMap((base) => resolved('/', base)))];
  const asPath = sites.slice(0, MAX_BASES).flatMap((site) => resolved(location, site));
  const beside = entries.slice(0, MAX_BASES).flatMap((entry) => resolved(location, entry));
  const folders = entries.slice(0, MAX_BASES).flatMap((entry) => resolved('.', entry));
  const inFolder = asPath.filter((url) => folders.some((folder) => url.startsWith(folder)));
  const urls = [...new Set([...inFolder, ...beside, ...asPath])];
  return urls.length > 0 ? urls : [location];
}

export function broadcastPatternsOf(service: ReceivedService | undefined): string[] {
  const patterns = service?.sessions.flatMap(({ broadcastPatterns }) => broadcastPatterns) ?? [];
  return patterns.flatMap((pattern) => urlsOf(service, pattern));
}

export function isEntryPoint(service: ReceivedService, url: string): boolean {
  return entryPointsOf(service).some(({ uri }) => uri === url);
}

/** Whether the URL lies beside an entry point, or below a broadcast pattern. */
export function liesWithin(service: ReceivedService, url: string): boolean {
  const folders = entryPointsOf(service).flatMap(({ uri }) => resolved('.', uri));
  return [...folders, ...broadcastPatternsOf(service)].some((prefix) => url.startsWith(prefix));
}
