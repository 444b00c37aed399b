// Opens an announcement file (multipart, gzip or a lone fragment) into fragments with their versions.
import { constants, gunzipSync } from 'node:zlib';
import { AnnouncementError } from '@bmsc/sdp';
import { charsetOf, decodeText, hasByteOrderMark, quote } from '@bmsc/xml';
import { type FragmentContent, isJson, openingOf, readContent, sniffKind } from '../fragments/content';
import type { EnvelopeItem, Validity } from '../fragments/envelope';
import { CONTENT_TYPES, type Fragment } from '../fragments/fragment';
import { MBS_CONTENT_TYPES } from '../mbs/model';
import { reasonOf } from '../reason';
import { locationKey } from './location';
import { decodeBody, findBoundary, type MimePart, splitMultipart } from './multipart-reader';

/** The version and validity are those of the envelope, where one lists the fragment. */
export interface ReceivedFragment extends Fragment, Partial<Validity> {
  content: FragmentContent;
}

export interface ReadOptions {
  /** Where a lone fragment came from, so that others can refer to it. */
  location?: string;
  /** The largest size of the file, and of what it expands to. The default is 32 MiB. */
  maxBytes?: number;
}

export const MAX_BUNDLE_BYTES = 32 * 2 ** 20;
/** Deflate expands about a thousandfold at most, so this start of a gzip file is cheap to look into. */
const GZIP_OPENING_BYTES = 2048;

/** Looks at the first few kilobytes only. True for a lone fragment too, and for a gzip file of either. */
export function looksLikeBundle(bytes: Uint8Array): boolean {
  let opening = bytes;
  try {
    if (isGzip(bytes))
      opening = gunzipSync(bytes.subarray(0, GZIP_OPENING_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return false;
  }
  if (sniffKind(opening)) return true;
  const text = openingOf(opening);
  return findBoundary(text) !== undefined && /application\/(mbms-|mbs-|sdp)/i.test(text);
}

export function readFragments(
  bytes: Uint8Array,
  { location = '', maxBytes = MAX_BUNDLE_BYTES }: ReadOptions,
): { fragments: ReceivedFragment[]; warnings: string[] } {
  const body = expand(bytes, maxBytes);
  const warnings: string[] = [];
  let fragments: ReceivedFragment[];
  if (findBoundary(openingOf(body)) === undefined) {
    fragments = [readLone(body, location)];
  } else {
    // A bundle that an editor has saved as text has lost the encodings of its parts.
    const charset = hasByteOrderMark(body) ? 'utf-8' : undefined;
    const text = (charset ? transcode(body) : body).toString('latin1');
    const { parts, cutShort } = splitMultipart(text, findBoundary(text) ?? '');
    if (cutShort) warnings.push('No boundary follows the last part: the bundle may be cut short');
    fragments = parts.map((part) => readPart(part, charset));
  }
  fragments = applyEnvelopes(fragments);
  return { fragments, warnings: warnings.concat(fragments.flatMap(faultsOf)) };
}

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function expand(bytes: Uint8Array, maxBytes: number): Buffer {
  if (bytes.length > maxBytes) {
    throw new AnnouncementError(`The announcement is larger than the limit of ${maxBytes} bytes`);
  }
  if (!isGzip(bytes)) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new AnnouncementError(
      code === 'ERR_BUFFER_TOO_LARGE'
        ? `The gzip file expands past the limit of ${maxBytes} bytes`
        : `The gzip file is damaged: ${message}`,
    );
  }
}

function transcode(body: Buffer): Buffer {
  try {
    return Buffer.from(decodeText(body));
  } catch (error) {
    throw new AnnouncementError(`The bundle cannot be read: ${reasonOf(error)}`);
  }
}

function readLone(body: Buffer, location: string): ReceivedFragment {
  // XML or JSON that does not show its kind at once goes to its reader, which says what is wrong with it.
  const kind = sniffKind(body) ?? (openingOf(body).startsWith('<') || isJson(body) ? 'usd' : undefined);
  if (!kind) {
    throw new AnnouncementError(
      `This is ${body.length ? 'not an announcement' : 'empty'}: expected a multipart bundle, a gzip file of one, an XML fragment or an SDP`,
    );
  }
  const fragment = readFragment(location, isJson(body) ? MBS_CONTENT_TYPES.json : CONTENT_TYPES[kind], () => body);
  if (fragment.content.kind !== 'damaged') return fragment;
  throw new AnnouncementError(`The fragment cannot be read: ${fragment.content.reason}`);
}

function readPart(part: MimePart, charset: string | undefined): ReceivedFragment {
  const contentType = part.headers.get('content-type') ?? 'text/plain';
  const location = Buffer.from(part.headers.get('content-location') ?? '', 'latin1').toString();
  return readFragment(location, contentType, () => decodeBody(part), charset ?? charsetOf(contentType));
}

function readFragment(
  location: string,
  contentType: string,
  getBody: () => Buffer,
  charset?: string,
): ReceivedFragment {
  let body: Buffer = Buffer.alloc(0);
  try {
    body = getBody();
    return { location, contentType, body, content: readContent(body, contentType, charset) };
  } catch (error) {
    return { location, contentType, body, content: { kind: 'damaged', reason: reasonOf(error) } };
  }
}

function applyEnvelopes(fragments: ReceivedFragment[]): ReceivedFragment[] {
  const items = fragments.flatMap(({ content }) => (content.kind === 'envelope' ? content.items : []));
  const byLocation = new Map(items.map((item) => [locationKey(item.location), item]));
  return fragments.concat(items.flatMap(embeddedIn)).map((fragment) => {
    const { version, validFromSeconds, validUntilSeconds } = byLocation.get(locationKey(fragment.location)) ?? {};
    return { ...fragment, version, validFromSeconds, validUntilSeconds };
  });
}

function embeddedIn({ location, contentType = 'text/plain', embedded }: EnvelopeItem): ReceivedFragment[] {
  return embedded === undefined ? [] : [readFragment(location, contentType, () => Buffer.from(embedded), 'utf-8')];
}

function faultsOf({ location, content }: ReceivedFragment, position: number): string[] {
  const faults = content.kind === 'damaged' ? [content.reason] : 'faults' in content ? content.faults : [];
  return faults.map((fault) => `In ${location ? quote(location) : `part ${position + 1}`}, ${fault}`);
}
