// Turns the bytes of a user's document into text and JSON.
import { charsetOf, decodeText as decode } from '@bmsc/xml';
import { Problem } from '../problem';
import { checkJsonBounds } from './json-bounds';

const LINE_FEED = 0x0a;

/** Reads UTF-8, or what a byte-order mark or else `charset` names. Anything else is refused with 400. */
export function decodeText(bytes: Uint8Array, charset?: string): string {
  try {
    return decode(bytes, charset);
  } catch (error) {
    throw new Problem(400, `The document cannot be read: ${(error as Error).message}.`);
  }
}

function lineAndColumn(text: string, position: number): string {
  let line = 1;
  let lineStart = 0;
  for (let at = 0; at < position; at++) {
    if (text.charCodeAt(at) !== LINE_FEED) continue;
    line++;
    lineStart = at + 1;
  }
  return `at line ${line}, column ${position - lineStart + 1}`;
}

/** Gives undefined for a document with nothing in it. */
export function parseJson(bytes: Uint8Array, contentType = ''): unknown {
  const text = decodeText(bytes, charsetOf(contentType));
  if (text.trim() === '') return undefined;
  checkJsonBounds(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/at position (\d+).*/, (_, position: string) =>
      lineAndColumn(text, Number(position)),
    );
    throw new Problem(400, `The text is not valid JSON: ${cause.replace(/[\s\p{Cc}]+/gu, ' ')}.`);
  }
}
