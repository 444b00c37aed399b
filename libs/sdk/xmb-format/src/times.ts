// The times that TS 29.116 types as strings, and the periods in which reports are collected.
import { textTime, toRfc3339, type CollectionPeriod } from '@bmsc/model';

export const toText = (seconds: number | undefined): string | undefined =>
  seconds === undefined ? undefined : toRfc3339(seconds);

export const toSeconds = (text: string | undefined): number | undefined =>
  text === undefined ? undefined : Date.parse(text) / 1000;

export const PERIOD_MEMBERS = {
  'start-time': textTime().optional().describe('Reports are collected from then on.'),
  'end-time': textTime().optional().describe('And until then.'),
};

interface PeriodView {
  'start-time'?: string;
  'end-time'?: string;
}

export const readPeriod = (view: PeriodView): CollectionPeriod => ({
  startSeconds: toSeconds(view['start-time']),
  stopSeconds: toSeconds(view['end-time']),
});

export const writePeriod = (period: CollectionPeriod): PeriodView => ({
  'start-time': toText(period.startSeconds),
  'end-time': toText(period.stopSeconds),
});

export function isOrdered(view: PeriodView): boolean {
  const { startSeconds = -1, stopSeconds = Infinity } = readPeriod(view);
  return !(stopSeconds <= startSeconds);
}

export const ORDERED = { path: ['end-time'], error: 'must lie after start-time' };
