// `qoe-reporting-configuration` (TS 29.116 table 5.2.2.1-1).
import { field, isObject, MAX_PROCEDURE_SECONDS, resource, type QoeMetric } from '@bmsc/model';
import { z } from 'zod';
import { isOrdered, ORDERED, PERIOD_MEMBERS, readPeriod, writePeriod } from '../times';

const { decimal, list, text } = field;

const qoeMetric = resource({
  'metric-name': text(100)
    .trim()
    .regex(/^[\w/.-]+$/, 'must be the name of a metric, such as "Object_Loss"')
    .describe('From TS 26.346 8.4.'),
  'metric-type': text(100).trim().optional().describe('For your own record: the name alone selects the metric.'),
  'reporting-interval': decimal(1, MAX_PROCEDURE_SECONDS, 'seconds').optional(),
  'sample-percentage': decimal(0, 100, 'percent').optional(),
  ...PERIOD_MEMBERS,
}).refine(isOrdered, ORDERED);
type QoeMetricView = z.output<typeof qoeMetric>;

/** Annex B has a list, and the table one object. */
export const qoeReporting = z.preprocess((value) => (isObject(value) ? [value] : value), list(qoeMetric, 32));

export function readQoeMetric(view: QoeMetricView): QoeMetric {
  return {
    name: view['metric-name'],
    kind: view['metric-type'],
    intervalSeconds: view['reporting-interval'],
    samplePercent: view['sample-percentage'],
    ...readPeriod(view),
  };
}

export function writeQoeMetric(metric: QoeMetric): QoeMetricView {
  return {
    'metric-name': metric.name,
    'metric-type': metric.kind,
    'reporting-interval': metric.intervalSeconds,
    'sample-percentage': metric.samplePercent,
    ...writePeriod(metric),
  };
}
