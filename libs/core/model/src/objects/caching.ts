// The caching indication of TMB2 table 8.18.3.1-2, as an FDT entry and an HTTP answer state it.
import { unixToNtpSeconds, type ObjectDescription } from '@bmsc/flute';
import type { Caching } from '../types/reception';
import type { SessionConfig } from '../types/session';
import type { DeliveryObject } from './object';

/** Manifests and initialization segments are needed for as long as a presentation plays, and are left alone. */
export function cacheAttributesOf(
  { media }: DeliveryObject,
  { config }: { config: SessionConfig },
  nowMs: number,
): Pick<ObjectDescription, 'cacheExpiresNtp' | 'noCache'> {
  const { caching } = config;
  if (!caching || (media && media.role !== 'segment')) return {};
  return caching.allowed
    ? { cacheExpiresNtp: unixToNtpSeconds(Math.ceil(nowMs / 1000) + caching.maxAgeSeconds) }
    : { noCache: true };
}

/** `isFixed` says that the URL will not stand for other bytes. */
export function cacheControlOf(caching: Caching | null | undefined, isFixed: boolean): string {
  if (caching?.allowed === false) return 'no-store';
  return caching && isFixed ? `public, max-age=${caching.maxAgeSeconds}` : 'no-cache';
}
