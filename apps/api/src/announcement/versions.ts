// Gives fragments their versions and their validity.
import { isUtf8 } from 'node:buffer';
import type { Fragment } from '@bmsc/announcement';
import type { AnnouncementRow, StoredFragment } from '@bmsc/store';

/** A receiver whose clock is a little behind ours must not take a new fragment for one of the future. */
const CLOCK_SKEW_SECONDS = 60;

export type WrittenFragment = Fragment & Pick<StoredFragment, 'offSach'>;
export type Versions = Pick<AnnouncementRow, 'fragments' | 'retiredVersion'>;

/** A version rises when the content changes, and when a fragment returns. */
export function nextVersions(before: Versions | undefined, written: WrittenFragment[], nowMs: number): Versions {
  const left = new Map(before?.fragments.map((fragment) => [fragment.location, fragment]));
  const retired = before?.retiredVersion ?? 0;
  const validFromSeconds = Math.floor(nowMs / 1000) - CLOCK_SKEW_SECONDS;
  const fragments = written.map(({ location, contentType, body, offSach }) => {
    const earlier = left.get(location);
    left.delete(location);
    const encoding = isUtf8(body) && !body.includes(0) ? undefined : ('base64' as const);
    const text = body.toString(encoding);
    if (earlier?.text === text && earlier.offSach === offSach) return earlier;
    return {
      location,
      contentType,
      text,
      ...(encoding && { encoding }),
      ...(offSach && { offSach }),
      version: (earlier?.version ?? retired) + 1,
      validFromSeconds,
    };
  });
  return { fragments, retiredVersion: Math.max(retired, ...[...left.values()].map(({ version }) => version)) };
}

/** All services are renewed at the same moments, with half their lifetime left, so that the bundle seldom changes. */
export function validityAt(nowMs: number, lifetimeSeconds: number): { validUntilSeconds: number; renewMs: number } {
  const half = Math.floor(lifetimeSeconds / 2);
  const renewSeconds = (Math.floor(nowMs / 1000 / half) + 1) * half;
  return { validUntilSeconds: renewSeconds + half, renewMs: renewSeconds * 1000 };
}
