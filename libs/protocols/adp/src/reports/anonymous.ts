// Takes out of a report what identifies its receiver, or a cell or area of the network (TS 29.116 Annex B).
// The document is written anew from what is known of it, since an extension or a comment may hold anything.
import { readConsumptionReport, writeConsumptionReport } from './consumption';
import { readReceptionReport, writeReceptionReport } from './reception';

const NOBODY = { clientId: undefined, deviceId: undefined };

export function anonymousReceptionReport(source: string): string {
  const report = readReceptionReport(source);
  if (report.kind === 'acknowledgement') {
    return writeReceptionReport({ ...report, files: report.files.map((file) => ({ ...file, ...NOBODY })) });
  }
  const reports = report.reports.map(({ qoe, ...rest }) => ({
    ...rest,
    ...NOBODY,
    qoe: qoe && { ...qoe, networkResourceCellId: undefined },
  }));
  return writeReceptionReport({ ...report, reports });
}

export function anonymousConsumptionReport(source: string): string {
  return writeConsumptionReport({ ...readConsumptionReport(source), clientId: undefined, location: undefined });
}
