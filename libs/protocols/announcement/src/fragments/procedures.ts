// The Associated Procedure Description (TS 26.346 9.5.1): where and when receivers ask for repair and report.
import { AnnouncementError } from '@bmsc/sdp';
import {
  BOOLEAN,
  child,
  children,
  DECIMAL,
  DURATION_SECONDS,
  each,
  element,
  INTEGER,
  optional,
  OWN_NAMESPACE,
  required,
  TEXT,
  TIME,
  writeXml,
  type XmlElement,
  type XmlNode,
} from '@bmsc/xml';
import { DELIMITER, formatTime, SCHEMA_VERSION_NAMESPACE } from './xml-values';

export interface Procedures {
  fileRepair?: Procedure;
  /** The session that repeats files by broadcast. */
  broadcastRepairSdpUri?: string;
  receptionReport?: ReceptionReporting;
  consumptionReport?: ConsumptionReporting;
}

/** A receiver waits for the offset plus a random share of the period, then picks one of the servers. */
export interface Procedure {
  serviceUris: string[];
  offsetSeconds: number;
  randomPeriodSeconds: number;
  /** The servers of a 5G session's repair are asked for byte ranges, not symbols (TS 26.517 6.2.1). */
  byteRanges?: boolean;
  /** Of file repair. For receivers that know it, this list takes the place of `serviceUris`. */
  ranked?: RankedServer[];
}

/** A repair service descriptor of TMB2 table 8.18.3.1-2. The schema has no word for it, so the element is our own. */
export interface RankedServer {
  uri: string;
  /** The lowest is asked first. */
  priority: number;
  symbols: boolean;
  byteRanges: boolean;
  untilSeconds?: number;
}

interface Reporting extends Procedure {
  samplePercent: number;
  intervalSeconds?: number;
}

export interface ReceptionReporting extends Reporting {
  /** `RAck`, `StaR`, `StaR-all` or `StaR-only`; the schema admits others. */
  reportType: string;
  forceTimeIndependence?: boolean;
  /** The metrics of a DASH player (TS 26.247 10.2) that go with a share of these reports. */
  dashQoe?: { metrics: string[]; samplePercent: number };
}

export interface ConsumptionReporting extends Reporting {
  /** `CGI`, `ECGI` or `MBMS SAI`. */
  location?: string;
  reportClientId?: boolean;
}

const SCHEMA_VERSION = 2;
const NAMESPACE = 'urn:3gpp:metadata:2005:MBMS:associatedProcedure';

export function writeProcedures(procedures: Procedures): string {
  const { fileRepair, broadcastRepairSdpUri, receptionReport, consumptionReport } = procedures;
  const dashQoe = receptionReport?.dashQoe;
  const namespaces = {
    xmlns: NAMESPACE,
    'xmlns:r12': consumptionReport && `${NAMESPACE}-rel-12-extension`,
    'xmlns:r13': dashQoe && `${NAMESPACE}-rel-13-extension`,
    'xmlns:r14': receptionReport && `${NAMESPACE}-rel-14-extension`,
    'xmlns:sv': SCHEMA_VERSION_NAMESPACE,
    'xmlns:bmsc': fileRepair?.ranked && OWN_NAMESPACE,
  };
  return writeXml(
    element('associatedProcedureDescription', namespaces, [
      fileRepair && repairElement(fileRepair),
      !!broadcastRepairSdpUri && element('bmFileRepair', { sessionDescriptionURI: broadcastRepairSdpUri }),
      receptionReport && receptionElement(receptionReport),
      consumptionReport && consumptionElement(consumptionReport),
      element('sv:schemaVersion', {}, SCHEMA_VERSION),
      dashQoe &&
        element('r13:DASHQoEProcedure', {}, [
          element('r13:DASHQoEMetrics', {}, dashQoe.metrics.join(',')),
          element('r13:DASHQoESamplePercentage', {}, decimal(dashQoe.samplePercent)),
        ]),
      DELIMITER,
      ...(fileRepair?.ranked ?? []).map(rankedElement),
    ]),
  );
}

export function repairElement(repair: Procedure): XmlNode {
  return element('postFileRepair', backOff(repair), servers('serviceURI', repair));
}

function rankedElement({ untilSeconds, ...server }: RankedServer): XmlNode {
  const availableUntil = untilSeconds === undefined ? undefined : formatTime(untilSeconds);
  return element('bmsc:repairServer', { ...server, availableUntil });
}

/** Acknowledgements have neither a sample nor an interval (9.4.3). */
function receptionElement(report: ReceptionReporting): XmlNode {
  const isStatistical = report.reportType !== 'RAck';
  const attributes = {
    ...backOff(report),
    reportType: report.reportType,
    samplePercentage: isStatistical ? decimal(report.samplePercent) : undefined,
    forceTimeIndependence: report.forceTimeIndependence,
    'r14:reportInterval': isStatistical ? duration(report.intervalSeconds) : undefined,
  };
  return element('postReceptionReport', attributes, servers('serviceURI', report));
}

function consumptionElement(report: ConsumptionReporting): XmlNode {
  const attributes = {
    ...backOff(report),
    samplePercentage: decimal(report.samplePercent),
    reportInterval: duration(report.intervalSeconds),
    reportClientId: report.reportClientId,
  };
  return element('r12:consumptionReport', attributes, [
    ...servers('r12:serviceURI', report),
    !!report.location && element('r12:location', {}, report.location),
  ]);
}

function backOff({ offsetSeconds, randomPeriodSeconds }: Procedure): XmlNode['attributes'] {
  return { offsetTime: Math.ceil(offsetSeconds), randomTimePeriod: Math.ceil(randomPeriodSeconds) };
}

function servers(name: string, { serviceUris }: Procedure): XmlNode[] {
  if (serviceUris.length === 0) throw new AnnouncementError('A repair or reporting procedure needs a server URI');
  return serviceUris.map((uri) => element(name, {}, uri));
}

/** `xs:decimal` has no exponent. */
function decimal(value: number): number {
  return Number(value.toFixed(6));
}

function duration(seconds: number | undefined): string | undefined {
  return seconds === undefined ? undefined : `PT${decimal(seconds)}S`;
}

export function readProcedures(root: XmlElement): Procedures {
  const repair = child(root, 'postFileRepair');
  const ranked = children(root, 'repairServer').map(readRanked);
  const reception = child(root, 'postReceptionReport');
  const dashQoe = child(root, 'DASHQoEProcedure');
  const consumption = child(root, 'consumptionReport');
  return {
    fileRepair: repair && {
      ...readProcedure(repair),
      ...(ranked.length > 0 && { ranked }),
      ...(/:MBS:/i.test(root.namespace) && { byteRanges: true }),
    },
    broadcastRepairSdpUri: optional(
      child(root, 'bmFileRepair') ?? child(root, 'mbsFileRepair'),
      '@sessionDescriptionURI',
      TEXT,
    ),
    receptionReport: reception && {
      ...readReporting(reception),
      reportType: optional(reception, '@reportType', TEXT) ?? 'RAck',
      forceTimeIndependence: optional(reception, '@forceTimeIndependence', BOOLEAN) ?? false,
      dashQoe: dashQoe && {
        metrics: optional(dashQoe, 'DASHQoEMetrics', TEXT)?.split(/\s*,\s*/) ?? [],
        samplePercent: optional(dashQoe, 'DASHQoESamplePercentage', DECIMAL) ?? 100,
      },
    },
    consumptionReport: consumption && {
      ...readReporting(consumption),
      location: optional(consumption, 'location', TEXT),
      reportClientId: optional(consumption, '@reportClientId', BOOLEAN) ?? false,
    },
  };
}

function readProcedure(procedure: XmlElement): Procedure {
  const serviceUris = each(procedure, 'serviceURI', TEXT);
  if (serviceUris.length === 0) throw new AnnouncementError(`${procedure.name} holds no serviceURI`);
  return {
    serviceUris,
    offsetSeconds: optional(procedure, '@offsetTime', INTEGER) ?? 0,
    randomPeriodSeconds: required(procedure, '@randomTimePeriod', INTEGER),
  };
}

function readRanked(server: XmlElement): RankedServer {
  return {
    uri: required(server, '@uri', TEXT),
    priority: required(server, '@priority', INTEGER),
    symbols: optional(server, '@symbols', BOOLEAN) ?? true,
    byteRanges: optional(server, '@byteRanges', BOOLEAN) ?? false,
    untilSeconds: optional(server, '@availableUntil', TIME),
  };
}

function readReporting(procedure: XmlElement): Reporting {
  return {
    ...readProcedure(procedure),
    samplePercent: optional(procedure, '@samplePercentage', DECIMAL) ?? 100,
    intervalSeconds: optional(procedure, '@reportInterval', DURATION_SECONDS),
  };
}
