// Takes out of a report what identifies its receiver, or a cell or area of the network (TS 29.116 Annex B).
// The document is written anew from what is known of it, since an extension or a comment may hold anything.
import {
  CONSUMPTION_REPORT_TYPE,
  readConsumption,
  writeConsumptionReport,
  type ConsumptionReport,
} from './consumption';
import { anonymousDashQoe, DASH_QOE_REPORT_TYPE, DASH_QOE_ROOT } from './dash-qoe';
import { readReport } from './document';
import { readReception, RECEPTION_REPORT_TYPE, writeReceptionReport, type ReceptionReport } from './reception';

const NOBODY = { clientId: undefined, deviceId: undefined };

/** Of a reception, consumption or DASH QoE report. */
export function anonymousDocument(source: string): { xml: string; mediaType: string } {
  return readReport(source, {
    receptionReport: (root) => ({ xml: anonymousReception(readReception(root)), mediaType: RECEPTION_REPORT_TYPE }),
    consumptionReport: (root) => ({
      xml: anonymousConsumption(readConsumption(root)),
      mediaType: CONSUMPTION_REPORT_TYPE,
    }),
    [DASH_QOE_ROOT]: (root) => ({ xml: anonymousDashQoe(root), mediaType: DASH_QOE_REPORT_TYPE }),
  });
}

function anonymousReception(report: ReceptionReport): string {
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

function anonymousConsumption(report: ConsumptionReport): string {
  return writeConsumptionReport({ ...report, clientId: undefined, location: undefined });
}
