// Sums up the QoE metrics of one measurement period.
import type { QoeMetrics } from '@bmsc/adp';
import { unixToNtpSeconds } from '@bmsc/flute';

/** The client counts the objects. What only a player knows, the streaming API has to tell. */
export interface Measurement {
  receivedObjects?: number;
  lostObjects?: number;
  /** One stall of the playback. */
  rebufferingSeconds?: number;
  initialBufferingSeconds?: number;
  contentAccessSeconds?: number;
}

export const METRIC_NAMES = [
  'Object_Loss',
  'Rebuffering_Duration',
  'Initial_Buffering_Duration',
  'Content_Access_Time',
] as const;
export type MetricName = (typeof METRIC_NAMES)[number];

export function findMetric(name: string): MetricName | undefined {
  return METRIC_NAMES.find((known) => known.toLowerCase() === name.toLowerCase());
}

type Values = Omit<QoeMetrics, 'media'>;

export class QoeMeter {
  private values: Values = {};

  constructor(
    private startMs: number,
    private readonly names: readonly MetricName[] = METRIC_NAMES,
  ) {}

  get isEmpty(): boolean {
    return Object.keys(this.values).length === 0;
  }

  add({
    receivedObjects,
    lostObjects,
    rebufferingSeconds,
    initialBufferingSeconds,
    contentAccessSeconds,
  }: Measurement): void {
    const { values } = this;
    const has = (name: MetricName, value: number | undefined): value is number =>
      value !== undefined && this.names.includes(name);
    const plus = (sum: number[] | undefined, more = 0): number[] => [(sum?.[0] ?? 0) + more];
    if (has('Object_Loss', receivedObjects ?? lostObjects)) {
      values.numberOfReceivedObjects = plus(values.numberOfReceivedObjects, receivedObjects);
      values.numberOfLostObjects = plus(values.numberOfLostObjects, lostObjects);
    }
    if (has('Rebuffering_Duration', rebufferingSeconds)) {
      values.totalRebufferingDuration = plus(values.totalRebufferingDuration, rebufferingSeconds);
      values.numberOfRebufferingEvents = plus(values.numberOfRebufferingEvents, 1);
    }
    if (has('Initial_Buffering_Duration', initialBufferingSeconds))
      values.initialBufferingDuration = initialBufferingSeconds;
    if (has('Content_Access_Time', contentAccessSeconds)) values.contentAccessTime = contentAccessSeconds;
  }

  /** Ends the period, and starts the next. */
  take(nowMs: number): QoeMetrics {
    const [sessionStartTime, sessionStopTime] = [this.startMs, nowMs].map((ms) =>
      unixToNtpSeconds(Math.floor(ms / 1000)),
    );
    const metrics = { sessionStartTime, sessionStopTime, ...this.values, media: [] };
    this.values = {};
    this.startMs = nowMs;
    return metrics;
  }
}
