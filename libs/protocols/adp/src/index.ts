// The messages of the associated delivery procedures and of MooD (TS 26.346 9, 12), written and read. Pure.
export { ProcedureError } from './error';
export {
  CLIENT_ID_HEADER,
  MOOD_HEADER,
  printableId,
  readMoodHeader,
  writeMoodAreas,
  writeMoodHeader,
} from './mood-header';
export {
  GROUP_HEADER_BYTES,
  readSymbolContainer,
  SYMBOL_CONTAINER_TYPE,
  writeGroupHeader,
  writeSymbolContainer,
  type SymbolFormat,
  type SymbolGroup,
} from './repair/container';
export { readRepairError, RepairError, UnknownArgumentError, writeRepairError } from './repair/errors';
export {
  argumentAfterUri,
  parseRepairQuery,
  parseRepairRequest,
  repairUrl,
  toEsiRuns,
  writeRepairQuery,
  type BlockRequest,
  type EsiRun,
  type FileSetQuery,
  type RepairQuery,
} from './repair/query';
export { anonymousDocument } from './reports/anonymous';
export { readAnyReport, type AnyReport } from './reports/any-report';
export {
  CONSUMPTION_REPORT_TYPE,
  readConsumptionReport,
  writeConsumptionReport,
  type ConsumptionReport,
  type ConsumptionType,
  type ReportedLocation,
} from './reports/consumption';
export { DASH_METRICS, DASH_QOE_REPORT_TYPE, readDashQoeReport, type DashQoeReport } from './reports/dash-qoe';
export { writeReportMessage } from './reports/message';
export type { MediaMetrics, QoeMetrics } from './reports/qoe';
export {
  readReceptionReport,
  RECEPTION_REPORT_TYPE,
  writeReceptionReport,
  type AcknowledgedFile,
  type ReceptionReport,
  type Recovery,
  type ReportedFile,
  type StatisticalReport,
} from './reports/reception';
