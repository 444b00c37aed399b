// Follows an MPD: asks for each segment at its availability time, and puts the MPD on air (TS 26.348 A.2).
import type { EntryPoint } from '@bmsc/descriptions';
import { conditionMpd, delayMpd, MIME_TYPE_OF, type Mpd, type Representation } from '@bmsc/manifests';
import { mbsOf } from '@bmsc/model';
import { CATCH_UP_MS, EDGE_MS, MAX_SEGMENTS_A_PASS, type Pass, type Source } from './pass';

const TRACK = 'dash';

/** Times count from the start of the presentation. */
export interface DashProgress {
  /** Changes when the origin starts another presentation. */
  identity: string;
  /** Whether it was live when we joined it. If not, it is played out in real time. */
  live: boolean;
  /** The Unix time of its start. */
  originMs?: number;
  /** By representation: the end of the last segment that was asked for. */
  cursors: Record<string, number>;
  /** The MPD's place in the order of arrival, when it was last read. */
  position?: number;
}

const keyOf = ({ periodId, id }: Representation): string => `${periodId} ${id}`;
const shapeOf = ({ availabilityStartMs, representations }: Mpd): string =>
  JSON.stringify([availabilityStartMs, representations.map((one) => [keyOf(one), one.initUrl, one.prefix])]);

/** A live presentation that ends becomes static, and is still the same. */
function identityOf(mpd: Mpd, before: DashProgress | undefined): string {
  if (mpd.availabilityStartMs !== undefined) return String(mpd.availabilityStartMs);
  return before?.live ? before.identity : mpd.representations.map(({ prefix, endMs }) => prefix + endMs).join(' ');
}

/** A copy that is a little stale does not count. */
function wentBack({ representations }: Mpd, { cursors }: DashProgress): boolean {
  return representations.some((one) => one.endMs < (cursors[keyOf(one)] ?? 0) - CATCH_UP_MS - 2 * one.longestMs);
}

export async function followDash(
  pass: Pass,
  entry: EntryPoint,
  source: Source<Mpd>,
  chosen: (id: string) => boolean,
  before: DashProgress | undefined,
): Promise<DashProgress> {
  const { objects } = pass;
  const { manifest: mpd, atOrigin, location } = source;
  const live = mpd.availabilityStartMs !== undefined;
  const identity = identityOf(mpd, before);
  const restarted = before && (before.identity !== identity || (live && wentBack(mpd, before)));
  if (restarted) {
    objects.forget(TRACK);
    await pass.sources.fetchMpdsAgain();
    if (live) objects.forgetPushed(before.position ?? 0, (url) => mpd.representations.some((one) => one.has(url)));
    const reason = `${location} has started anew, and is followed from its new beginning.`;
    if (pass.active) pass.problems.push({ field: entry.field, reason });
  }
  const progress = before && !restarted ? before : { identity, live, originMs: mpd.availabilityStartMs, cursors: {} };
  const cursors: DashProgress['cursors'] = {};
  if (pass.pullsBy(source)) progress.originMs ??= pass.nowMs;
  const positionMs = pass.nowMs - (progress.originMs ?? pass.nowMs);
  const edgeMs = Math.min(positionMs, Math.max(...mpd.representations.map(({ endMs }) => endMs)));

  for (const [at, representation] of mpd.representations.entries()) {
    const { id, period, initUrl, prefix } = representation;
    const aired = chosen(id);
    const cursor = progress.cursors[keyOf(representation)] as number | undefined;
    if (cursor !== undefined) cursors[keyOf(representation)] = cursor;
    const past = period.endMs < Math.min(edgeMs, positionMs) - CATCH_UP_MS - representation.longestMs;
    if (past || !(aired || pass.unicast)) continue;
    pass.urls.push(prefix, initUrl ?? prefix);
    const setKey = `${representation.periodId} ${representation.set}`;
    const ways = pass.alternatives.get(setKey) ?? { broadcast: [], unicast: [] };
    ways[aired ? 'broadcast' : 'unicast'].push(prefix);
    pass.alternatives.set(setKey, ways);
    const initSource = source.row.kind === 'pushed' ? undefined : atOrigin.representations[at].initUrl;
    const init = initUrl && objects.initialization(initUrl, initSource, { aired, track: TRACK });
    if (aired) {
      pass.broadcastPatterns.push(prefix, initUrl ?? prefix);
      const { periodId, setId } = representation;
      pass.components.push({ format: 'dash', periodId, adaptationSetId: setId, representationId: id });
      pass.airs.push((url) => representation.has(url));
      if (init) pass.announced.push({ row: init });
    }
    if (!pass.pullsBy(source)) continue;
    const pair = [representation, atOrigin.representations[at]];
    cursors[keyOf(representation)] = askFor(pass, pair, aired, progress.live, { cursor, edgeMs, positionMs });
  }

  if (!live && progress.live) dropBeyond(pass, Math.max(...mpd.representations.map(({ endMs }) => endMs)));
  pass.open ||= live || pass.dueMs < Infinity;
  const text = conditionMpd(mpd, (id) => pass.unicast || chosen(id));
  // TS 26.517 5.2.6: a segment has arrived by the time that the MPD announces.
  const offsetMs = live ? mbsOf(pass.session.config)?.distributionOffsetMs : undefined;
  const row = await objects.publish(location, MIME_TYPE_OF.dash, offsetMs ? delayMpd(text, offsetMs) : text);
  const offered = mpd.representations.map(({ id }) => pass.unicast || chosen(id));
  if (row) pass.announced.unshift({ row, mark: live ? shapeOf(mpd) + offered.join() + (offsetMs ?? '') : undefined });
  return { ...progress, cursors, position: source.row.position };
}

/** Gives the new cursor. A live segment is due at its end, and one that is played out at its start. */
function askFor(
  pass: Pass,
  [representation, atOrigin]: Representation[],
  aired: boolean,
  live: boolean,
  { cursor, edgeMs, positionMs }: { cursor?: number; edgeMs: number; positionMs: number },
): number {
  const { longestMs, singleFile } = representation;
  let fromMs = cursor ?? (live ? edgeMs - Math.max(EDGE_MS, longestMs) : positionMs - EDGE_MS);
  const oldestMs = (live ? edgeMs : positionMs) - CATCH_UP_MS - longestMs;
  if (fromMs < oldestMs) {
    const skippedMs = Math.min(oldestMs, representation.endMs) - Math.max(fromMs, representation.period.startMs);
    if (aired && skippedMs > 0) pass.dropped += Math.floor(skippedMs / Math.max(1, longestMs));
    fromMs = oldestMs;
  }
  const urls = atOrigin.segments(fromMs)[Symbol.iterator]();
  let count = 0;
  for (const { url: location, startMs, endMs } of representation.segments(fromMs)) {
    const waitMs = (live ? endMs : startMs) - positionMs;
    if (waitMs > 0 || ++count > MAX_SEGMENTS_A_PASS) {
      pass.dueMs = Math.min(pass.dueMs, pass.nowMs + Math.max(0, waitMs));
      break;
    }
    const durationMs = endMs - startMs;
    const giveUpMs = singleFile ? undefined : pass.nowMs + Math.max(CATCH_UP_MS, 2 * durationMs);
    const { url } = urls.next().value as { url: string };
    pass.objects.fetch({
      location,
      url,
      media: { role: 'segment', aired, track: TRACK, place: startMs, durationMs, giveUpMs },
    });
    fromMs = endMs;
  }
  return fromMs;
}

/** A template by number names segments that a presentation which has ended never made. */
function dropBeyond({ objects }: Pass, endMs: number): void {
  for (const row of objects.stored) {
    if (!row.content && row.media?.track === TRACK && (row.media.place ?? -1) >= endMs - 1) objects.remove(row);
  }
}
