// Writes the part of a media playlist whose segments have been sent, so that none precedes them (TS 26.348 A.5.2).
import { isUnicastOnly } from '@bmsc/descriptions';
import { writeMediaPlaylist, type HlsObject, type HlsSegment, type MediaPlaylist } from '@bmsc/manifests';
import type { DeliveryObject } from '@bmsc/model';
import type { Pass } from './pass';

/** A segment that has not been pushed this long after a later one has become a gap. */
const PATIENCE_MS = 3000;

/** What receivers have been shown. `first` and `end` are the origin's media sequence numbers. */
export interface Shown {
  first: number;
  end: number;
  /** Objects from before this time belong to an earlier run of the origin. */
  sinceMs: number;
  /** After a restart: what is added to the origin's numbers. */
  offset?: number;
  discontinuityOffset?: number;
  /** The last numbers on air. */
  aired?: { end: number; discontinuitySequence: number };
}

/** A pulled byte range goes on air as an object of its own, with the range in its name. A pushed file goes whole. */
export function onAir<Named extends HlsObject>(object: Named, pushed: boolean): Named {
  const { uri, url, range } = object;
  if (!range || pushed) return object;
  const query = `${url.includes('?') ? '&' : '?'}bmsc-range=${range.offset}-${range.offset + range.length - 1}`;
  return { ...object, uri: uri.split('#')[0] + query, url: url + query, range: undefined };
}

const isOut = ({ session }: Pass, row: DeliveryObject | undefined): boolean =>
  !!row?.content &&
  (row.roundsSent > 0 || row.media?.aired === false || row.status === 'withheld' || isUnicastOnly(session));
const hasFailed = ({ status, workDueMs }: DeliveryObject): boolean => status.endsWith(' failed') && workDueMs === null;

/** Of the segments before `next`. Gives nothing while there is nothing new to show, and else updates `shown`. */
export function playlistOnAir(pass: Pass, playlist: MediaPlaylist, next: number, shown: Shown): string | undefined {
  const { objects } = pass;
  const named = playlist.segments
    .filter(({ sequence }) => sequence >= shown.first && sequence < next)
    .map((segment) => ({ ...onAir(segment, objects.pushes), map: segment.map && onAir(segment.map, objects.pushes) }));
  const rows = named
    .map(({ url }) => objects.at(url))
    .map((row) => ((row?.modifiedMs ?? 0) > shown.sinceMs ? row : undefined));
  const lastSettled = rows.findLastIndex((row) => row && (row.modifiedMs ?? 0) < pass.nowMs - PATIENCE_MS);
  const segments: HlsSegment[] = [];
  let end = shown.first;
  for (const [at, segment] of named.entries()) {
    const row = rows[at];
    const gap = segment.gap || (row ? hasFailed(row) : segment.sequence < shown.end || at < lastSettled);
    if (!gap && !(isOut(pass, row) && (!segment.map || isOut(pass, objects.at(segment.map.url))))) break;
    end = segment.sequence + 1;
    if (gap && segments.length === 0) continue;
    const joins = segment.sequence === shown.first && shown.offset !== undefined;
    const discontinuitySequence = segment.discontinuitySequence + (shown.discontinuityOffset ?? 0);
    segments.push({ ...segment, gap, discontinuity: segment.discontinuity || joins, discontinuitySequence });
  }
  const last = segments.at(-1);
  if (!last || end < shown.end) return undefined;
  const { offset = 0 } = shown;
  Object.assign(shown, { end, aired: { end: end + offset, discontinuitySequence: last.discontinuitySequence } });
  const ended = playlist.ended && end === playlist.mediaSequence + playlist.segments.length;
  return writeMediaPlaylist({ ...playlist, segments, ended, mediaSequence: segments[0].sequence + offset });
}
