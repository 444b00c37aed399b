// When a file is sent again: by its counter, by its session's carousel, or by an interval of its own.
import type { ObjectRow } from '@bmsc/platform';
import { datacastingFor, SHORTEST_PERIOD_SECONDS } from '@bmsc/provisioning';
import type { Carousel } from './carousel';

/** In SQL. Null for any file but a Datacasting one. */
export const UPDATE_SECONDS = "CAST(file.entry ->> 'updateIntervalSeconds' AS float8)";

/**
 * In SQL: when a file that has an interval of its own is due again; null for any other. The periods of Datacasting
 * count from the session's start, as those of its schedule do.
 */
export function againMs(sessionStartMs: number): string {
  const periodMs = `(1000 * floor(${UPDATE_SECONDS}))`;
  const periods = `(1 + floor((coalesce(file.turn, 0) - ${sessionStartMs}) / ${periodMs}))`;
  return `CASE WHEN ${UPDATE_SECONDS} < ${SHORTEST_PERIOD_SECONDS} THEN 0
    WHEN ${UPDATE_SECONDS} IS NOT NULL THEN ${sessionStartMs} + ${periods} * ${periodMs}
    ELSE file.turn + CAST(file.entry ->> 'repetitionIntervalMs' AS bigint) END`;
}

/** Its repetition counter ends its transmissions. Any other goes on until the session stops. */
export function isCounted({ entry }: ObjectRow, carousel: Carousel): boolean {
  return carousel.mode === 'none' && entry?.updateIntervalSeconds === undefined;
}

/** Its next round waits for the clock, and not just for room. */
export function isTimed({ entry }: ObjectRow, carousel: Carousel): boolean {
  if (entry?.updateIntervalSeconds !== undefined) {
    return datacastingFor(entry.updateIntervalSeconds).mode === 'scheduled-and-periodic';
  }
  return carousel.mode === 'scheduled' || entry?.repetitionIntervalMs !== undefined;
}
