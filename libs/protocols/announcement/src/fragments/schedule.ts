// The Schedule Description (TS 26.346 11.2A): when sessions are active and files are sent. Times are Unix seconds.
import { AnnouncementError } from '@bmsc/sdp';
import {
  BOOLEAN,
  child,
  children,
  DURATION_SECONDS,
  element,
  INTEGER,
  optional,
  OWN_NAMESPACE,
  required,
  TEXT,
  TIME,
  type ValueType,
  writeXml,
  type XmlElement,
  type XmlNode,
} from '@bmsc/xml';
import { DELIMITER, END_TIME, formatTime, SCHEMA_VERSION_NAMESPACE } from './xml-values';

export interface Period {
  startSeconds: number;
  stopSeconds: number | null;
}

export interface ServiceSchedule {
  serviceId?: string;
  serviceClass?: string;
  /** The Filter Description that holds its sessions' filters. */
  filterUri?: string;
  sessions: ScheduledSession[];
  overrides: ScheduleOverride[];
  files: ScheduledFile[];
}

export interface ScheduledSession extends Period {
  index?: number;
  sdpUri?: string;
  /** Its SDP is named in an attribute of our own, since profile 1a lacks the standard one. It is only written. */
  isLean?: boolean;
  /** A receiver must pass one of these filters. */
  filterIds?: string[];
  datacasting?: Datacasting;
}

/** TS 26.346 11.2A.1.2. The interval lies between transmissions, or back to back between updates. */
export interface Datacasting {
  mode: 'scheduled-and-periodic' | 'back-to-back';
  intervalSeconds: number;
}

/** A `pattern` in seconds is that of Datacasting, and is only read. */
export interface RecurringSession extends ScheduledSession {
  recurrence?: { pattern: 'daily' | 'weekly' | 'monthly' | number; times?: number; untilSeconds?: number };
}

export interface ReceivedSchedule extends ServiceSchedule {
  sessions: RecurringSession[];
}

/** Cancels the session that has this index, or moves it. */
export interface ScheduleOverride {
  index: number;
  cancelled: boolean;
  period?: Period;
}

export interface ScheduledFile {
  uri: string;
  cancelled?: boolean;
  /** In base64. */
  md5?: string;
  deliveries?: Period[];
  /** These three are those of TS 26.348 table 5.4-5. The schema has no word for them, so the attributes are our own. */
  unicastAvailable?: boolean;
  byteRange?: boolean;
  etag?: string;
}

const SCHEMA_VERSION = 3;
const namespaceOf = (year: number): string => `urn:3gpp:metadata:${year}:MBMS:scheduleDescription`;
const PATTERN: ValueType<'daily' | 'weekly' | 'monthly'> = {
  expected: 'daily, weekly or monthly',
  parse: (text) => (['daily', 'weekly', 'monthly'] as const).find((pattern) => pattern === text.toLowerCase()),
};

export function writeSchedule({ serviceId, filterUri, sessions, overrides, files }: ReceivedSchedule): string {
  const namespaces = {
    xmlns: namespaceOf(2011),
    'xmlns:r11': filterUri || files.some((file) => file.md5 !== undefined) ? namespaceOf(2012) : undefined,
    'xmlns:r12': namespaceOf(2013),
    'xmlns:bmsc':
      sessions.some(({ isLean }) => isLean) ||
      files.some((file) => file.unicastAvailable || file.byteRange || file.etag)
        ? OWN_NAMESPACE
        : undefined,
    'xmlns:sv': SCHEMA_VERSION_NAMESPACE,
  };
  const entries = [...sessions.map(sessionElement), ...overrides.map(overrideElement), ...files.map(fileElement)];
  return writeXml(
    element('scheduleDescription', { ...namespaces, 'r11:filterDescriptionReference': filterUri }, [
      element('sv:schemaVersion', {}, SCHEMA_VERSION),
      element('serviceSchedule', { serviceId }, entries),
    ]),
  );
}

function sessionElement(session: RecurringSession): XmlNode {
  return element('sessionSchedule', { [session.isLean ? 'bmsc:sdp' : 'r12:sessionDescriptionURI']: session.sdpUri }, [
    ...(session.datacasting?.mode === 'scheduled-and-periodic'
      ? periodicElements(session, session.datacasting)
      : occurrenceElements(session)),
    session.filterIds &&
      element(
        'r11:receptionFiltering',
        {},
        session.filterIds.map((filterID) => element('r11:data', { filterID })),
      ),
    DELIMITER,
    session.datacasting && datacastingElement(session.datacasting),
    DELIMITER,
  ]);
}

export function occurrenceElements({ recurrence, index, ...period }: RecurringSession): XmlNode[] {
  const { pattern, times, untilSeconds } = recurrence ?? {};
  return [
    ...periodElements(period),
    pattern !== undefined && element('reoccurencePattern', {}, pattern),
    times !== undefined && element('numberOfTimes', {}, times),
    untilSeconds !== undefined && element('reoccurenceStopTime', {}, formatTime(untilSeconds)),
    index !== undefined && element('index', {}, index),
  ].filter((node) => node !== false);
}

/**
 * Each occurrence lasts until the next, since updates and other files may be sent at any time. There is no index: it
 * would count up with the occurrences, into those of other sessions.
 */
function periodicElements({ startSeconds, stopSeconds }: Period, { intervalSeconds }: Datacasting): XmlNode[] {
  return [
    ...periodElements({ startSeconds, stopSeconds: Math.min(startSeconds + intervalSeconds, stopSeconds ?? Infinity) }),
    element('reoccurenceStopTime', {}, formatTime(stopSeconds)),
  ];
}

function datacastingElement({ mode, intervalSeconds }: Datacasting): XmlNode {
  // An xs:duration has no exponent.
  const interval = element('r12:interval', {}, `PT${Number(intervalSeconds.toFixed(3))}S`);
  return element('r12:recurrenceAndMonitoring', { mode: mode === 'scheduled-and-periodic' }, [interval]);
}

export function overrideElement({ index, cancelled, period }: ScheduleOverride): XmlNode {
  return element('sessionScheduleOverride', { index, cancelled }, period ? periodElements(period) : []);
}

function periodElements({ startSeconds, stopSeconds }: Period): XmlNode[] {
  return [element('start', {}, formatTime(startSeconds)), element('stop', {}, formatTime(stopSeconds))];
}

function fileElement({ uri, cancelled, md5, deliveries = [], ...unicast }: ScheduledFile): XmlNode {
  const attributes = {
    'r11:fileMD5': md5,
    'bmsc:unicastAvailability': unicast.unicastAvailable || undefined,
    'bmsc:byteRange': unicast.byteRange || undefined,
    'bmsc:eTag': unicast.etag || undefined,
  };
  return element('fileSchedule', attributes, [
    element('fileURI', { cancelled: cancelled || undefined }, uri),
    ...deliveries.map(deliveryElement),
    DELIMITER,
  ]);
}

export function deliveryElement({ startSeconds, stopSeconds }: Period): XmlNode {
  return element('deliveryInfo', { start: formatTime(startSeconds), end: formatTime(stopSeconds) });
}

/** One entry for each service that the document names, and one for all that it says without naming a service. */
export function readSchedules(root: XmlElement): ReceivedSchedule[] {
  const byService = new Map<string | undefined, ReceivedSchedule>();
  for (const source of children(root, 'serviceSchedule')) {
    const serviceId = optional(source, '@serviceId', TEXT);
    const schedule = byService.get(serviceId) ?? { serviceId, sessions: [], overrides: [], files: [] };
    byService.set(serviceId, schedule);
    schedule.filterUri = optional(root, '@filterDescriptionReference', TEXT);
    schedule.serviceClass ??= optional(source, '@serviceClass', TEXT);
    for (const entry of source.children) {
      if (entry.name === 'sessionSchedule') schedule.sessions.push(readSession(entry));
      if (entry.name === 'sessionScheduleOverride') schedule.overrides.push(readOverride(entry));
      if (entry.name === 'fileSchedule') schedule.files.push(readFile(entry, 'fileURI'));
      if (entry.name === 'objectSchedule') schedule.files.push(readFile(entry, 'objectURI'));
    }
  }
  if (byService.size === 0) throw new AnnouncementError('scheduleDescription holds no serviceSchedule');
  return [...byService.values()];
}

export function readSession(session: XmlElement): RecurringSession {
  const filtering = child(session, 'receptionFiltering');
  const pattern = optional(session, 'reoccurencePattern', PATTERN);
  const read = {
    ...readPeriod(session),
    index: optional(session, 'index', INTEGER),
    sdpUri: optional(session, '@sessionDescriptionURI', TEXT) ?? optional(session, '@sdp', TEXT),
    filterIds: filtering && children(filtering, 'data').map((data) => required(data, '@filterID', TEXT)),
    recurrence: pattern && {
      pattern,
      times: optional(session, 'numberOfTimes', INTEGER),
      untilSeconds: optional(session, 'reoccurenceStopTime', TIME),
    },
  };
  const monitoring = child(session, 'recurrenceAndMonitoring');
  const intervalSeconds = optional(monitoring, 'interval', DURATION_SECONDS);
  if (intervalSeconds === undefined) return read;
  const mode = optional(monitoring, '@mode', BOOLEAN) ? 'scheduled-and-periodic' : 'back-to-back';
  const periodic = mode === 'scheduled-and-periodic' && !pattern && readPeriodic(session, read, intervalSeconds);
  return { ...read, ...periodic, datacasting: { mode, intervalSeconds } };
}

/** Occurrences that leave no gap, and that no index tells apart, are one period. */
function readPeriodic(
  session: XmlElement,
  { startSeconds, stopSeconds, index }: ScheduledSession,
  intervalSeconds: number,
): Partial<RecurringSession> {
  const times = optional(session, 'numberOfTimes', INTEGER);
  const untilSeconds = optional(session, 'reoccurenceStopTime', END_TIME);
  // Times have no finer step than a second.
  if (stopSeconds === null || intervalSeconds < 1 || (times === undefined && untilSeconds === undefined)) return {};
  const isUnbroken = index === undefined && times === undefined && startSeconds + intervalSeconds <= stopSeconds;
  if (isUnbroken) return { stopSeconds: untilSeconds };
  return { recurrence: { pattern: intervalSeconds, times, untilSeconds: untilSeconds ?? undefined } };
}

function readOverride(override: XmlElement): ScheduleOverride {
  return {
    index: required(override, '@index', INTEGER),
    cancelled: optional(override, '@cancelled', BOOLEAN) ?? false,
    period: child(override, 'start') && readPeriod(override),
  };
}

export function readPeriod(parent: XmlElement): Period {
  return { startSeconds: required(parent, 'start', TIME), stopSeconds: required(parent, 'stop', END_TIME) };
}

function readFile(file: XmlElement, uriName: string): ScheduledFile {
  return {
    uri: required(file, uriName, TEXT),
    cancelled: optional(child(file, uriName), '@cancelled', BOOLEAN) ?? false,
    md5: optional(file, '@fileMD5', TEXT),
    unicastAvailable: optional(file, '@unicastAvailability', BOOLEAN),
    byteRange: optional(file, '@byteRange', BOOLEAN),
    etag: optional(file, '@eTag', TEXT) ?? optional(file, '@objectEtag', TEXT),
    deliveries: children(file, 'deliveryInfo').map((delivery) => ({
      startSeconds: optional(delivery, '@start', TIME) ?? 0,
      stopSeconds: optional(delivery, '@end', END_TIME) ?? null,
    })),
  };
}
