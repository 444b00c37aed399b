// Reads an MPD (ISO/IEC 23009-1 5.3) into its representations.
import { children, decodeXml, readXml, type XmlElement, XmlError } from '@bmsc/xml';
import { ManifestError, quote, unsupported } from '../error';
import { resolveUrl } from '../url';
import { readSegments, type Segments } from './segments';
import type { Span } from './timeline';
import { dateMs, durationMs } from './values';

const MAX_REPRESENTATIONS = 1000;
const MAX_SPELT_OUT_ELEMENTS = 1_000_000;
const CHARACTERS_AN_ELEMENT = 256;
const LEVELS = ['Period', 'AdaptationSet', 'Representation'];
const REMOVED = 'urn:mpeg:dash:resolve-to-zero:2013';

/** Of one period. Its times count from the start of the presentation. */
export interface Representation extends Segments {
  id: string;
  periodId: string;
  /** The place of its adaptation set in the period. */
  set: number;
  /** The id of that set, or its place where it has none. */
  setId: number;
  period: Span;
}

export interface Mpd {
  kind: 'mpd';
  text: string;
  /** Of a dynamic MPD alone: the Unix time of the presentation's start. A segment is available from its end on. */
  availabilityStartMs?: number;
  updatePeriodMs?: number;
  /** Where its updates are, when it says so. */
  updateUrl?: string;
  representations: Representation[];
}

export function readMpd(bytes: Uint8Array, url: string): Mpd {
  const { text, root } = parse(bytes);
  const type = root.attributes.get('type')?.trim().toLowerCase() ?? 'static';
  const dynamic = type === 'dynamic';
  if (!dynamic && type !== 'static') throw new ManifestError(`MPD@type must be static or dynamic, not ${quote(type)}`);
  const availabilityStartMs = dynamic ? dateMs(root, 'availabilityStartTime') : undefined;
  if (dynamic && availabilityStartMs === undefined)
    throw new ManifestError('a dynamic MPD needs availabilityStartTime');
  const representations = periodsOf(root, dynamic).flatMap(({ element, span }) =>
    children(element, 'AdaptationSet').flatMap((set, at) => {
      checkLocal(set);
      return children(set, 'Representation').map((own) => ({ levels: [element, set, own], period: span, at }));
    }),
  );
  if (representations.length === 0) throw new ManifestError('the MPD has no Representation');
  if (representations.length > MAX_REPRESENTATIONS) {
    throw unsupported(`an MPD of more than ${MAX_REPRESENTATIONS} representations`);
  }
  checkSpeltOutSize(representations.flatMap(({ levels }) => [root, ...levels]));
  const location = children(root, 'Location').at(0)?.text.trim();
  return {
    kind: 'mpd',
    text,
    availabilityStartMs,
    updatePeriodMs: durationMs(root, 'minimumUpdatePeriod'),
    updateUrl: location ? resolveUrl(location, url) : undefined,
    representations: representations.map(({ levels, period, at }) => ({
      ...readRepresentation(root, levels, period, url, dynamic),
      set: at,
      setId: Number(/^\d{1,9}$/.exec(levels[1].attributes.get('id')?.trim() ?? '')?.[0] ?? at),
    })),
  };
}

function parse(bytes: Uint8Array): { text: string; root: XmlElement } {
  try {
    const text = decodeXml(bytes);
    if (/^\s*#EXTM3U/.test(text)) throw new ManifestError('it is an HLS playlist, not an MPD', true);
    const root = readXml(text);
    if (root.name !== 'MPD') throw new ManifestError(`its root element is ${quote(root.name)}, not MPD`);
    return { text, root };
  } catch (error) {
    throw error instanceof XmlError ? new ManifestError(error.message) : error;
  }
}

/** Each representation reads anew what it inherits, so a short MPD can stand for a vast one. */
function checkSpeltOutSize(levels: XmlElement[]): void {
  const sizes = new Map([...new Set(levels)].map((level) => [level, sizeOf(level)]));
  if (levels.reduce((sum, level) => sum + sizes.get(level)!, 0) > MAX_SPELT_OUT_ELEMENTS) {
    throw unsupported(`an MPD whose representations inherit more than ${MAX_SPELT_OUT_ELEMENTS} elements in all`);
  }
}

/** In elements, of which a long one counts as several. The levels within it are left out. */
function sizeOf({ attributes, children: inner, text }: XmlElement): number {
  const characters = [...attributes].flat().join(' ').length + (inner.length === 0 ? text.length : 0);
  const own = 1 + Math.floor(characters / CHARACTERS_AN_ELEMENT);
  return inner.reduce((sum, child) => sum + (LEVELS.includes(child.name) ? 0 : sizeOf(child)), own);
}

function checkLocal({ name, attributes }: XmlElement): void {
  if ((attributes.get('href') ?? REMOVED) !== REMOVED) throw unsupported(`a remote ${name} (xlink:href)`);
}

/** 5.3.2.1. A period of a dynamic MPD whose start is not known yet is left out. */
function periodsOf(root: XmlElement, dynamic: boolean): { element: XmlElement; span: Span }[] {
  const periods: { element: XmlElement; span: Span }[] = [];
  for (const element of children(root, 'Period')) {
    checkLocal(element);
    if (element.attributes.has('href')) continue;
    const before = periods.at(-1)?.span;
    const startMs = durationMs(element, 'start') ?? before?.endMs ?? 0;
    if (startMs === Infinity && dynamic) continue;
    if (startMs === Infinity) throw new ManifestError('a Period needs a start, or the one before it a duration');
    if (before) before.endMs = Math.min(before.endMs, startMs);
    periods.push({ element, span: { startMs, endMs: startMs + (durationMs(element, 'duration') ?? Infinity) } });
  }
  const last = periods.at(-1)?.span;
  if (last?.endMs === Infinity) last.endMs = durationMs(root, 'mediaPresentationDuration') ?? Infinity;
  return periods;
}

function readRepresentation(
  root: XmlElement,
  levels: XmlElement[],
  period: Span,
  url: string,
  dynamic: boolean,
): Omit<Representation, 'set' | 'setId'> {
  const id = levels[2].attributes.get('id') ?? '';
  try {
    let base = url;
    for (const level of [root, ...levels]) {
      base = resolveUrl(children(level, 'BaseURL').at(0)?.text.trim() ?? '', base);
      const schemes = children(level, 'EssentialProperty').map(({ attributes }) => attributes.get('schemeIdUri'));
      const parameters = schemes.find((scheme) => scheme?.startsWith('urn:mpeg:dash:urlparam'));
      if (parameters) throw unsupported(`the insertion of URL parameters (${parameters.slice(0, 40)})`);
    }
    const segments = readSegments({ levels, base, period, dynamic });
    if (!dynamic && segments.endMs === Infinity)
      throw new ManifestError('a static MPD needs mediaPresentationDuration');
    return { ...segments, id, period, periodId: levels[0].attributes.get('id') ?? String(period.startMs) };
  } catch (error) {
    if (!(error instanceof ManifestError)) throw error;
    throw new ManifestError(`Representation ${quote(id)}: ${error.message}`, error.unsupported);
  }
}
