// Reads an HLS playlist of either kind.
import { decodeText, XmlError } from '@bmsc/xml';
import { ManifestError, unsupported } from '../error';
import { readLines } from './lines';
import { readMaster, type MasterPlaylist } from './master';
import { readMedia, type MediaPlaylist } from './media';

const UNSUPPORTED = new Map([
  ['EXT-X-DEFINE', 'variable substitution (EXT-X-DEFINE)'],
  ['EXT-X-SKIP', 'a delta update (EXT-X-SKIP)'],
]);

function decode(bytes: Uint8Array): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    throw error instanceof XmlError ? new ManifestError('the text is not valid UTF-8 (RFC 8216 4.1)') : error;
  }
}

export function readPlaylist(bytes: Uint8Array, url: string): MasterPlaylist | MediaPlaylist {
  const text = decode(bytes);
  const [first, ...lines] = readLines(text);
  if (first?.tag !== 'EXTM3U') {
    const isMpd = /<MPD\b/.test(text);
    throw new ManifestError(isMpd ? 'it is an MPD, not an HLS playlist' : 'it does not start with #EXTM3U', isMpd);
  }
  const feature = lines.map(({ tag = '' }) => UNSUPPORTED.get(tag)).find(Boolean);
  if (feature) throw unsupported(feature);
  const isMaster = lines.some(({ tag }) => tag === 'EXT-X-STREAM-INF' || tag === 'EXT-X-MEDIA');
  return isMaster ? readMaster(lines, url) : readMedia(lines, url, /[\r\n]\s*$/.test(text.slice(-100)));
}
