// Takes the queries of ingest URLs out of a pulled manifest, since any of them may hold the origin's token.
import { decodeXml } from '@bmsc/xml';
import { maskMpd } from './dash/mask';
import { maskPlaylist } from './hls/mask';
import type { Format } from './manifest';
import { maskUrl, withoutParametersOf, type MarkOf } from './queries';

/**
 * `bytes` are those of a manifest that has been read, and `urls` are where it came from. The result names the same
 * objects in the same order, each with a mark in place of its query.
 */
export function maskManifest(format: Format, bytes: Uint8Array, urls: string[], markOf: MarkOf): Uint8Array {
  const ingested = [...urls];
  const text = (format === 'dash' ? maskMpd : maskPlaylist)(decodeXml(bytes), (reference) => {
    ingested.push(reference);
    return maskUrl(reference, markOf);
  });
  // The byte order mark overrules an encoding that an MPD declares.
  return new TextEncoder().encode(`\ufeff${withoutParametersOf(ingested, text)}`);
}
