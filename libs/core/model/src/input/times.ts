// Points in time as users write them, read into Unix seconds.
import { z } from 'zod';
import { quote } from '../problem';
import { isWord } from './fields';

const NTP_TO_UNIX_SECONDS = 2_208_988_800;
const NTP_ERA_SECONDS = 2 ** 32;
/** The year 5138 in seconds, and 1973 in milliseconds. */
const MILLISECONDS_FROM = 1e11;
const RFC_3339 = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(?:\.\d+)?\s*(Z|[+-]\d\d:?\d\d)?$/i;

function fromText(value: string): number {
  const [, day, clock, zone] = RFC_3339.exec(value) ?? [];
  if (!day)
    throw new RangeError(`must be seconds or RFC 3339 text such as "2030-01-31T18:00:00Z", not ${quote(value)}`);
  if (!zone) throw new RangeError(`${quote(value)} has no time zone; end it with Z or an offset such as +01:00`);
  const milliseconds = Date.parse(`${day}T${clock}${zone.toUpperCase()}`);
  // Date.parse turns 30 February into March.
  if (Number.isNaN(milliseconds) || new Date(day).getUTCDate() !== Number(day.slice(-2))) {
    throw new RangeError(`${quote(value)} is not a date and time that exists`);
  }
  return milliseconds / 1000;
}

function timeField(unit: string, toUnix: (seconds: number) => number): z.ZodType<number> {
  const read = (value: unknown): number => {
    if (isWord(value) && !/^-?\d+(\.\d+)?$/.test(value.trim())) return fromText(value.trim());
    if (!isWord(value) && typeof value !== 'number') {
      throw new RangeError(`must be ${unit} or RFC 3339 text, not ${quote(value)}`);
    }
    if (Number(value) >= MILLISECONDS_FROM) throw new RangeError(`${value} looks like milliseconds; give ${unit}`);
    return toUnix(Math.floor(Number(value)));
  };
  return z.preprocess(
    (value, context) => {
      try {
        return read(value);
      } catch (error) {
        context.addIssue({ code: 'custom', message: (error as Error).message });
        return z.NEVER;
      }
    },
    z.int().min(0, 'must not lie before 1970').max(MILLISECONDS_FROM, 'lies too far in the future'),
  );
}

export const unixTime = (): z.ZodType<number> => timeField('Unix seconds', (seconds) => seconds);

export const toRfc3339 = (seconds: number): string => new Date(seconds * 1000).toISOString().replace('.000', '');

/** A time that is read like any other, and then kept as RFC 3339 text. */
export const textTime = (): z.ZodType<string> =>
  z.preprocess((value, context) => {
    const { data, error } = SECONDS.safeParse(value);
    if (data !== undefined) return toRfc3339(data);
    context.addIssue({ code: 'custom', message: error?.issues[0].message });
    return z.NEVER;
  }, z.iso.datetime());

const SECONDS = unixTime();

function ntpToUnix(ntp: number): number {
  // The schema of TS 26.348 5.6.3 says int32, so some writers give today's values as negative numbers.
  const unsigned = ntp < 0 ? ntp + NTP_ERA_SECONDS : ntp;
  if (unsigned >= NTP_TO_UNIX_SECONDS) return unsigned - NTP_TO_UNIX_SECONDS;
  // Small values belong to the era that starts in 2036. Those past 2067 are far more likely Unix times.
  if (unsigned < 1e9) return unsigned + NTP_ERA_SECONDS - NTP_TO_UNIX_SECONDS;
  throw new RangeError(`${ntp} looks like Unix seconds; give NTP seconds, which are ${NTP_TO_UNIX_SECONDS} more`);
}

export const ntpTime = (): z.ZodType<number> => timeField('NTP seconds', ntpToUnix);
