// Times in a scenario: lengths such as "90s", and moments such as "now" and "+5m".
import { field, invalid, quote, type JsonObject } from '@bmsc/model';
import { z } from 'zod';

const SECONDS_OF_UNIT: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400 };
const LENGTH = 'a length of time such as "30s", "5m" or "1h30m"';
const TIMES = ['session-start', 'session-stop', 'service-announcement-start-time', 'service-announcement-starttime'];

/** NaN if it is no length. A bare number is seconds. */
function secondsOf(text: string): number {
  const tight = text.toLowerCase().replace(/^\s*\+|\s+(?=[a-z])|(?<=[a-z])\s+|^\s+|\s+$/g, '');
  if (/^\d+(\.\d+)?$/.test(tight)) return Number(tight);
  const parts = [...tight.matchAll(/(\d+(?:\.\d+)?)(ms|min|[smhd])/gy)];
  if (tight === '' || parts.map(([part]) => part).join('') !== tight) return NaN;
  return parts.reduce((sum, [, amount, unit]) => sum + Number(amount) * SECONDS_OF_UNIT[unit], 0);
}

export const duration = (): z.ZodType<number> =>
  z
    .string(field.wanted(LENGTH))
    .refine((text) => !Number.isNaN(secondsOf(text)), field.wanted(LENGTH))
    .transform(secondsOf);

const isRelative = (key: string, value: unknown): value is string =>
  TIMES.includes(key) && typeof value === 'string' && /^\s*(now|\+)/i.test(value);

/** For a new session. */
export function withTimes(session: JsonObject, nowSeconds: number): JsonObject {
  return Object.fromEntries(
    Object.entries(session).map(([key, value]) => {
      if (!isRelative(key, value)) return [key, value];
      const seconds = secondsOf(value.replace(/^\s*now/i, '').replace(/^\s*\+\s*/, '') || '0');
      if (Number.isNaN(seconds)) throw invalid(key, `must be "now", or "+" and ${LENGTH}, not ${quote(value)}`);
      return [key, nowSeconds + Math.round(seconds)];
    }),
  );
}

/** For a session that exists: applying a file again must not move it. */
export function withoutRelativeTimes(session: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(session).filter(([key, value]) => !isRelative(key, value)));
}
