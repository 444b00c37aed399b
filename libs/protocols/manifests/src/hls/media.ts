// Reads a media playlist (RFC 8216 4.3.2, 4.3.3). Each segment carries all that holds for it, so any run can be written.
import { ManifestError } from '../error';
import { resolveUrl } from '../url';
import { attributeOf, fault, wholeNumber, withAttribute, type Line } from './lines';

export interface ByteRange {
  offset: number;
  length: number;
}

export interface HlsObject {
  /** As the playlist spells it. */
  uri: string;
  url: string;
  range?: ByteRange;
}

export interface HlsSegment extends HlsObject {
  sequence: number;
  /** From the start of the playlist. */
  startMs: number;
  durationMs: number;
  discontinuity: boolean;
  discontinuitySequence: number;
  gap: boolean;
  dateMs?: number;
  map?: HlsObject;
  /** The EXT-X-KEY lines in force, with absolute URIs. */
  keys: string[];
  /** Its EXTINF, after the tags that we only pass on. */
  tags: string[];
}

export interface MediaPlaylist {
  kind: 'media';
  version: number;
  targetDurationMs: number;
  mediaSequence: number;
  ended: boolean;
  /** The tags for the whole playlist that we only pass on. */
  tags: string[];
  segments: HlsSegment[];
}

const OF_PLAYLIST = /^EXT-X-(INDEPENDENT-SEGMENTS|I-FRAMES-ONLY|START|ALLOW-CACHE)$/;
/** Whole segments are broadcast, so the low-latency tags go. So does a type, since the window on air slides. */
const LEFT_OUT = /^EXT-X-(PART|PART-INF|PRELOAD-HINT|SERVER-CONTROL|RENDITION-REPORT|PLAYLIST-TYPE)$/;

function readRange(line: Line, text: string, following: number | undefined): ByteRange {
  const [, length, offset = following] = /^([1-9]\d{0,14})(?:@(\d{1,15}))?$/.exec(text) ?? [];
  if (!length) throw fault(line, 'needs a byte range such as 1000@0');
  if (offset === undefined) throw fault(line, 'needs an offset, as it follows no range of the same file');
  return { offset: Number(offset), length: Number(length) };
}

function readMap(line: Line, base: string): HlsObject {
  const uri = attributeOf(line.text, 'URI');
  const range = attributeOf(line.text, 'BYTERANGE');
  if (!uri) throw fault(line, 'needs a URI');
  return { uri, url: resolveUrl(uri, base), range: range === undefined ? undefined : readRange(line, range, 0) };
}

/** A key holds until the next of its format. */
function nextKeys(keys: string[], { text }: Line, base: string): string[] {
  if (attributeOf(text, 'METHOD') === 'NONE') return [];
  const uri = attributeOf(text, 'URI') ?? '';
  const key = URL.canParse(uri) ? text : withAttribute(text, 'URI', `"${resolveUrl(uri, base)}"`);
  return [...keys.filter((other) => attributeOf(other, 'KEYFORMAT') !== attributeOf(text, 'KEYFORMAT')), key].slice(-8);
}

/** `whole` says that the text ends in a line break. */
export function readMedia(lines: Line[], base: string, whole: boolean): MediaPlaylist {
  const header = (name: string): Line | undefined => lines.find(({ tag }) => tag === `EXT-X-${name}`);
  const count = (name: string): number | undefined => {
    const line = header(name);
    return line && wholeNumber(line);
  };
  const target = count('TARGETDURATION');
  if (target === undefined)
    throw new ManifestError('the playlist has neither EXT-X-TARGETDURATION nor EXT-X-STREAM-INF');
  const mediaSequence = count('MEDIA-SEQUENCE') ?? 0;
  const segments = readSegments(lines, base, mediaSequence, count('DISCONTINUITY-SEQUENCE') ?? 0);
  const [before, last] = segments.slice(-2).map(({ url }) => /\.\w+$/.exec(new URL(url).pathname)?.[0] ?? '');
  const end = lines[lines.length - 1];
  if (!whole && !end.tag && last !== undefined && before !== last && before.startsWith(last))
    throw fault(end, 'is cut off');
  return {
    kind: 'media',
    version: count('VERSION') ?? 1,
    // ffmpeg rounds the target of short segments down to 0.
    targetDurationMs: Math.max(1, target) * 1000,
    mediaSequence,
    ended: header('ENDLIST') !== undefined || header('PLAYLIST-TYPE')?.value.toUpperCase() === 'VOD',
    tags: lines.filter(({ tag = '' }) => OF_PLAYLIST.test(tag)).map(({ text }) => text),
    segments,
  };
}

function readSegments(lines: Line[], base: string, sequence: number, discontinuitySequence: number): HlsSegment[] {
  const segments: HlsSegment[] = [];
  let lasting: Pick<HlsSegment, 'map' | 'keys' | 'dateMs'> = { keys: [] };
  let own: Line[] = [];
  for (const line of lines) {
    if (line.tag === 'EXT-X-MAP') lasting.map = readMap(line, base);
    else if (line.tag === 'EXT-X-KEY') lasting.keys = nextKeys(lasting.keys, line, base);
    else if (line.tag === 'EXT-X-PROGRAM-DATE-TIME') lasting.dateMs = Date.parse(line.value) || undefined;
    else if (line.tag) own.push(line);
    else {
      const before = segments.at(-1);
      const segment = readSegment(line, own, base, before);
      if (segment.discontinuity) discontinuitySequence++;
      const startMs = before ? before.startMs + before.durationMs : 0;
      segments.push({ ...segment, ...lasting, startMs, sequence: sequence++, discontinuitySequence });
      lasting = { ...lasting, dateMs: dateAfter(lasting.dateMs, segment.durationMs) };
      own = [];
    }
  }
  const open = own.find(({ tag }) => tag === 'EXTINF');
  if (open) throw fault(open, 'is followed by no URI');
  return segments;
}

/** A time that no `Date` can hold is dropped, like one that cannot be read. */
function dateAfter(dateMs: number | undefined, durationMs: number): number | undefined {
  return dateMs && !Number.isNaN(new Date(dateMs + durationMs).getTime()) ? dateMs + durationMs : undefined;
}

const READ =
  /^(EXTINF|EXT-X-(VERSION|TARGETDURATION|(MEDIA|DISCONTINUITY)-SEQUENCE|ENDLIST|BYTERANGE|DISCONTINUITY|GAP))$/;

function readSegment(
  uri: Line,
  own: Line[],
  base: string,
  before: HlsSegment | undefined,
): HlsObject & Pick<HlsSegment, 'durationMs' | 'discontinuity' | 'gap' | 'tags'> {
  const find = (name: string): Line | undefined => own.find(({ tag }) => tag === name);
  const info = find('EXTINF');
  if (!info) throw fault(uri, 'follows no EXTINF');
  const seconds = /^(\d{1,9}(?:\.\d*)?)\s*(,|$)/.exec(info.value)?.[1];
  if (!seconds) throw fault(info, 'needs a duration in seconds, such as 2.002');
  const url = resolveUrl(uri.text, base);
  const range = find('EXT-X-BYTERANGE');
  const following = before?.url === url && before.range ? before.range.offset + before.range.length : undefined;
  const passed = own.filter(({ tag = '' }) => ![READ, OF_PLAYLIST, LEFT_OUT].some((known) => known.test(tag)));
  return {
    uri: uri.text,
    url,
    range: range && readRange(range, range.value, following),
    durationMs: Number(seconds) * 1000,
    discontinuity: find('EXT-X-DISCONTINUITY') !== undefined,
    gap: find('EXT-X-GAP') !== undefined,
    tags: [...passed, info].map(({ text }) => text),
  };
}
