// The reception report (TS 26.346 9.5.3): an acknowledgement (RAck), or statistics (StaR, StaR-all, StaR-only).
import {
  BOOLEAN,
  child,
  children,
  element,
  INTEGER,
  optional,
  OWN_NAMESPACE,
  required,
  TEXT,
  writeXml,
  XmlError,
  type ValueType,
  type XmlElement,
  type XmlNode,
} from '@bmsc/xml';
import { checkChildren, INTEGERS, oneOf, readAttributes, readReport, writeAttributes, type ValuesOf } from './document';
import { qoeElement, readQoe, type QoeMetrics } from './qoe';

export const RECEPTION_REPORT_TYPE = 'application/mbms-reception-report+xml';
const NAMESPACE = 'urn:3gpp:metadata:2008:MBMS:receptionreport';

/** What completed a file: its source symbols alone, the repair symbols on air, or file repair. */
const RECOVERIES = ['broadcast', 'fec', 'repair'] as const;
export type Recovery = (typeof RECOVERIES)[number];

const MD5: ValueType<string> = {
  expected: '16 bytes in base64',
  parse: (text) => (/^[a-z\d+/]{22}==$/i.test(text) ? text : undefined),
};
const FAILED_BLOCKS = { receivedSymbolsForFailedBlocks: INTEGERS, totalSymbolsForFailedBlocks: INTEGERS };
/** The schema has no word for these, and admits attributes of other namespaces. */
const OWN = { recovery: oneOf(RECOVERIES), repairBytes: INTEGER };
const ACKNOWLEDGER = { clientId: TEXT, sessionId: TEXT, deviceId: TEXT };
const REPORTER = {
  sessionType: oneOf(['download', 'streaming']),
  serviceId: TEXT,
  clientId: TEXT,
  deviceId: TEXT,
  serviceURI: TEXT,
};

export type ReportedFile = { uri: string; success: boolean; contentMd5?: string } & ValuesOf<
  typeof FAILED_BLOCKS & typeof OWN
>;
export type AcknowledgedFile = ReportedFile & ValuesOf<typeof ACKNOWLEDGER>;
/** StaR lists the files that arrived, StaR-all the others too, and StaR-only none. */
export type StatisticalReport = ValuesOf<typeof REPORTER> & {
  files: ReportedFile[];
  qoe?: QoeMetrics;
  /** For the writer: StaR-all has `receptionSuccess` on every file (9.4.6). */
  statesSuccess?: boolean;
};

export type ReceptionReport =
  { kind: 'acknowledgement'; files: AcknowledgedFile[] } | { kind: 'statistics'; reports: StatisticalReport[] };

export function writeReceptionReport(report: ReceptionReport): string {
  const content =
    report.kind === 'statistics'
      ? report.reports.map(statisticsElement)
      : [
          element(
            'receptionAcknowledgement',
            {},
            report.files.map((file) => fileElement(file, writeAttributes(file, ACKNOWLEDGER))),
          ),
        ];
  return writeXml(element('receptionReport', { xmlns: NAMESPACE, 'xmlns:bmsc': OWN_NAMESPACE }, content));
}

function statisticsElement(report: StatisticalReport): XmlNode {
  return element('statisticalReport', writeAttributes(report, REPORTER), [
    ...report.files.map((file) => fileElement(file, report.statesSuccess ? { receptionSuccess: file.success } : {})),
    report.qoe && qoeElement(report.qoe),
  ]);
}

function fileElement(file: ReportedFile, more?: XmlNode['attributes']): XmlNode {
  const attributes = {
    receptionSuccess: file.success ? undefined : false,
    'Content-MD5': file.contentMd5,
    ...writeAttributes(file, FAILED_BLOCKS),
    ...writeAttributes(file, OWN, 'bmsc:'),
    ...more,
  };
  return element('fileURI', attributes, file.uri);
}

/** Throws a `ProcedureError`. The caller bounds the size of the input. */
export function readReceptionReport(source: Uint8Array | string): ReceptionReport {
  return readReport(source, { receptionReport: readReception });
}

/** The schema admits a report that holds nothing, which is read as statistics of no service. */
export function readReception(root: XmlElement): ReceptionReport {
  checkChildren(root, ['receptionAcknowledgement', 'statisticalReport']);
  const acknowledgements = children(root, 'receptionAcknowledgement');
  const statistics = children(root, 'statisticalReport');
  if (acknowledgements.length + Math.min(1, statistics.length) > 1) {
    throw new XmlError('receptionReport must hold either one receptionAcknowledgement or statisticalReport elements');
  }
  if (acknowledgements.length === 0) return { kind: 'statistics', reports: statistics.map(readStatistics) };
  checkChildren(acknowledgements[0], ['fileURI']);
  const files = children(acknowledgements[0], 'fileURI');
  return {
    kind: 'acknowledgement',
    files: files.map((file) => ({ ...readFile(file), ...readAttributes(file, ACKNOWLEDGER) })),
  };
}

function readStatistics(source: XmlElement): StatisticalReport {
  checkChildren(source, ['fileURI', 'qoeMetrics']);
  if (children(source, 'qoeMetrics').length > 1) throw new XmlError('statisticalReport may hold one qoeMetrics only');
  const qoe = child(source, 'qoeMetrics');
  const files = children(source, 'fileURI').map(readFile);
  return { ...readAttributes(source, REPORTER), files, ...(qoe && { qoe: readQoe(qoe) }) };
}

function readFile(source: XmlElement): ReportedFile {
  const contentMd5 = optional(source, '@Content-MD5', MD5);
  return {
    uri: required(source, '.', TEXT),
    success: optional(source, '@receptionSuccess', BOOLEAN) ?? true,
    ...(contentMd5 && { contentMd5 }),
    ...readAttributes(source, { ...FAILED_BLOCKS, ...OWN }),
  };
}
