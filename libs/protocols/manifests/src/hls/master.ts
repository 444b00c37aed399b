// A master playlist (RFC 8216 4.3.4): the media playlists that it names, and its form for broadcast.
import { ManifestError, unsupported } from '../error';
import { resolveUrl } from '../url';
import { attributeOf, fault, withAttribute, type Line } from './lines';

const MAX_PLAYLISTS = 200;
const GROUP_TYPES = ['AUDIO', 'VIDEO', 'SUBTITLES'];
/** Trick play and steering name resources that are not broadcast. */
const LEFT_OUT = ['EXT-X-I-FRAME-STREAM-INF', 'EXT-X-IMAGE-STREAM-INF', 'EXT-X-CONTENT-STEERING'];

/** A tag, with the media playlist that it names. A variant's URI has a line of its own. */
interface Entry extends Line {
  url?: string;
  uriLine?: string;
}

export interface MasterPlaylist {
  kind: 'master';
  /** Of its variants and renditions, each once. */
  playlistUrls: string[];
  entries: Entry[];
}

export function readMaster(lines: Line[], base: string): MasterPlaylist {
  const entries: Entry[] = [];
  let variant: Entry | undefined;
  for (const line of lines) {
    if (line.tag === undefined) {
      if (!variant) throw fault(line, 'follows no EXT-X-STREAM-INF');
      Object.assign(variant, { url: resolveUrl(line.text, base), uriLine: line.text });
      variant = undefined;
      continue;
    }
    const uri = line.tag === 'EXT-X-MEDIA' ? attributeOf(line.text, 'URI') : undefined;
    entries.push({ ...line, url: uri && resolveUrl(uri, base) });
    if (line.tag === 'EXT-X-STREAM-INF') variant = entries.at(-1);
  }
  const variants = entries.filter(({ tag }) => tag === 'EXT-X-STREAM-INF');
  const bare = variants.find(({ url }) => !url);
  if (bare) throw fault(bare, 'is followed by no URI');
  if (variants.length === 0) throw new ManifestError('the master playlist has no EXT-X-STREAM-INF');
  const playlistUrls = [...new Set([...variants, ...entries].flatMap(({ url }) => url || []))];
  if (playlistUrls.length > MAX_PLAYLISTS)
    throw unsupported(`a master playlist of more than ${MAX_PLAYLISTS} playlists`);
  return { kind: 'master', playlistUrls, entries };
}

/** Without the playlists that `keep` refuses, and the groups that they leave empty. */
export function conditionMaster({ entries }: MasterPlaylist, keep: (url: string) => boolean = () => true): string {
  const kept = entries.filter(({ tag = '', url }) => !LEFT_OUT.includes(tag) && (!url || keep(url)));
  const groups = new Set(kept.map(({ text }) => `${attributeOf(text, 'TYPE')} ${attributeOf(text, 'GROUP-ID')}`));
  const lines = kept.flatMap(({ text, uriLine }) => {
    if (!uriLine) return text;
    const emptied = GROUP_TYPES.filter(
      (type) => attributeOf(text, type) && !groups.has(`${type} ${attributeOf(text, type)}`),
    );
    return [emptied.reduce((line, type) => withAttribute(line, type, undefined), text), uriLine];
  });
  return ['#EXTM3U', ...lines, ''].join('\n');
}

/** For the server of an MBMS client (TS 26.347 7.7): `locate` gives the URL that each playlist has there. */
export function localMaster(
  master: MasterPlaylist,
  locate: (url: string) => string,
  keep?: (url: string) => boolean,
): string {
  const entries = master.entries.map((entry) => {
    if (!entry.url) return entry;
    const uri = locate(entry.url);
    return entry.uriLine
      ? { ...entry, uriLine: uri }
      : { ...entry, text: withAttribute(entry.text, 'URI', `"${uri}"`) };
  });
  return conditionMaster({ ...master, entries }, keep);
}
