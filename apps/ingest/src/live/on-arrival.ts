// What the row of a live object becomes when its bytes are there. It needs no preparation, so the sender is next.
import type { Content, ObjectRow, MediaSession, MediaFacts } from '@bmsc/platform';
import { formatOf } from '@bmsc/media';
import { mbsOf } from '@bmsc/provisioning';
import { hasTemporaryName } from '../push/hold';
import { newVersion } from '../storage/new-version';

/** How long a segment may wait for the bearer when the session has no bound on its delay. */
const DEFAULT_WAIT_MS = 10_000;
/** Manifests and initialization segments are repeated for as long as they are in use. */
const ENDLESS = 2 ** 31 - 1;

export function airColumns(media: MediaFacts): Partial<ObjectRow> {
  const repetition = media.role === 'segment' ? 1 : ENDLESS;
  return { media, repetition, status: media.aired ? 'prepared' : 'fetched', reason: null, workDueMs: null };
}

/** Under 5G it is the latest availability start time, which counts from the first byte (TS 26.517 6.2.3.5). */
export function deadlineMs({ config }: MediaSession, firstByteMs = Date.now()): number {
  const offsetMs = mbsOf(config)?.distributionOffsetMs;
  if (offsetMs !== undefined) return firstByteMs + Math.round(offsetMs);
  return Date.now() + Math.round(config.maxDelayMs ?? DEFAULT_WAIT_MS);
}

export function arrived(
  earlier: ObjectRow | undefined,
  content: Content,
  contentType: string,
  media: MediaFacts,
): Partial<ObjectRow> {
  return { ...newVersion(earlier ?? null, content, contentType, 0), ...airColumns(media), targetMs: null };
}

/** With `components`, an object waits until a manifest shows that it belongs to one of them. */
export function pushedColumns(
  session: MediaSession,
  earlier: ObjectRow | undefined,
  { location, content, contentType }: { location: string; content: Content; contentType: string },
  firstByteMs?: number,
): Partial<ObjectRow> {
  if (/\.(mpd|m3u8?)$/i.test(location) || formatOf(contentType) || earlier?.media?.role === 'source') {
    return arrived(earlier, content, contentType, { role: 'source', aired: false });
  }
  if (earlier?.media?.role === 'init') return arrived(earlier, content, contentType, earlier.media);
  const temporary = hasTemporaryName(location);
  const aired = !temporary && session.config.components.length === 0;
  return {
    ...arrived(earlier, content, contentType, { role: 'segment', aired }),
    targetMs: deadlineMs(session, firstByteMs),
    reason: temporary ? 'Its name is temporary. MOVE it to have it sent.' : null,
  };
}
