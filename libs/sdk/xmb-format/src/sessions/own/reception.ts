// What a provider tells receivers and caches about a session's content: who may have it, and for how long.
import { field, resource, unixTime, type Caching, type ReceiverFilter } from '@bmsc/model';
import type { z } from 'zod';

const { flag, integer, list, text, wanted } = field;

const YEAR_SECONDS = 31_536_000;
/** The filter schema has 32 bits of NTP seconds, which come round again in 2104 as they are read. */
const LAST_FILTER_TIME = Date.UTC(2100, 0, 1) / 1000;

const cell = text(21)
  .trim()
  .regex(/^(ECGI-)?[\da-f]{1,16}$/i, wanted('an ECGI of up to 16 hex digits, such as "ECGI-00F1100000101"'));
const filterTime = (): z.ZodOptional<z.ZodType<number>> =>
  unixTime()
    .refine((seconds) => seconds < LAST_FILTER_TIME, 'must lie before the year 2100')
    .optional();

export const filterSchema = resource({
  cells: list(cell, 1000).optional().describe('Only receivers in one of these cells take the session.'),
  groups: list(text(256).trim().min(1, 'must not be empty'), 100)
    .optional()
    .describe('Only members of one of these do.'),
  start: filterTime().describe('Unix seconds. Receivers have no access before.'),
  stop: filterTime().describe('Nor after.'),
  duration: integer(1, YEAR_SECONDS, 'seconds')
    .optional()
    .describe('How long each has access, from when it first has.'),
});
type FilterView = z.output<typeof filterSchema>;

export function readFilter({ cells, groups, start, stop, duration }: FilterView): ReceiverFilter {
  return { cells, groups, startSeconds: start, stopSeconds: stop, durationSeconds: duration };
}

export function writeFilter({ cells, groups, startSeconds, stopSeconds, durationSeconds }: ReceiverFilter): FilterView {
  return { cells, groups, start: startSeconds, stop: stopSeconds, duration: durationSeconds };
}

export const cachingSchema = resource({
  allowed: flag().default(true),
  'max-age': integer(1, YEAR_SECONDS, 'seconds').default(3600).describe('How long a file or a segment may be kept.'),
});
type CachingView = z.output<typeof cachingSchema>;

export const readCaching = (view: CachingView): Caching => ({ allowed: view.allowed, maxAgeSeconds: view['max-age'] });
export const writeCaching = ({ allowed, maxAgeSeconds }: Caching): CachingView => ({
  allowed,
  'max-age': maxAgeSeconds,
});
