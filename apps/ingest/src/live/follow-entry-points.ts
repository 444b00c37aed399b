// Reads a session's entry points, decides which components go on air, and follows each (TS 26.348 table 5.4-4).
import { entryPointsOf, type EntryPoint } from '@bmsc/descriptions';
import {
  conditionMaster,
  MIME_TYPE_OF,
  plainUrl,
  type MasterPlaylist,
  type MediaPlaylist,
  type Mpd,
} from '@bmsc/manifests';
import { quote } from '@bmsc/model';
import { followDash, type DashProgress } from './follow-dash';
import { followPlaylist, type HlsProgress } from './follow-hls';
import type { Pass, Source } from './pass';

const COMPONENTS = 'application.components';

export interface Tracks {
  dash?: DashProgress;
  /** By the location of the media playlist. */
  hls?: Record<string, HlsProgress | undefined>;
}

interface Hls {
  entry: EntryPoint;
  master?: Source<MasterPlaylist>;
  /** Those that could be read, or were not asked for, by their locations. */
  playlists: Map<string, Source<MediaPlaylist> | undefined>;
}

/** A query counts only when the component has one. */
function names(pass: Pass, component: string, playlistUrl: string, base: string): boolean {
  if (!URL.canParse(component, base)) return false;
  const { href, search } = new URL(component, base);
  return search ? [href, pass.mask(href)].includes(playlistUrl) : plainUrl(href) === plainUrl(playlistUrl);
}

async function readHls(pass: Pass, entry: EntryPoint, top: Source, wanted: (url: string) => boolean): Promise<Hls> {
  if (top.manifest.kind === 'media')
    return { entry, playlists: new Map([[top.location, top as Source<MediaPlaylist>]]) };
  const master = top as Source<MasterPlaylist>;
  const playlists: Hls['playlists'] = new Map();
  for (const [at, location] of master.manifest.playlistUrls.entries()) {
    const url = pass.objects.pushes ? undefined : master.atOrigin.playlistUrls[at];
    const source = wanted(location) ? await pass.source(entry, location, url) : undefined;
    if (source?.manifest.kind === 'master') {
      pass.problems.push({
        field: entry.field,
        reason: `${location} must be a media playlist, and is a master playlist.`,
      });
    }
    playlists.set(location, source?.manifest.kind === 'media' ? (source as Source<MediaPlaylist>) : undefined);
  }
  return { entry, master, playlists };
}

/** Updates `tracks`, and says whether every entry point was there. */
export async function followEntryPoints(pass: Pass, tracks: Tracks): Promise<boolean> {
  const { components } = pass.session.config;
  const entries = entryPointsOf(pass.session);
  let dash: { entry: EntryPoint; source: Source<Mpd> } | undefined;
  let hls: Hls | undefined;
  for (const entry of entries) {
    const source = await pass.source(entry, entry.url, entry.originUrl);
    const wanted = (url: string): boolean =>
      components.length === 0 ||
      pass.unicast ||
      entries.length > 1 ||
      components.some((one) => names(pass, one, url, entry.url));
    if (source?.manifest.kind === 'mpd') dash = { entry, source: source as Source<Mpd> };
    else if (source) hls = await readHls(pass, entry, source, wanted);
  }
  const complete = entries.length > 0 && Number(!!dash) + Number(!!hls) === entries.length;
  const { ids, urls } = choose(pass, dash?.source.manifest, hls, complete);
  if (hls) await followHls(pass, hls, urls, tracks);
  if (dash) tracks.dash = await followDash(pass, dash.entry, dash.source, (id) => ids.has(id), tracks.dash);
  return complete;
}

/** In a hybrid service a component of one format brings that of the other which has the same segments. */
function choose(
  pass: Pass,
  mpd: Mpd | undefined,
  hls: Hls | undefined,
  complete: boolean,
): { ids: Set<string>; urls: Set<string> } {
  const { components } = pass.session.config;
  const representations = mpd?.representations ?? [];
  const all = { ids: representations.map(({ id }) => id), urls: [...(hls?.playlists.keys() ?? [])] };
  if (components.length === 0) return { ids: new Set(all.ids), urls: new Set(all.urls) };
  const named = (url: string): string[] => components.filter((one) => hls && names(pass, one, url, hls.entry.url));
  const ids = new Set(all.ids.filter((id) => components.includes(id)));
  const urls = new Set(all.urls.filter((url) => named(url).length > 0));
  for (const [url, source] of hls?.playlists ?? []) {
    const sample = source?.manifest.segments.at(0)?.url;
    const twin = representations.find((one) => sample && one.has(sample));
    if (twin && ids.has(twin.id)) urls.add(url);
    if (twin && urls.has(url)) ids.add(twin.id);
  }
  const found = new Set([...ids, ...all.urls.flatMap(named)]);
  const unknown = components.filter((one) => !found.has(one));
  if (complete && unknown.length > 0) {
    const known = [...new Set([...all.ids, ...all.urls])].slice(0, 20).map(quote).join(', ');
    pass.problems.push({
      field: COMPONENTS,
      reason: `There is no component ${quote(unknown[0])}; there are ${known}.`,
    });
  }
  return { ids, urls };
}

async function followHls(
  pass: Pass,
  { entry, master, playlists }: Hls,
  chosen: Set<string>,
  tracks: Tracks,
): Promise<void> {
  const offered = (url: string): boolean => pass.unicast || chosen.has(url);
  const named = [...chosen].flatMap((url) => playlists.get(url)?.manifest.segments ?? []);
  if (pass.objects.pushes) {
    const locations = new Set(named.map(({ url }) => plainUrl(url)));
    pass.objects.release((location) => locations.has(location));
  }
  const progress: Tracks['hls'] = {};
  for (const [url, source] of playlists) {
    const before = tracks.hls?.[url];
    if (offered(url))
      progress[url] = source ? await followPlaylist(pass, entry, source, chosen.has(url), before) : before;
    pass.open ||= offered(url) && !source;
  }
  tracks.hls = progress;
  pass.firstPlaylistUri = [...playlists.keys()].find((url) => chosen.has(url));
  if (!master) return;
  const text = conditionMaster(master.manifest, offered);
  if (chosen.size > 0 && !text.includes('#EXT-X-STREAM-INF')) {
    pass.problems.push({ field: COMPONENTS, reason: 'The components hold renditions only; add a variant stream.' });
  }
  const row = await pass.objects.publish(master.location, MIME_TYPE_OF.hls, text);
  if (row) pass.announced.unshift({ row });
}
