// The attribute types of an MPD.
import type { XmlElement } from '@bmsc/xml';
import { ManifestError, quote } from '../error';

const DURATION = /^P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/;
const SECONDS_OF_PART = [365 * 86_400, 30 * 86_400, 86_400, 3600, 60, 1];
const DATE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d(?:\.\d+)?)(Z|[+-]\d\d:?\d\d)?$/i;

function typed<Value>(what: string, read: (text: string) => Value | undefined) {
  return (element: XmlElement, name: string): Value | undefined => {
    const text = element.attributes.get(name)?.trim();
    if (text === undefined) return undefined;
    const value = read(text);
    if (value !== undefined && !Number.isNaN(value)) return value;
    throw new ManifestError(`${element.name}@${name} must be ${what}, not ${quote(text)}`);
  };
}

export const durationMs = typed('a duration such as "PT2.5S"', (text) => {
  const parts = DURATION.exec(text)?.slice(1);
  return parts && Math.round(parts.reduce((sum, part = '0', at) => sum + Number(part) * SECONDS_OF_PART[at], 0) * 1000);
});

/** One without a zone is in UTC, as players take it. */
export const dateMs = typed('a time such as "2030-01-31T12:00:00Z"', (text) => {
  const [, day, time, zone = 'Z'] = DATE_TIME.exec(text) ?? [];
  return day ? Date.parse(`${day}T${time}${zone.toUpperCase()}`) : undefined;
});

/** Media times pass 2^53 with a timescale of 10 MHz. */
export const whole = typed('a whole number', (text) =>
  /^-?\d{1,20}(\.0*)?$/.test(text) ? BigInt(text.split('.')[0]) : undefined,
);
