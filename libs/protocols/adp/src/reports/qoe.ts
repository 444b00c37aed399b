// The QoE metrics of a statistical report (TS 26.346 8.4, 9.5.3), by their names in the schema.
import { BOOLEAN, children, element, INTEGER, TEXT, type ValueType, type XmlElement, type XmlNode } from '@bmsc/xml';
import {
  checkChildren,
  DOUBLE,
  DOUBLES,
  INTEGERS,
  readAttributes,
  WORDS,
  writeAttributes,
  type ValuesOf,
} from './document';

// Naming ValueType here lets the type declarations import it by a path that the build resolves.
type Metrics = Record<
  string,
  ValueType<number> | ValueType<number[]> | ValueType<string> | ValueType<string[]> | ValueType<boolean>
>;

const SESSION_METRICS = {
  sessionStartTime: INTEGER,
  sessionStopTime: INTEGER,
  totalRebufferingDuration: DOUBLES,
  numberOfRebufferingEvents: INTEGERS,
  initialBufferingDuration: DOUBLE,
  contentAccessTime: DOUBLE,
  networkResourceCellId: WORDS,
  numberOfLostObjects: INTEGERS,
  numberOfReceivedObjects: INTEGERS,
  symbolCountUnderrun: WORDS,
} satisfies Metrics;

const MEDIA_METRICS = {
  sessionId: TEXT,
  totalCorruptionDuration: INTEGERS,
  numberOfCorruptionEvents: INTEGERS,
  t: BOOLEAN,
  totalNumberofSuccessivePacketLoss: INTEGERS,
  numberOfSuccessiveLossEvents: INTEGERS,
  numberOfReceivedPackets: INTEGERS,
  framerateDeviation: DOUBLES,
  totalJitterDuration: DOUBLES,
  numberOfJitterEvents: INTEGERS,
  framerate: DOUBLES,
  codecInfo: WORDS,
  codecProfileLevel: WORDS,
  codecImageSize: WORDS,
  averageCodecBitrate: DOUBLES,
} satisfies Metrics;
const MEDIA = 'medialevel_qoeMetrics';

export type MediaMetrics = ValuesOf<typeof MEDIA_METRICS>;
/** A list has one value for each measurement period. The session's start and stop are NTP seconds. */
export type QoeMetrics = ValuesOf<typeof SESSION_METRICS> & { media: MediaMetrics[] };

export function qoeElement(qoe: QoeMetrics): XmlNode {
  const media = qoe.media.map((metrics) => element(MEDIA, writeAttributes(metrics, MEDIA_METRICS)));
  return element('qoeMetrics', writeAttributes(qoe, SESSION_METRICS), media);
}

export function readQoe(source: XmlElement): QoeMetrics {
  checkChildren(source, [MEDIA]);
  const media = children(source, MEDIA).map((metrics) => readAttributes(metrics, MEDIA_METRICS));
  return { ...readAttributes(source, SESSION_METRICS), media };
}
