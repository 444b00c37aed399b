// A representation's segments, by whichever way the MPD addresses them (ISO/IEC 23009-1 5.3.9).
import { children, type XmlElement } from '@bmsc/xml';
import { ManifestError, unsupported } from '../error';
import { plainUrl, resolveUrl } from '../url';
import { fillTemplate, patternOf } from './template';
import { Timeline, type Span } from './timeline';

export interface DashSegment extends Span {
  url: string;
}

export interface Segments {
  initUrl?: string;
  /** All of the representation is one file, which is its only segment. */
  singleFile: boolean;
  /** The end of the last segment that the MPD tells of; Infinity when it tells of no last one. */
  endMs: number;
  longestMs: number;
  /** What the URLs of its media segments start with. */
  prefix: string;
  /** Those that end after `afterMs`, in order. */
  segments(afterMs?: number): Iterable<DashSegment>;
  /** Whether that is the URL of one of its media segments, be it one that is yet to be listed. */
  has(url: string): boolean;
}

export interface Place {
  /** The Period, the AdaptationSet and the Representation. */
  levels: XmlElement[];
  base: string;
  period: Span;
  dynamic: boolean;
}

const WAYS = ['SegmentTemplate', 'SegmentList', 'SegmentBase'];

/** The innermost level chooses the way, and inherits attributes and children from the same element further out. */
function inherited(levels: XmlElement[]): XmlElement | undefined {
  const all = levels.flatMap((level) => level.children.filter(({ name }) => WAYS.includes(name)));
  const chain = levels.flatMap((level) => level.children.findLast(({ name }) => name === all.at(-1)?.name) ?? []);
  if (chain.some(({ attributes }) => attributes.has('href'))) throw unsupported('a remote SegmentList (xlink:href)');
  return chain.reduce<XmlElement | undefined>((outer, inner) => {
    if (!outer) return inner;
    const own = new Set(inner.children.map(({ name }) => name));
    const merged = [...outer.children.filter(({ name }) => !own.has(name)), ...inner.children];
    return { ...inner, attributes: new Map([...outer.attributes, ...inner.attributes]), children: merged };
  }, undefined);
}

export function readSegments(place: Place): Segments {
  const info = inherited(place.levels);
  const source = info && children(info, 'Initialization').at(0)?.attributes.get('sourceURL');
  const initUrl = source ? resolveUrl(source, place.base) : undefined;
  if (info?.name === 'SegmentTemplate') return { initUrl, ...byTemplate(info, place) };
  if (info?.name === 'SegmentList') return { initUrl, ...byList(info, place) };
  if (!place.levels.some((level) => children(level, 'BaseURL').length > 0) && !info) {
    throw new ManifestError('it has no SegmentTemplate, SegmentList or BaseURL');
  }
  return { initUrl, ...asOneFile(place.base, place) };
}

function byTemplate(info: XmlElement, { levels, base, period }: Place): Segments {
  const { attributes } = levels[levels.length - 1];
  const values = { RepresentationID: attributes.get('id'), Bandwidth: attributes.get('bandwidth') };
  const media = info.attributes.get('media');
  const init = info.attributes.get('initialization');
  if (!media) throw new ManifestError('SegmentTemplate@media is missing');
  if (info.attributes.has('index')) throw unsupported('a separate index segment (SegmentTemplate@index)');
  const timeline = new Timeline(info, period);
  return {
    ...(init && { initUrl: resolveUrl(fillTemplate(init, values), base) }),
    ...patternOf(media, values, base),
    singleFile: false,
    endMs: timeline.endMs,
    longestMs: timeline.longestMs,
    *segments(afterMs = -Infinity) {
      for (const { number, time, startMs, endMs } of timeline.slots(afterMs)) {
        yield { url: resolveUrl(fillTemplate(media, { ...values, Number: number, Time: time }), base), startMs, endMs };
      }
    },
  };
}

function byList(info: XmlElement, place: Place): Segments {
  const entries = children(info, 'SegmentURL');
  const urls = entries.map(({ attributes }) => resolveUrl(attributes.get('media') ?? '', place.base));
  const ranged = entries.some(({ attributes }) => attributes.has('mediaRange'));
  const timed = info.attributes.has('duration') || children(info, 'SegmentTimeline').length > 0;
  if (new Set(urls).size === 1 && (ranged || !timed)) return asOneFile(urls[0], place);
  if (ranged) throw unsupported('a SegmentList with byte ranges of several files');
  const timeline = new Timeline(info, place.period, urls.length);
  const plain = new Set(urls.map(plainUrl));
  return {
    singleFile: false,
    endMs: timeline.endMs,
    longestMs: timeline.longestMs,
    // Digits are left off, so that it stays the same as the list moves on.
    prefix: urls.reduce(sharedStart, urls.at(0) ?? place.base).replace(/(?<=\/[^/]*)\d+(\.\w+)?$/, ''),
    has: (url) => plain.has(plainUrl(url)),
    *segments(afterMs = -Infinity) {
      for (const { index, startMs, endMs } of timeline.slots(afterMs)) yield { url: urls[index], startMs, endMs };
    },
  };
}

function sharedStart(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.slice(0, length);
}

function asOneFile(url: string, { period, dynamic }: Place): Segments {
  if (dynamic) throw unsupported('a single file (SegmentBase, or byte ranges) in a dynamic MPD');
  const { startMs } = period;
  const endMs = period.endMs === Infinity ? startMs + 1 : period.endMs;
  return {
    singleFile: true,
    endMs,
    longestMs: endMs - startMs,
    prefix: url,
    has: (other) => plainUrl(other) === plainUrl(url),
    segments: (afterMs = -Infinity) => (endMs > afterMs ? [{ url, startMs, endMs }] : []),
  };
}
