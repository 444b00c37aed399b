// Splits a multipart document into its parts (RFC 2046 5.1), as leniently as receivers in the field do.
import { AnnouncementError } from '@bmsc/sdp';
import { parseMediaType, quote } from '@bmsc/xml';

export interface MimePart {
  /** Names are in lower case. */
  headers: Map<string, string>;
  /** One character a byte, still in its transfer encoding. */
  content: string;
}

const MAX_PARTS = 100_000;
const MAX_HEADER_CHARACTERS = 16_384;
const LINE_END = /\r\n|\r|\n/;
/** Some BM-SCs send no MIME headers: then the first delimiter shows the boundary. */
const BARE_OPENING = /^--(\S[^\r\n]{0,200})[\r\n]+content-[a-z-]+ ?:/im;

/** `text` has one character a byte. Gives `undefined` for a document that is not multipart. */
export function findBoundary(text: string): string | undefined {
  const opening = text.slice(0, MAX_HEADER_CHARACTERS).trimStart();
  if (!/^(--|[\w-]+ ?:)/.test(opening)) return undefined;
  const mediaType = parseMediaType(splitHeaders(opening).headers.get('content-type'));
  const declared = mediaType?.type === 'multipart' ? mediaType.params.get('boundary') : undefined;
  return declared || BARE_OPENING.exec(opening)?.[1].trimEnd();
}

/** Some BM-SCs end with an ordinary delimiter. With none at all after the last part, the document is `cutShort`. */
export function splitMultipart(text: string, boundary: string): { parts: MimePart[]; cutShort: boolean } {
  const literal = boundary.replace(/[^\w]/g, '\\$&');
  const delimiter = new RegExp(`(?:^|\\r\\n|\\r|\\n)--${literal}(--)?[ \\t]*(?=[\\r\\n]|$)`, 'g');
  const parts: MimePart[] = [];
  const add = (raw: string): boolean => {
    if (!/\S/.test(raw)) return false;
    if (parts.length === MAX_PARTS) throw new AnnouncementError(`The bundle has more than ${MAX_PARTS} parts`);
    parts.push(splitHeaders(raw.replace(LINE_END, '')));
    return true;
  };
  let start: number | undefined;
  for (const match of text.matchAll(delimiter)) {
    if (start !== undefined) add(text.slice(start, match.index));
    start = match.index + match[0].length;
    if (match[1]) return { parts, cutShort: false };
  }
  if (start === undefined) throw new AnnouncementError(`No line of the bundle holds its boundary ${quote(boundary)}`);
  return { cutShort: add(text.slice(start)), parts };
}

/** The headers end at a blank line, or at the first line that is not a header. */
function splitHeaders(text: string): MimePart {
  const headers = new Map<string, string>();
  const head = text.slice(0, MAX_HEADER_CHARACTERS);
  const header = /([\w-]+) ?:([^\r\n]*(?:(?:\r\n|\r|\n)[ \t]+[^\s<][^\r\n]*)*)(?:\r\n|\r|\n|$)/y;
  let end = 0;
  for (let match = header.exec(head); match; match = header.exec(head)) {
    headers.set(match[1].toLowerCase(), match[2].replace(/[\r\n]/g, '').trim());
    end = header.lastIndex;
  }
  return { headers, content: text.slice(end).replace(/^[ \t]*(\r\n|\r|\n)/, '') };
}

export function decodeBody({ headers, content }: MimePart): Buffer {
  const encoding = headers.get('content-transfer-encoding')?.toLowerCase() ?? 'binary';
  if (encoding === 'base64') return Buffer.from(content, 'base64');
  if (encoding === 'quoted-printable') {
    const decoded = content.replace(/=(?:([\da-f]{2})|[ \t]*(?:\r\n|\r|\n|$))/gi, (_, hex?: string) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : '',
    );
    return Buffer.from(decoded, 'latin1');
  }
  if (['7bit', '8bit', 'binary'].includes(encoding)) return Buffer.from(content, 'latin1');
  throw new AnnouncementError(
    `the transfer encoding ${quote(encoding)} is none of 7bit, 8bit, binary, base64 and quoted-printable`,
  );
}
