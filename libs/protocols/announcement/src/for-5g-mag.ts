// What the middleware of 5G-MAG needs in a USD, and the locations under which it serves a session's objects.
import type { Fragment } from './fragments/fragment';
import { type AppService, isDash, type ServiceName } from './fragments/usd';
import type { SessionAnnouncement } from './service-fragments';

const NO_MANIFEST = 'application/octet-stream';
const [DASH, HLS] = ['application/dash+xml', 'application/vnd.apple.mpegurl'];
/** A variant must state one. The middleware passes none on to its players. */
const NOMINAL_BANDWIDTH = 1_000_000;

type EntryPoint = { uri: string; mimeType: string };
type Session = SessionAnnouncement & { sdpUri: string };

/** Whatever its folder, an object with this in its location is served as `/manifest.mpd`. */
const isServedAtRoot = ({ uri, mimeType }: EntryPoint): boolean => isDash(mimeType) && pathOf(uri, '').includes('.mpd');

function pathOf(url: string, folder: string): string {
  if (!URL.canParse(url)) return url;
  const { href, pathname, search } = new URL(url);
  const path = folder && href.startsWith(folder) ? href.slice(folder.length) : pathname.slice(1) + search;
  // These would not read as a path (RFC 3986 4.2).
  return !pathname.startsWith('/') || /^(\/|\?|$|[^/?]*:)/.test(path) ? url : path;
}

/**
 * The middleware takes `Content-Location` as the path on its own server, so that has no scheme, host or first slash.
 * Beside an MPD that it moves to the root, the segments lose the MPD's folder too.
 */
export function locationFor5gMag(url: string, entryPoints: EntryPoint[] = []): string {
  const moved = entryPoints.find((entry) => isServedAtRoot(entry) && URL.canParse('.', entry.uri));
  return pathOf(url, moved ? new URL('.', moved.uri).href : '');
}

/** It fails on a name that is empty or has no language. */
export function nameFor5gMag({ name, lang }: ServiceName): ServiceName[] {
  return name.trim() ? [{ name, lang: lang || 'und' }] : [];
}

export interface Tuning {
  /** Goes before the service's own. */
  standIn: AppService;
  fragments: Fragment[];
  /** The broadcast pattern that goes before a session's own. */
  leadingPatterns(sdpUri: string): string[];
}

/**
 * The middleware reads a service's first `appService` only, and crashes without one. It joins the session whose first
 * broadcast pattern stands in that element's `alternativeContent`, and then crashes if any session has no pattern.
 * It is led to one session of a service, and to none that it could not read.
 */
export function tuningFor5gMag(sessions: Session[], locationPrefix: string): Tuning {
  const readable = sessions.filter(({ profile, cancelled }) => profile !== '3gpp' && !cancelled);
  const session = readable.find(({ application }) => application) ?? readable.at(0);
  const bare = {
    uri: locationPrefix,
    mimeType: NO_MANIFEST,
    identicalContent: [],
    alternativeContent: [],
    isStandIn: true,
  };
  const manifest = session && manifestOf(session, locationPrefix);
  // It never forgets a variant, so a presentation waits until its manifests are known.
  if (!session || (session.awaitsManifests && !manifest))
    return { standIn: bare, fragments: [], leadingPatterns: () => [] };
  const pattern = manifest?.contentType === HLS ? manifest.location : session.sdpUri;
  const named = manifest
    ? { uri: manifest.location, mimeType: manifest.contentType }
    : session.application?.entryPoints.at(0);
  return {
    standIn: { ...bare, ...named, alternativeContent: [[pattern, locationPrefix]] },
    fragments: manifest ? [manifest] : [],
    leadingPatterns: (sdpUri) => [sdpUri === session.sdpUri ? pattern : sdpUri],
  };
}

/** The folder of its location is where the middleware offers the service to players. */
function manifestOf({ id, sdpUri, application, mpd }: Session, locationPrefix: string): Fragment | undefined {
  const entry = application?.entryPoints.at(0);
  if (!application || !entry) return undefined;
  if (isDash(entry.mimeType)) {
    const base = isServedAtRoot(entry) ? new URL('/', locationPrefix) : entry.uri;
    return mpd && { location: new URL(`5g-mag-${id}.mpd`, base).href, contentType: DASH, body: mpd };
  }
  if (!application.firstPlaylistUri) return undefined;
  const variant = locationFor5gMag(application.firstPlaylistUri, application.entryPoints);
  const body = Buffer.from(`#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=${NOMINAL_BANDWIDTH}\n${variant}\n`);
  return { location: sdpUri.replace(/sdp$/, 'm3u8'), contentType: HLS, body };
}
