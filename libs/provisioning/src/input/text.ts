// Turns the bytes of a user's document into text and JSON, whichever way an editor saved them.
import { decodeIn, markedEncoding } from '@bmsc/xml';
import { Problem } from '../problem';

const MAX_JSON_DEPTH = 32;
const MAX_JSON_VALUES = 500_000;

export const charsetOf = (contentType = ''): string | undefined => /;\s*charset="?([\w.:-]+)/i.exec(contentType)?.[1];

/** Reads UTF-8 or UTF-16, with or without a byte-order mark, or the `charset` that a Content-Type named. */
export function decodeText(bytes: Uint8Array, charset?: string): string {
  const encoding = markedEncoding(bytes) ?? charset ?? 'utf-8';
  try {
    return decodeIn(encoding, bytes);
  } catch {
    throw new Problem(400, `The text is not valid in the encoding ${encoding.toUpperCase()}. Save it as UTF-8.`);
  }
}

/** Before parsing, because a few megabytes of brackets would take hundreds as objects. */
function checkJsonBounds(text: string): void {
  let [depth, values, inString] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === '\\' ? 1 : 0;
    else if (character === ']' || character === '}') depth--;
    else if (character === '[' || character === '{' || character === ',') {
      if (character !== ',' && ++depth > MAX_JSON_DEPTH) {
        throw new Problem(400, `The JSON nests deeper than ${MAX_JSON_DEPTH} levels.`);
      }
      if (++values > MAX_JSON_VALUES) throw new Problem(413, `The JSON holds more than ${MAX_JSON_VALUES} values.`);
    }
  }
}

/** Gives undefined for a document with nothing in it. */
export function parseJson(bytes: Uint8Array, contentType = ''): unknown {
  const text = decodeText(bytes, charsetOf(contentType));
  if (text.trim() === '') return undefined;
  checkJsonBounds(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/at position (\d+).*/, (_, position: string) => {
      const lines = text.slice(0, Number(position)).split('\n');
      return `at line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
    });
    throw new Problem(400, `The text is not valid JSON: ${cause.replace(/\s+/g, ' ')}.`);
  }
}
