// Receivers' reports as their provider reads them, one by one (TS 29.116 5.2.3.1) and summed up.
import type { ReportKind } from '@bmsc/model';
import { z } from 'zod';
import { XMB_ROOT } from './root';

const TYPE_OF_KIND = {
  consumption: 'Consumption report',
  qoe: 'QoE report',
  reception: 'File reception report',
} as const satisfies Record<ReportKind, string>;

export const reportSchema = z.object({
  id: z.string().describe('Rises from one report to the next.'),
  'report-res-id': z.string().describe('The same as id.'),
  'report-type': z.enum(Object.values(TYPE_OF_KIND)).describe('One that holds both files and metrics is a QoE report.'),
  'report-starttime': z.string().describe('RFC 3339. Its arrival, unless the report names a time.'),
  'report-endtime': z.string().describe('RFC 3339.'),
  'report-url': z.string().describe('Gives the XML alone.'),
  report: z.string().describe("The receiver's XML, without what identifies the receiver or its place in the network."),
  'x-bmsc': z.object({ service: z.int(), session: z.int().optional(), received: z.int().describe('Unix seconds.') }),
});
export type ReportView = z.output<typeof reportSchema>;

export interface StoredReport {
  id: number;
  serviceId: number;
  sessionId: number | null;
  kinds: ReportKind[];
  startSeconds: number;
  endSeconds: number;
  receivedMs: number;
}

const showTime = (seconds: number): string => new Date(seconds * 1000).toISOString().replace('.000', '');

/** `xml` is the document as the provider may see it. */
export function showReport(report: StoredReport, xml: string, apiUrl: string): ReportView {
  return {
    id: String(report.id),
    'report-res-id': String(report.id),
    'report-type': TYPE_OF_KIND[report.kinds[0]],
    'report-starttime': showTime(report.startSeconds),
    'report-endtime': showTime(report.endSeconds),
    'report-url': `${apiUrl}${XMB_ROOT}/reports/${report.id}/document`,
    report: xml,
    'x-bmsc': {
      service: report.serviceId,
      session: report.sessionId ?? undefined,
      received: Math.floor(report.receivedMs / 1000),
    },
  };
}

const receivers = z.object({ broadcast: z.int(), unicast: z.int() });

const audienceSchema = z.object({
  reporting: receivers.describe('Receivers whose latest report says that they use the service.'),
  estimated: receivers.describe('Those, divided by the sample percentage.'),
});

export const reportSummarySchema = z.object({
  reception: z.object({
    reports: z.int(),
    'files-received': z.int(),
    'files-failed': z.int(),
    'by-broadcast': z.int(),
    'by-fec': z.int(),
    'by-repair': z.int(),
    'repair-bytes': z.number(),
  }),
  qoe: z.object({
    reports: z.int(),
    metrics: z.record(z.string(), z.object({ values: z.int(), sum: z.number(), mean: z.number() })),
  }),
  consumption: z.object({ reports: z.int(), audience: audienceSchema }).describe('Always of the whole service.'),
});
export type ReportSummary = z.output<typeof reportSummarySchema>;
