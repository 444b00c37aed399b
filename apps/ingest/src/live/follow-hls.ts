// Follows one HLS media playlist: asks for its new segments, and notices when its origin starts anew (TS 26.348 A.5).
import type { EntryPoint } from '@bmsc/descriptions';
import { MIME_TYPE_OF, plainUrl, type HlsSegment, type MediaPlaylist } from '@bmsc/manifests';
import { CATCH_UP_MS, EDGE_MS, MAX_SEGMENTS_A_PASS, type Pass, type Source } from './pass';
import { onAir, playlistOnAir, type Shown } from './playlist-on-air';

/** A longer jump ahead is a new numbering, such as one by the clock, and not an outage. */
const MAX_MISSED_SEGMENTS = 1000;

/** Numbers are the origin's media sequence numbers. */
export interface HlsProgress {
  /** The first segment that has not been asked for, and the name of the one before it. */
  next: number;
  lastName?: string;
  /** Of the last version that was taken. */
  mediaSequence: number;
  ended: boolean;
  modifiedMs: number;
  /** The end of a later version that was shorter, which may be stale, half written, or the start of a new run. */
  shrunkTo?: number;
  /** The Unix time at which the playout of a playlist that had ended began. */
  originMs?: number;
  shown: Shown;
}

const nameOf = ({ url, range }: HlsSegment): string => `${plainUrl(url)} ${range?.offset}`;
const endOf = ({ startMs, durationMs }: HlsSegment): number => startMs + durationMs;

function judge(progress: HlsProgress, playlist: MediaPlaylist, pushed: boolean): 'goes on' | 'stale' | 'restarted' {
  const { mediaSequence, segments, ended } = playlist;
  const end = mediaSequence + segments.length;
  const known = segments[progress.next - 1 - mediaSequence] as HlsSegment | undefined;
  if (known && progress.lastName && nameOf(known) !== progress.lastName) return 'restarted';
  if (mediaSequence - progress.next > MAX_MISSED_SEGMENTS) return 'restarted';
  if (end >= progress.next && (ended || !progress.ended)) return 'goes on';
  return pushed || end <= progress.mediaSequence || end > (progress.shrunkTo ?? Infinity) ? 'restarted' : 'stale';
}

function begin(pass: Pass, playlist: MediaPlaylist, before: HlsProgress | undefined): HlsProgress {
  const { segments, mediaSequence, ended } = playlist;
  const edgeMs = ended || pass.objects.pushes ? -1 : endOf(segments[segments.length - 1]) - EDGE_MS;
  const first = segments.find((segment) => endOf(segment) > edgeMs) ?? segments[0];
  const shown = { first: first.sequence, end: first.sequence, sinceMs: before?.modifiedMs ?? 0 };
  // Players need numbers that go on, and a discontinuity between the two runs.
  const carried = before?.shown.aired && {
    aired: before.shown.aired,
    offset: before.shown.aired.end - first.sequence,
    discontinuityOffset: before.shown.aired.discontinuitySequence + 1 - first.discontinuitySequence,
  };
  const originMs = ended ? pass.nowMs : undefined;
  return { next: first.sequence, mediaSequence, ended, modifiedMs: 0, originMs, shown: { ...shown, ...carried } };
}

export async function followPlaylist(
  pass: Pass,
  entry: EntryPoint,
  source: Source<MediaPlaylist>,
  aired: boolean,
  before: HlsProgress | undefined,
): Promise<HlsProgress | undefined> {
  const { objects } = pass;
  const { manifest: playlist, location, row } = source;
  const { segments, mediaSequence, ended } = playlist;
  const running = segments.length > 0 && (objects.pushes ? pass.active : pass.pullsBy(source));
  const verdict = running && before ? judge(before, playlist, row.kind === 'pushed') : undefined;
  let progress = before;
  if (before && verdict === 'stale') progress = { ...before, shrunkTo: mediaSequence + segments.length };
  else if (running) {
    if (verdict !== 'goes on') objects.forget(location);
    if (verdict === 'restarted') {
      const reason = `${location} has started anew, and is followed from its new beginning.`;
      pass.problems.push({ field: entry.field, key: 'restart', reason });
    }
    const current = before && verdict === 'goes on' ? before : begin(pass, playlist, before);
    progress = { ...current, mediaSequence, ended, modifiedMs: row.modifiedMs ?? 0, shrunkTo: undefined };
    askFor(pass, source, aired, progress);
  }

  takeMaps(pass, source, aired);
  pass.urls.push(location, ...segments.slice(-1).map(({ url }) => url));
  pass.open ||= !ended || (progress?.next ?? 0) < mediaSequence + segments.length;
  if (aired) pass.broadcastPatterns.push(location);
  if (aired) pass.components.push({ format: 'hls', playlistUrl: location });
  const text =
    progress && running && verdict !== 'stale'
      ? playlistOnAir(pass, playlist, progress.next, progress.shown)
      : undefined;
  await objects.publish(location, MIME_TYPE_OF.hls, text, aired);
  return progress;
}

function takeMaps(pass: Pass, { manifest, atOrigin, location, row }: Source<MediaPlaylist>, aired: boolean): void {
  const { objects } = pass;
  for (const [at, { map }] of manifest.segments.entries()) {
    if (!map || map === manifest.segments[at - 1]?.map) continue;
    const url = row.kind === 'pushed' ? undefined : atOrigin.segments[at].map?.url;
    const init = objects.initialization(onAir(map, objects.pushes).url, url, {
      aired,
      track: location,
      range: map.range,
    });
    if (init && aired) pass.announced.push({ row: init });
  }
}

function askFor(
  pass: Pass,
  { manifest, atOrigin, location }: Source<MediaPlaylist>,
  aired: boolean,
  progress: HlsProgress,
): void {
  const { objects, nowMs } = pass;
  const { segments, mediaSequence } = manifest;
  const { originMs } = progress;
  const edgeMs = originMs === undefined ? endOf(segments[segments.length - 1]) : nowMs - originMs;
  if (aired && !objects.pushes) pass.dropped += Math.max(0, mediaSequence - progress.next);
  let count = 0;
  for (const segment of segments.slice(Math.max(0, progress.next - mediaSequence))) {
    const { sequence, startMs, durationMs, range, gap } = segment;
    if (!objects.pushes && (startMs > edgeMs || count === MAX_SEGMENTS_A_PASS)) {
      pass.dueMs = Math.min(pass.dueMs, nowMs + Math.max(0, startMs - edgeMs));
      return;
    }
    Object.assign(progress, { next: sequence + 1, lastName: nameOf(segment) });
    if (objects.pushes || gap) continue;
    if (endOf(segment) < edgeMs - CATCH_UP_MS - durationMs) {
      pass.dropped += Number(aired);
      continue;
    }
    count++;
    const giveUpMs = nowMs + Math.max(CATCH_UP_MS, 2 * durationMs);
    objects.fetch({
      location: onAir(segment, false).url,
      url: atOrigin.segments[sequence - mediaSequence].url,
      media: { role: 'segment', aired, track: location, place: sequence, range, durationMs, giveUpMs },
    });
  }
}
