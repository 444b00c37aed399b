// A DASH player's QoE report (TS 26.247 10.6.2), which travels beside a reception report (TS 26.346 9.4.8).
import { children, element, INTEGER, optional, TIME, writeXml, type XmlElement, type XmlNode } from '@bmsc/xml';
import { checkChildren, readReport } from './document';

export const DASH_QOE_REPORT_TYPE = 'application/3gpdash-qoe-report+xml';
export const DASH_QOE_ROOT = 'ReceptionReport';
const NAMESPACE = 'urn:3gpp:metadata:2011:HSD:receptionreport';
const NAMESPACES = [NAMESPACE, 'urn:3gpp:metadata:2017:HSD:receptionreport'];
const VERSION_NAMESPACE = 'urn:3gpp:metadata:2016:PSS:schemaVersion';

const DELAYS = ['InitialPlayoutDelay', 'PlayoutDelayforMediaStartup'];
export const DASH_METRICS = [
  ...DELAYS,
  ...['HttpList', 'RepSwitchList', 'AvgThroughput', 'BufferLevel', 'PlayList', 'MPDInformation'],
];

/** The elements that are passed on, with their attributes. None names a receiver, its bearer or its connections. */
const PASSED = new Map(
  Object.entries({
    [DASH_QOE_ROOT]: 'contentURI',
    QoeReport: 'periodID reportTime reportPeriod',
    QoeMetric: '',
    ...Object.fromEntries(DASH_METRICS.map((name) => [name, ''])),
    HttpListEntry: 'type url range trequest tresponse responsecode interval',
    RepSwitchEvent: 'to mt t lto',
    AvgThroughput: 'numBytes activityTime t duration inactivityType',
    BufferLevelEntry: 't level',
    Trace: 'start mstart startType s d b',
    TraceEntry: 'representationId subrepLevel start sstart duration playbackSpeed stopReason',
    MPDInformation: 'representationId subrepLevel',
    Mpdinfo: 'codecs bandwidth qualityRanking frameRate width height mimeType',
  }).map(([name, attributes]) => [name, attributes.split(' ')]),
);
const URLS = ['contentURI', 'url'];

export interface DashQoeReport {
  kind: 'dash';
  /** Unix seconds, one for each period of the report. */
  timesSeconds: number[];
  /** The metrics that are numbers: delays and buffer levels in milliseconds, and throughputs in kbit/s. */
  values: [metric: string, value: number][];
}

/** Throws a `ProcedureError`. The caller bounds the size of the input. */
export function readDashQoeReport(source: Uint8Array | string): DashQoeReport {
  return readReport(source, { [DASH_QOE_ROOT]: readDashQoe });
}

export function readDashQoe(root: XmlElement): DashQoeReport {
  checkChildren(root, ['QoeReport']);
  const periods = children(root, 'QoeReport');
  const metrics = periods.flatMap((period) => children(period, 'QoeMetric')).flatMap((metric) => metric.children);
  return {
    kind: 'dash',
    timesSeconds: periods.flatMap((period) => optional(period, '@reportTime', TIME) ?? []),
    values: metrics.flatMap((metric) => valuesOf(metric).map((value): [string, number] => [metric.name, value])),
  };
}

function valuesOf(metric: XmlElement): number[] {
  const numbers = (source: XmlElement, name: string): number[] => [optional(source, name, INTEGER) ?? []].flat();
  if (DELAYS.includes(metric.name)) return numbers(metric, '.');
  if (metric.name === 'BufferLevel') return metric.children.flatMap((entry) => numbers(entry, '@level'));
  if (metric.name !== 'AvgThroughput') return [];
  const [activeMs] = numbers(metric, '@activityTime');
  return activeMs ? numbers(metric, '@numBytes').map((bytes) => (8 * bytes) / activeMs) : [];
}

export function anonymousDashQoe(root: XmlElement): string {
  const { name, attributes, content } = passedOn(root);
  const xmlns = NAMESPACES.includes(root.namespace) ? root.namespace : NAMESPACE;
  return writeXml(element(name, { xmlns, 'xmlns:sv': VERSION_NAMESPACE, ...attributes }, content));
}

function passedOn({ name, namespace, attributes, children: inner, text }: XmlElement): XmlNode {
  const kept = [...attributes]
    .filter(([key]) => PASSED.get(name)?.includes(key))
    .map(([key, value]) => [key, URLS.includes(key) ? withoutSecrets(value) : value] as const);
  const known = inner.filter((one) => one.namespace === namespace && PASSED.has(one.name)).map(passedOn);
  const content = DELAYS.includes(name)
    ? text.trim()
    : [...known, name === 'QoeReport' && element('sv:delimiter', {}, 0)];
  return element(name, Object.fromEntries(kept), content);
}

/** A URL's user and query may be those of one viewer. */
function withoutSecrets(url: string): string {
  return url.replace(/[?#][^]*/, '').replace(/^([^/]*\/\/)[^/]*@/, '$1');
}
