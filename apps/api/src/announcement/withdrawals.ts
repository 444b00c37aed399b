// Tells receivers to delete a service that leaves the SACH before its announced end (TS 26.346 L.2.4).
import { CONTENT_TYPES } from '@bmsc/announcement';
import type { NewAnnouncement, WithdrawnFragment } from '@bmsc/store';
import { CLOCK_SKEW_SECONDS, prefixOnSach } from './versions';

const MAX_WITHDRAWN = 1000;
/** Manifests and initialization segments may belong to other services too. */
const OWN_TYPES: string[] = Object.values(CONTENT_TYPES);

/**
 * Those of a service whose USD has gone or moved. One whose sessions are over is left to expire, so that its
 * receivers still repair and report.
 */
export function withdrawnBy(
  before: NewAnnouncement | undefined,
  after: NewAnnouncement | undefined,
  nowMs: number,
  listedForSeconds: number,
): WithdrawnFragment[] {
  if (!before?.onSach || before.mbs || prefixOnSach(before.fragments) === prefixOnSach(after?.fragments)) return [];
  const isAwaited = before.sessions.some(
    ({ announcedBy, stopSeconds, cancelledUntilMs }) =>
      announcedBy === 'sach' && !cancelledUntilMs && (stopSeconds ?? Infinity) * 1000 > nowMs,
  );
  const validUntilSeconds = Math.floor(nowMs / 1000) - CLOCK_SKEW_SECONDS;
  return (isAwaited ? before.fragments : [])
    .filter(({ contentType, offSach }) => OWN_TYPES.includes(contentType) && !offSach)
    .map(({ location, contentType, version, validFromSeconds }) => ({
      ...{ location, contentType, version, validFromSeconds, validUntilSeconds },
      listedUntilMs: nowMs + listedForSeconds * 1000,
    }));
}

/** Of those that were listed and those that are new, in that order: the ones that the next bundle lists. */
export function stillWithdrawn(
  withdrawn: WithdrawnFragment[],
  announced: () => Iterable<string>,
  nowMs: number,
): WithdrawnFragment[] {
  const listed = new Map(withdrawn.flatMap((one) => (one.listedUntilMs > nowMs ? [[one.location, one]] : [])));
  if (listed.size > 0) for (const location of announced()) listed.delete(location);
  return [...listed.values()].slice(-MAX_WITHDRAWN);
}
