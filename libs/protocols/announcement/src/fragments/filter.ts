// The Filter Description: where, when and by whom a session may be received. Times are Unix seconds.
import {
  child,
  children,
  each,
  element,
  INTEGER,
  optional,
  required,
  TEXT,
  writeXml,
  type ValueType,
  type XmlElement,
  type XmlNode,
} from '@bmsc/xml';
import { DELIMITER, SCHEMA_VERSION_NAMESPACE } from './xml-values';

/** The times have the meaning of TMB2 table 8.18.3.1-2. */
export interface LocationRule {
  /** ECGIs as decimal numbers. Absent: anywhere. Empty: in shapes only, which are not read. */
  cells?: string[];
  startSeconds?: number;
  stopSeconds?: number;
  durationSeconds?: number;
}

export interface LocationLogic {
  operation: 'AND' | 'OR' | 'NOT';
  operands: (LocationRule | LocationLogic)[];
}

/** A receiver must pass both parts. */
export interface Filter {
  id: string;
  location?: LocationRule | LocationLogic;
  /** It must be in one of them. */
  groups?: string[];
}

/** What is written: one rule, with no logic. */
export interface SimpleFilter {
  location?: LocationRule;
  groups?: string[];
}

const SCHEMA_VERSION = 2;
const NTP_TO_UNIX_SECONDS = 2_208_988_800;
const NTP_ERA_SECONDS = 2 ** 32;
const namespaceOf = (year: number): string => `urn:3gpp:metadata:${year}:MBMS:filterDescription`;

const CELL: ValueType<string> = {
  expected: 'a whole number of up to 20 digits',
  parse: (text) => (/^\+?\d{1,20}$/.test(text) ? BigInt(text).toString() : undefined),
};
const OPERATION: ValueType<LocationLogic['operation']> = {
  expected: 'AND, OR or NOT',
  parse: (text) => (['AND', 'OR', 'NOT'] as const).find((operation) => operation === text.toUpperCase()),
};
/** RFC 4330 3: without its highest bit, a time belongs to the era that starts in 2036. */
const NTP_TIME: ValueType<number> = {
  expected: 'NTP seconds',
  parse(text) {
    const ntp = INTEGER.parse(text);
    return ntp === undefined
      ? undefined
      : ntp + (ntp < NTP_ERA_SECONDS / 2 ? NTP_ERA_SECONDS : 0) - NTP_TO_UNIX_SECONDS;
  },
};

/** An ECGI in hex digits, as the `cellID` of a filter. */
export function cellIdOf(ecgi: string): string | undefined {
  const hex = /^(?:ECGI-)?([\da-f]{1,16})$/i.exec(ecgi.trim())?.[1];
  return hex && BigInt(`0x${hex}`).toString();
}

export function writeFilters(filters: (SimpleFilter & { id: string })[]): string {
  const namespaces = { xmlns: namespaceOf(2011), 'xmlns:r12': namespaceOf(2013), 'xmlns:sv': SCHEMA_VERSION_NAMESPACE };
  const entries = filters.map(({ id, location, groups }) =>
    element('filterData', { id }, [
      location && element('locationFilter', {}, [ruleElement(location)]),
      groups &&
        element(
          'r12:groupFilter',
          {},
          groups.map((group) => element('r12:groupID', {}, group)),
        ),
      DELIMITER,
    ]),
  );
  return writeXml(
    element('filterDescription', namespaces, [element('sv:schemaVersion', {}, SCHEMA_VERSION), ...entries]),
  );
}

/** The schema has times only within a location rule, so a rule for anywhere has an empty area. */
function ruleElement({ cells = [], startSeconds, stopSeconds, durationSeconds }: LocationRule): XmlNode {
  const time = (name: string, seconds: number | undefined): XmlNode | false =>
    seconds !== undefined && element(name, {}, (seconds + NTP_TO_UNIX_SECONDS) % NTP_ERA_SECONDS);
  return element('locationRule', {}, [
    element(
      'targetArea',
      {},
      cells.map((cell) => element('cellID', {}, cell)),
    ),
    time('startTime', startSeconds),
    time('endTime', stopSeconds),
    durationSeconds !== undefined && element('duration', {}, durationSeconds),
  ]);
}

export function readFilters(root: XmlElement): Filter[] {
  return children(root, 'filterData').map((data) => {
    const [location, groups] = [child(data, 'locationFilter'), child(data, 'groupFilter')];
    return {
      id: required(data, '@id', TEXT),
      location: location && readLocation(location),
      groups: groups && each(groups, 'groupID', TEXT),
    };
  });
}

function readLocation(filter: XmlElement): LocationRule | LocationLogic {
  const operands = filter.children.flatMap((part) =>
    part.name === 'locationRule' ? readRule(part) : /^locationFilter[12]$/.test(part.name) ? readLocation(part) : [],
  );
  const operation = optional(filter, 'logicalOperation', OPERATION);
  return !operation && operands.length === 1 ? operands[0] : { operation: operation ?? 'AND', operands };
}

function readRule(rule: XmlElement): LocationRule {
  const areas = children(rule, 'targetArea');
  const isAnywhere = areas.every((area) => area.children.length === 0);
  return {
    cells: isAnywhere ? undefined : areas.flatMap((area) => each(area, 'cellID', CELL)),
    startSeconds: optional(rule, 'startTime', NTP_TIME),
    stopSeconds: optional(rule, 'endTime', NTP_TIME),
    durationSeconds: optional(rule, 'duration', INTEGER),
  };
}
