// Writes a media playlist that holds a run of another's segments.
import { isDeepStrictEqual } from 'node:util';
import { attributeOf, withAttribute } from './lines';
import type { ByteRange, HlsSegment, MediaPlaylist } from './media';

const spell = ({ length, offset }: ByteRange): string => `${length}@${offset}`;

/** Without an IV, a segment's own number is its IV (RFC 8216 5.2). */
function keysOf({ keys, sequence }: HlsSegment, renumbered: boolean): string[] {
  const iv = `0x${sequence.toString(16).padStart(32, '0')}`;
  return keys.map((key) => (renumbered && !attributeOf(key, 'IV') ? withAttribute(key, 'IV', iv) : key));
}

/** It needs a segment. `mediaSequence` numbers the first, and may differ from that segment's own `sequence`. */
export function writeMediaPlaylist(playlist: MediaPlaylist): string {
  const { segments, mediaSequence } = playlist;
  const [first] = segments;
  const renumbered = mediaSequence !== first.sequence;
  const discontinuities = first.discontinuitySequence - Number(first.discontinuity);
  const lines = [
    '#EXTM3U',
    `#EXT-X-VERSION:${Math.max(playlist.version, 3)}`,
    `#EXT-X-TARGETDURATION:${playlist.targetDurationMs / 1000}`,
    `#EXT-X-MEDIA-SEQUENCE:${mediaSequence}`,
    discontinuities > 0 && `#EXT-X-DISCONTINUITY-SEQUENCE:${discontinuities}`,
    ...playlist.tags,
  ];
  let before: HlsSegment | undefined;
  for (const segment of segments) {
    const { map, range, dateMs } = segment;
    const keys = keysOf(segment, renumbered);
    const rekeyed = !isDeepStrictEqual(keys, before ? keysOf(before, renumbered) : []);
    const remapped = map && !isDeepStrictEqual(map, before?.map);
    lines.push(
      segment.discontinuity && '#EXT-X-DISCONTINUITY',
      ...(!rekeyed ? [] : keys.length > 0 ? keys : ['#EXT-X-KEY:METHOD=NONE']),
      !!remapped && `#EXT-X-MAP:URI="${map.uri}"${map.range ? `,BYTERANGE="${spell(map.range)}"` : ''}`,
      !!dateMs && `#EXT-X-PROGRAM-DATE-TIME:${new Date(Math.round(dateMs)).toISOString()}`,
      segment.gap && '#EXT-X-GAP',
      ...segment.tags,
      !!range && `#EXT-X-BYTERANGE:${spell(range)}`,
      segment.uri,
    );
    before = segment;
  }
  return `${[...lines, playlist.ended && '#EXT-X-ENDLIST'].filter(Boolean).join('\n')}\n`;
}
