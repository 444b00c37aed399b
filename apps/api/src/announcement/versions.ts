// Gives fragments their versions and their validity.
import { isUtf8 } from 'node:buffer';
import { CONTENT_TYPES, type Fragment } from '@bmsc/announcement';
import type { AnnouncementRow, StoredFragment } from '@bmsc/store';

/** A receiver whose clock is a little behind ours must not take a new fragment for one of the future. */
export const CLOCK_SKEW_SECONDS = 60;

export type WrittenFragment = Fragment & Pick<StoredFragment, 'offSach'>;
export type Versions = Pick<AnnouncementRow, 'fragments' | 'retiredVersion'>;

/** What the locations of a service's own fragments on the SACH begin with. */
export function prefixOnSach(fragments: Omit<WrittenFragment, 'body'>[] = []): string | undefined {
  const usd = fragments.find(({ contentType, offSach }) => contentType === CONTENT_TYPES.usd && !offSach);
  return usd?.location.replace(/[^/]*$/, '');
}

/** The locations follow the unicast role's URL. A fragment that has moved with it goes on from its version. */
function moved(stored: StoredFragment[], written: WrittenFragment[]): StoredFragment[] {
  const [from, to] = [prefixOnSach(stored), prefixOnSach(written)];
  if (!from || !to || from === to) return stored;
  const move = (text: string): string => text.split(from).join(to);
  return stored.map((one) => ({ ...one, location: move(one.location), text: move(one.text) }));
}

/**
 * A version rises when the content changes, and when a fragment returns. The fragments of a service are all
 * valid from one time (TS 26.346 L.2.4).
 */
export function nextVersions(before: Versions | undefined, written: WrittenFragment[], nowMs: number): Versions {
  const stored = new Map(moved(before?.fragments ?? [], written).map((fragment) => [fragment.location, fragment]));
  const locations = new Set(written.map(({ location }) => location));
  const gone = [...stored.values()].filter(({ location }) => !locations.has(location));
  const retiredVersion = Math.max(before?.retiredVersion ?? 0, ...gone.map(({ version }) => version));
  const validFromSeconds = Math.min(
    Math.floor(nowMs / 1000) - CLOCK_SKEW_SECONDS,
    ...[...stored.values()].map((fragment) => fragment.validFromSeconds),
  );
  const fragments = written.map(({ location, contentType, body, offSach }) => {
    const earlier = stored.get(location);
    const encoding = isUtf8(body) && !body.includes(0) ? undefined : ('base64' as const);
    const text = body.toString(encoding);
    if (earlier?.text === text && earlier.offSach === offSach) return { ...earlier, validFromSeconds };
    return {
      location,
      contentType,
      text,
      ...(encoding && { encoding }),
      ...(offSach && { offSach }),
      version: (earlier?.version ?? retiredVersion) + 1,
      validFromSeconds,
    };
  });
  return { fragments, retiredVersion };
}

/** All services are renewed at the same moments, with half their lifetime left, so that the bundle seldom changes. */
export function validityAt(nowMs: number, lifetimeSeconds: number): { validUntilSeconds: number; renewMs: number } {
  const half = Math.floor(lifetimeSeconds / 2);
  const renewSeconds = (Math.floor(nowMs / 1000 / half) + 1) * half;
  return { validUntilSeconds: renewSeconds + half, renewMs: renewSeconds * 1000 };
}
