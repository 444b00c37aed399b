// A manifest as the client's own server gives it: it names what can be had here (TS 26.347 7.4.2.1, 7.7).
import {
  conditionMpd,
  type HlsObject,
  localMaster,
  localMpd,
  type Manifest,
  type MediaPlaylist,
  type Mpd,
  MIME_TYPE_OF,
  writeMediaPlaylist,
} from '@bmsc/manifests';
import { isFinished, reachOf, segmentMsOf } from './catalogue';
import type { Presentation } from './presentation';
import { isBroadcast } from './routes';

export const TIME_PATH = '/time';

/** Nothing, while it has no segment to start with. Its URLs begin with `origin`. */
export function localManifest(
  live: Presentation,
  manifest: Manifest,
  url: string,
  origin: string,
): { contentType: string; body: Buffer } | undefined {
  const text = textOf(live, manifest, url, origin);
  if (text === undefined) return undefined;
  return { contentType: MIME_TYPE_OF[manifest.kind === 'mpd' ? 'dash' : 'hls'], body: Buffer.from(text) };
}

function textOf(live: Presentation, manifest: Manifest, url: string, origin: string): string | undefined {
  const { core, serviceId, holdings, fallback } = live;
  const locate = (named: string): string => core.urlOf(serviceId, named, origin);
  const canCome = (named: string): boolean => isBroadcast(holdings.service, named) || fallback.offers(named);
  if (manifest.kind === 'media') return playlistOf(live, manifest, locate);
  // Patterns that match nothing at all are taken for a fault of the announcement.
  if (manifest.kind === 'master')
    return localMaster(manifest, locate, manifest.playlistUrls.some(canCome) ? canCome : undefined);
  if (isBeginning(manifest)) return undefined;
  const ids = manifest.representations.filter(({ prefix }) => canCome(prefix)).map(({ id }) => id);
  const text = conditionMpd(manifest, (id) => ids.length === 0 || ids.includes(id));
  return localMpd(text, url, {
    root: locate('').replaceAll("'", '%27'),
    timeUrl: origin + TIME_PATH,
    timeShiftSeconds: core.settings.timeShiftSeconds,
  });
}

/** A packager's first MPD may have an empty timeline, from which ffmpeg never recovers. */
function isBeginning(mpd: Mpd): boolean {
  const [{ period }] = mpd.representations;
  const isYoung = reachOf(mpd) - period.startMs <= 2 * segmentMsOf(mpd);
  return !isFinished(mpd) && isYoung && mpd.representations.some(({ endMs }) => endMs <= period.startMs);
}

/** Without the segments from before the client tuned in, unless unicast has them. */
function playlistOf(live: Presentation, playlist: MediaPlaylist, locate: (url: string) => string): string | undefined {
  const first = playlist.segments.findIndex(({ url }) => live.holdings.file(url) ?? live.fallback.offers(url));
  if (first < 0) return undefined;
  const local = <Named extends HlsObject>(object: Named): Named => ({ ...object, uri: locate(object.url) });
  const segments = playlist.segments.slice(first).map((one) => ({ ...local(one), map: one.map && local(one.map) }));
  return writeMediaPlaylist({ ...playlist, segments, mediaSequence: segments[0].sequence });
}
