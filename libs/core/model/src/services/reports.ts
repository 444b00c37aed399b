// The kinds of report that receivers send, when they are collected, and the audience that they show.
import type { QoeMetric } from '../types/reception';
import type { CollectionPeriod } from '../types/service';

export const REPORT_KINDS = ['reception', 'qoe', 'consumption'] as const;
export type ReportKind = (typeof REPORT_KINDS)[number];

type Receivers = Record<'broadcast' | 'unicast', number>;

export interface Audience {
  /** Receivers whose latest report says that they use the service. */
  reporting: Receivers;
  /** Those, divided by the sample percentage. */
  estimated: Receivers;
}

export function isCollecting({ startSeconds = 0, stopSeconds = Infinity }: CollectionPeriod, nowMs: number): boolean {
  return nowMs >= startSeconds * 1000 && nowMs < stopSeconds * 1000;
}

/** When one of the periods next begins or ends. Infinity for never. */
export function nextPeriodEdgeMs(periods: (CollectionPeriod | undefined)[], nowMs: number): number {
  return periods
    .flatMap((period) => [period?.startSeconds, period?.stopSeconds])
    .map((seconds = Infinity) => seconds * 1000)
    .reduce((nextMs, edgeMs) => (edgeMs > nowMs ? Math.min(nextMs, edgeMs) : nextMs), Infinity);
}

/** Receivers are told whole seconds. Rounding down gives at least the reports that were asked for. */
export function announcedInterval(seconds: number): number {
  return Math.max(1, Math.floor(seconds));
}

/** What a session's receivers are asked for. They can be told one percentage and one interval for all metrics. */
export interface QoeWish {
  names: string[];
  samplePercent: number;
  /** Absent for one report at the end. */
  intervalSeconds?: number;
}

/** Satisfies every metric that is in its period: the largest sample, and the shortest interval. */
export function qoeWishAt(metrics: QoeMetric[], usualPercent: number, nowMs: number): QoeWish | undefined {
  const due = metrics.filter((metric) => isCollecting(metric, nowMs));
  if (due.length === 0) return undefined;
  const intervals = due.flatMap(({ intervalSeconds }) => intervalSeconds ?? []);
  return {
    names: [...new Set(due.map(({ name }) => name))],
    samplePercent: Math.max(...due.map(({ samplePercent }) => samplePercent ?? usualPercent)),
    intervalSeconds: intervals.length > 0 ? announcedInterval(Math.min(...intervals)) : undefined,
  };
}
