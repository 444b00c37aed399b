// A manifest of either format.
import { essenceOf } from '@bmsc/xml';
import { readMpd, type Mpd } from './dash/mpd';
import type { MasterPlaylist } from './hls/master';
import type { MediaPlaylist } from './hls/media';
import { readPlaylist } from './hls/playlist';

export const MIME_TYPE_OF = { dash: 'application/dash+xml', hls: 'application/vnd.apple.mpegurl' } as const;
export type Format = keyof typeof MIME_TYPE_OF;
export type Manifest = Mpd | MasterPlaylist | MediaPlaylist;

export function formatOf(mimeType: string): Format | undefined {
  if (essenceOf(mimeType) === 'application/dash+xml') return 'dash';
  return essenceOf(mimeType).endsWith('mpegurl') ? 'hls' : undefined;
}

/** Throws a `ManifestError`. `url` is what its references are resolved against. */
export function readManifest(format: Format, bytes: Uint8Array, url: string): Manifest {
  return format === 'dash' ? readMpd(bytes, url) : readPlaylist(bytes, url);
}
