// When a live segment that has just arrived must have been sent.
import type { MediaSession } from '@bmsc/descriptions';
import { mbsOf } from '@bmsc/model';

/** How long a segment may wait for the bearer when the session has no bound on its delay. */
const DEFAULT_WAIT_MS = 10_000;

/** Under 5G it is the latest availability start time, which counts from the first byte (TS 26.517 6.2.3.5). */
export function deadlineMs({ config }: MediaSession, firstByteMs = Date.now()): number {
  const offsetMs = mbsOf(config)?.distributionOffsetMs;
  if (offsetMs !== undefined) return firstByteMs + Math.round(offsetMs);
  return Date.now() + Math.round(config.maxDelayMs ?? DEFAULT_WAIT_MS);
}
