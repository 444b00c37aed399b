// Tells what kind of fragment some bytes are, and reads them.
import { AnnouncementError, readSdp, type SessionDescription } from '@bmsc/sdp';
import { decodeText, decodeXml, essenceOf, previewText, quote, readXml, type XmlElement } from '@bmsc/xml';
import { readJsonUsd } from '../mbs/json-reader';
import { MBS_CONTENT_TYPES } from '../mbs/model';
import { type EnvelopeItem, readEnvelope } from './envelope';
import { type Filter, readFilters } from './filter';
import { CONTENT_TYPES, type FragmentKind } from './fragment';
import { type Procedures, readProcedures } from './procedures';
import { readSchedules, type ReceivedSchedule } from './schedule';
import type { UserService } from './usd';
import { readUsd } from './usd-reader';

export type FragmentContent =
  | { kind: 'usd'; services: UserService[]; faults: string[] }
  | { kind: 'envelope'; items: EnvelopeItem[]; faults: string[] }
  | { kind: 'sdp'; sdp: SessionDescription; text: string }
  | { kind: 'schedule'; schedules: ReceivedSchedule[] }
  | { kind: 'procedures'; procedures: Procedures }
  | { kind: 'filter'; filters: Filter[] }
  /** A manifest, an initialisation segment or the like: its body is all there is. */
  | { kind: 'other' }
  | { kind: 'damaged'; reason: string };

const MAX_BYTES = { xml: 8 * 2 ** 20, sdp: 256 * 2 ** 10 };
const ROOTS = new Map<string, FragmentKind>([
  ['metadataEnvelope', 'envelope'],
  ['bundleDescription', 'usd'],
  ['scheduleDescription', 'schedule'],
  ['associatedProcedureDescription', 'procedures'],
  ['filterDescription', 'filter'],
]);
const KNOWN_TYPES = [...Object.entries(CONTENT_TYPES), ...Object.entries(MBS_CONTENT_TYPES)];
const OPENING_BYTES = 8192;
const ROOT_NAME = /<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([a-z][\w.-]*)/i;

/** The start of a document, good enough to find ASCII in whatever the encoding. */
export const openingOf = (bytes: Uint8Array): string => previewText(bytes, OPENING_BYTES).trimStart();

export const isJson = (bytes: Uint8Array): boolean => /^[[{]/.test(openingOf(bytes));

export function sniffKind(bytes: Uint8Array): FragmentKind | undefined {
  const opening = openingOf(bytes);
  if (/^(v=0\s|o=(\S+ ){3}IN )/i.test(opening)) return 'sdp';
  if (isJson(bytes)) return /"(serviceId|distributionSessionDescription)"\s*:/.test(opening) ? 'usd' : undefined;
  if (!opening.startsWith('<')) return undefined;
  return ROOTS.get(ROOT_NAME.exec(opening.replace(/<!--[^]*?(-->|$)/g, ''))?.[1] ?? '');
}

/** The content decides, as senders label their parts loosely; the type tells a damaged fragment from a foreign one. */
export function readContent(body: Uint8Array, contentType: string, charset?: string): FragmentContent {
  const mediaType = essenceOf(contentType);
  const kind = sniffKind(body) ?? KNOWN_TYPES.find(([, type]) => type === mediaType)?.[0];
  if (kind === undefined) return { kind: 'other' };
  const limit = MAX_BYTES[kind === 'sdp' ? 'sdp' : 'xml'];
  if (body.length > limit) throw new AnnouncementError(`the fragment has ${body.length} bytes; the limit is ${limit}`);
  if (kind === 'sdp') {
    const text = decodeText(body, charset ?? /^a=charset:\s*(\S+)/im.exec(openingOf(body))?.[1]);
    return { kind, sdp: readSdp(text), text: text.replace(/\r{0,2}\n|\r/g, '\r\n') };
  }
  if (isJson(body)) return { kind: 'usd', ...readJsonUsd(decodeText(body, charset)) };
  return readDocument(readXml(decodeXml(body, charset)));
}

function readDocument(root: XmlElement): FragmentContent {
  const kind = ROOTS.get(root.name);
  switch (kind) {
    case 'envelope':
      return { kind, ...readEnvelope(root) };
    case 'usd':
      return { kind, ...readUsd(root) };
    case 'schedule':
      return { kind, schedules: readSchedules(root) };
    case 'procedures':
      return { kind, procedures: readProcedures(root) };
    case 'filter':
      return { kind, filters: readFilters(root) };
    default:
      throw new AnnouncementError(`the root element ${quote(root.name)} is none of ${[...ROOTS.keys()].join(', ')}`);
  }
}
