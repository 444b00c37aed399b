// The consumption report (TS 26.346 9.5.4): a receiver starts, keeps or stops using a service, by broadcast or unicast.
import {
  child,
  children,
  each,
  element,
  INTEGER,
  optional,
  required,
  TEXT,
  TIME,
  writeXml,
  XmlError,
  type ValueType,
  type XmlElement,
  type XmlNode,
} from '@bmsc/xml';
import { checkChildren, readReport } from './document';

export const CONSUMPTION_REPORT_TYPE = 'application/mbms-consumption-report+xml';
const NAMESPACES = {
  xmlns: 'urn:3gpp:metadata:2014:MBMS:consumptionreport',
  'xmlns:sv': 'urn:3gpp:metadata:2009:MBMS:schemaVersion',
};
const LOCATIONS = ['locationCGI', 'locationECGI', 'locationSAI'];
const MAX_SAIS = 64;

/** In the order of their numbers, 1 to 10. */
const CONSUMPTION_TYPES = [
  'broadcast-start',
  'unicast-to-broadcast',
  'broadcast-stop',
  'broadcast-to-unicast',
  'broadcast-ongoing',
  'broadcast-moved',
  'unicast-start',
  'unicast-stop',
  'unicast-ongoing',
  'unicast-moved',
] as const;
export type ConsumptionType = (typeof CONSUMPTION_TYPES)[number];

const TYPE: ValueType<ConsumptionType> = {
  expected: `a whole number from 1 to ${CONSUMPTION_TYPES.length}`,
  parse: (text) => CONSUMPTION_TYPES[(INTEGER.parse(text) ?? 0) - 1],
};

/** A cell, or service areas: those of the serving frequency, of the others, and those that the service has too. */
export type ReportedLocation =
  | { kind: 'CGI' | 'ECGI'; cell: string }
  | { kind: 'SAI'; intraFrequency: number[]; interFrequency: number[][]; intersection: number[] };

export interface ConsumptionReport {
  serviceId: string;
  type: ConsumptionType;
  /** Unix seconds. */
  timeSeconds?: number;
  clientId?: string;
  /** Absent when the announcement asks for none. */
  location?: ReportedLocation;
}

export function writeConsumptionReport({
  serviceId,
  type,
  timeSeconds,
  clientId,
  location,
}: ConsumptionReport): string {
  const consumptionType = CONSUMPTION_TYPES.indexOf(type) + 1;
  const reportTime = timeSeconds === undefined ? undefined : new Date(timeSeconds * 1000).toISOString();
  return writeXml(
    element('consumptionReport', { ...NAMESPACES, serviceId, consumptionType, reportTime, clientId }, [
      // The schema demands a location, and an empty list of areas tells nothing.
      location ? locationElement(location) : element('locationSAI'),
      element('sv:schemaVersion', {}, 1),
    ]),
  );
}

function locationElement(location: ReportedLocation): XmlNode {
  if (location.kind !== 'SAI') return element(`location${location.kind}`, {}, location.cell);
  const list = (name: string, sais: number[]): XmlNode | false =>
    sais.length > 0 &&
    element(
      name,
      {},
      sais.slice(0, MAX_SAIS).map((sai) => element('MBMS-SAI', {}, sai)),
    );
  return element('locationSAI', {}, [
    list('intraFreq-SAI', location.intraFrequency),
    ...location.interFrequency.map((sais) => list('interFreq-SAI', sais)),
    list('intersection-SAI', location.intersection),
  ]);
}

/** Throws a `ProcedureError`. The caller bounds the size of the input. */
export function readConsumptionReport(source: Uint8Array | string): ConsumptionReport {
  return readReport(source, { consumptionReport: readConsumption });
}

export function readConsumption(root: XmlElement): ConsumptionReport {
  checkChildren(root, [...LOCATIONS, 'schemaVersion']);
  return {
    serviceId: required(root, '@serviceId', TEXT),
    type: required(root, '@consumptionType', TYPE),
    timeSeconds: optional(root, '@reportTime', TIME),
    clientId: optional(root, '@clientId', TEXT),
    location: readLocation(root),
  };
}

function readLocation(root: XmlElement): ReportedLocation | undefined {
  const [source, another] = root.children.filter(({ name }) => LOCATIONS.includes(name)) as (XmlElement | undefined)[];
  if (another) throw new XmlError(`consumptionReport may hold only one of ${LOCATIONS.join(', ')}`);
  if (!source) return undefined;
  if (source.name !== 'locationSAI') {
    return { kind: source.name === 'locationCGI' ? 'CGI' : 'ECGI', cell: source.text.trim() };
  }
  checkChildren(source, ['intraFreq-SAI', 'interFreq-SAI', 'intersection-SAI']);
  if (source.children.length === 0) return undefined;
  const sais = (list: XmlElement | undefined): number[] => each(list, 'MBMS-SAI', INTEGER);
  return {
    kind: 'SAI',
    intraFrequency: sais(child(source, 'intraFreq-SAI')),
    interFrequency: children(source, 'interFreq-SAI').map(sais),
    intersection: sais(child(source, 'intersection-SAI')),
  };
}
