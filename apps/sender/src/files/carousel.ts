// Where a session's carousel stands at a given time.
import type { SessionRow } from '@bmsc/platform';

export type Carousel = { mode: 'none' | 'back-to-back' } | { mode: 'scheduled'; cycleStartMs: number };

/** Scheduled cycles count from the moment that the session went active. */
export function carouselOf({ config, stateSinceMs }: SessionRow, nowMs: number): Carousel & { nextCycleMs: number } {
  if (config.type !== 'Files') return { mode: 'none', nextCycleMs: Infinity };
  const { mode, intervalSeconds: seconds } = config.carousel;
  if (mode !== 'scheduled') return { mode, nextCycleMs: Infinity };
  const cycleStartMs = stateSinceMs + Math.floor((nowMs - stateSinceMs) / (seconds * 1000)) * seconds * 1000;
  return { mode, cycleStartMs, nextCycleMs: cycleStartMs + seconds * 1000 };
}
