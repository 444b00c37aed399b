// What the sessions of one bearer have in common.
import { isDeepStrictEqual } from 'node:util';
import { invalid } from '../problem';
import type { SessionProperties } from './session';

/** The properties that a session takes from the one whose bearer it shares (table 5.4-1, Sharing ID). */
export type SharedProperties = Pick<SessionProperties, 'max-ingest-bitrate' | 'geographical-area' | 'qos-information'>;

export function sharedProperties(properties: SessionProperties): SharedProperties {
  const { 'max-ingest-bitrate': rate, 'geographical-area': area, 'qos-information': qos } = properties;
  return { 'max-ingest-bitrate': rate, 'geographical-area': area, 'qos-information': qos };
}

/** Refuses an update that gives a sharing session a value of its own for a shared property. */
export function checkSharedProperties(
  before: SharedProperties,
  after: SharedProperties,
  bearer: SharedProperties,
): void {
  for (const name of ['max-ingest-bitrate', 'geographical-area', 'qos-information'] as const) {
    if (![before, bearer].some((known) => isDeepStrictEqual(known[name], after[name]))) {
      throw invalid(name, 'is that of the session that gave the sharing id, and cannot be changed here');
    }
  }
}
