// A document of a reception report message, which its root element tells apart (TS 26.346 9.4.8.3).
import { DASH_QOE_ROOT, readDashQoe, type DashQoeReport } from './dash-qoe';
import { readReport } from './document';
import { readReception, type ReceptionReport } from './reception';

export type AnyReport = ReceptionReport | DashQoeReport;

/** Throws a `ProcedureError`. The caller bounds the size of the input. */
export function readAnyReport(source: Uint8Array | string): AnyReport {
  return readReport<AnyReport>(source, { receptionReport: readReception, [DASH_QOE_ROOT]: readDashQoe });
}
