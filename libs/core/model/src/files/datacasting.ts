// How a file that its provider updates periodically is delivered (TS 29.116 table 5.2.2.1-1, TS 26.346 11.2A.1.2).
import type { Datacasting } from '@bmsc/announcement';

/** A receiver gains nothing by leaving the bearer for less. */
export const SHORTEST_PERIOD_SECONDS = 10;

/** A period is whole seconds, as the times of a schedule are. */
export function datacastingFor(updateIntervalSeconds: number): Datacasting {
  return updateIntervalSeconds < SHORTEST_PERIOD_SECONDS
    ? { mode: 'back-to-back', intervalSeconds: updateIntervalSeconds }
    : { mode: 'scheduled-and-periodic', intervalSeconds: Math.floor(updateIntervalSeconds) };
}
