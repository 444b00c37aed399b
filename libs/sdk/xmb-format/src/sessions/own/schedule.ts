// `x-bmsc.recurrence` and `x-bmsc.overrides`: when a session sends, between its start and its stop.
import { MAX_OCCURRENCES } from '@bmsc/announcement';
import { field, resource, unixTime, type CommonConfig } from '@bmsc/model';
import type { z } from 'zod';

const { choice, flag, integer, list } = field;

const recurrence = resource({
  pattern: choice(['daily', 'weekly', 'monthly']),
  duration: integer(1, 28 * 86_400, 'seconds').describe(
    'Seconds of each occurrence. The first begins at session-start.',
  ),
  times: integer(1, MAX_OCCURRENCES)
    .optional()
    .describe('Occurrences in all. By default they go on until session-stop.'),
});

const override = resource({
  occurrence: integer(0, MAX_OCCURRENCES - 1).describe('Counts from 0.'),
  cancelled: flag().default(false),
  start: unixTime().optional(),
  stop: unixTime().optional(),
});

export const scheduleProperties = {
  recurrence: recurrence.optional().describe('Sends in occurrences, and is silent between them.'),
  overrides: list(override, 256).optional().describe('Occurrences that are moved or cancelled.'),
};

type ScheduleView = z.output<z.ZodObject<typeof scheduleProperties>>;
type Schedule = Pick<CommonConfig, 'recurrence' | 'overrides'>;

export function readSchedule({ recurrence, overrides }: ScheduleView): Schedule {
  return {
    recurrence: recurrence && {
      pattern: recurrence.pattern,
      durationSeconds: recurrence.duration,
      times: recurrence.times,
    },
    overrides: overrides?.map(({ start, stop, ...rest }) => ({ ...rest, startSeconds: start, stopSeconds: stop })),
  };
}

export function writeSchedule({ recurrence, overrides }: Schedule): ScheduleView {
  return {
    recurrence: recurrence && {
      pattern: recurrence.pattern,
      duration: recurrence.durationSeconds,
      times: recurrence.times,
    },
    overrides: overrides?.map(({ startSeconds, stopSeconds, ...rest }) => ({
      ...rest,
      start: startSeconds,
      stop: stopSeconds,
    })),
  };
}
