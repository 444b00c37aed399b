// The collections of metrics that applications poll (TS 26.347 6.3.3.14).
import { randomUUID } from 'node:crypto';
import { writeReceptionReport } from '@bmsc/adp';
import { findMetric, type Measurement, METRIC_NAMES, type MetricName, QoeMeter } from './qoe-meter';

export const METRICS_PATH = '/metrics';

export class Metrics {
  private readonly collections = new Map<string, { serviceId: string; meter: QoeMeter }>();

  /** Gives the id of the collection, which is read at `METRICS_PATH/id`. With an `id`, that one starts afresh. */
  start(serviceId: string, parameters: readonly string[] = METRIC_NAMES, id: string = randomUUID()): string {
    const names = parameters.map((parameter): MetricName => {
      const name = findMetric(String(parameter));
      if (name) return name;
      throw new RangeError(`There is no metric "${parameter}". Choose from: ${METRIC_NAMES.join(', ')}.`);
    });
    this.collections.set(id, { serviceId, meter: new QoeMeter(Date.now(), names) });
    return id;
  }

  stop(id: string): void {
    this.collections.delete(id);
  }

  has(id: string): boolean {
    return this.collections.has(id);
  }

  add(serviceId: string, measurement: Measurement): void {
    for (const collection of this.collections.values()) {
      if (collection.serviceId === serviceId) collection.meter.add(measurement);
    }
  }

  /** A statistical report of all that was measured since the last one. It is empty if nothing was. */
  takeReport(id: string, nowMs: number): string {
    const collection = this.collections.get(id);
    if (!collection || collection.meter.isEmpty) return '';
    const { serviceId, meter } = collection;
    return writeReceptionReport({ kind: 'statistics', reports: [{ serviceId, files: [], qoe: meter.take(nowMs) }] });
  }
}
