// What the sessions of one bearer have in common (resource sharing, TS 29.116 table 5.2.2.1-1).
import { isDeepStrictEqual } from 'node:util';
import { DEFAULT_QOS } from '../bearers/qos';
import { refuse, type Field } from '../types/refusal';
import type { Qos, SharedConfig } from '../types/session';

const DEFAULTS: SharedConfig = { places: [] };

export function sharedConfig({ payloadKbps, places, qos }: SharedConfig): SharedConfig {
  return { payloadKbps, places, qos };
}

function agrees(wanted: Qos | undefined, known: Qos | undefined): boolean {
  const whole: Qos = { ...DEFAULT_QOS, ...known };
  return Object.entries(wanted ?? {}).every(
    ([name, value]) => value === undefined || value === whole[name as keyof Qos],
  );
}

/** Refuses a value of a sharing session's own: one that is not the bearer's, the default, or what it had before. */
export function checkSharedConfig(wanted: SharedConfig, bearer: SharedConfig, before = DEFAULTS): void {
  const tests: [Field, (known: SharedConfig) => boolean][] = [
    ['payloadRate', ({ payloadKbps }) => payloadKbps === wanted.payloadKbps],
    ['places', ({ places }) => isDeepStrictEqual(places, wanted.places)],
    ['qos', ({ qos }) => agrees(wanted.qos, qos)],
  ];
  for (const [field, isSame] of tests) {
    if ([bearer, DEFAULTS, before].some(isSame)) continue;
    throw refuse(field, 'is that of the session whose bearer this one shares, and cannot be changed here');
  }
}
