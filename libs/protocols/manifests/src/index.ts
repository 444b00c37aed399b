// DASH and HLS manifests as timed lists of objects, and their conditioning for broadcast. Pure.
export { conditionMpd, delayMpd } from './dash/condition';
export { localMpd } from './dash/local';
export { readMpd, type Mpd, type Representation } from './dash/mpd';
export type { DashSegment } from './dash/segments';
export { ManifestError } from './error';
export { conditionMaster, localMaster, type MasterPlaylist } from './hls/master';
export type { ByteRange, HlsObject, HlsSegment, MediaPlaylist } from './hls/media';
export { readPlaylist } from './hls/playlist';
export { writeMediaPlaylist } from './hls/write-media';
export { formatOf, MIME_TYPE_OF, readManifest, type Format, type Manifest } from './manifest';
export { maskManifest } from './mask';
export { maskUrl, withoutParametersOf, type MarkOf } from './queries';
export { folderOf, plainUrl } from './url';
