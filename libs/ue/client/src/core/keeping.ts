// How long a file's FDT entry lets the client keep it.
import { ntpToUnixSeconds, type FdtFile } from '@bmsc/flute';

/** A file that is not to be kept, or is stale when it arrives, stays this long for its application to fetch it. */
const HAND_OVER_MS = 60_000;

export function keepUntilMs({ noCache, cacheExpiresNtp }: FdtFile, nowMs: number): number {
  if (!noCache && cacheExpiresNtp === undefined) return Infinity;
  const expiresMs = cacheExpiresNtp === undefined ? 0 : ntpToUnixSeconds(cacheExpiresNtp, nowMs / 1000) * 1000;
  return expiresMs > nowMs ? expiresMs : nowMs + HAND_OVER_MS;
}
