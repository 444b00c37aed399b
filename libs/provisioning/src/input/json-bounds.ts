// Refuses JSON text that would be costly to parse, in one pass that builds no object.
import { Problem, quote } from '../problem';

const MAX_DEPTH = 32;
/** A list of 10,000 files has about 200,000 when every property is set. */
const MAX_VALUES = 300_000;
/** The engine makes a new class of objects for each new name, at some microseconds and 200 bytes. */
const MAX_NAMES = 1000;
/** It also hashes a very long name by its length alone. */
const MAX_NAME_LENGTH = 256;

const [QUOTE, BACKSLASH, COLON, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Array.from(
  '"\\:,[]{}',
  (character) => character.charCodeAt(0),
);

/** The place of the quotation mark that ends the string which begins at `start`. */
function endOfString(text: string, start: number): number {
  let at = text.indexOf('"', start);
  if (at < 0) return text.length;
  if (text.charCodeAt(at - 1) !== BACKSLASH) return at;
  for (at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) break;
    if (code === BACKSLASH) at++;
  }
  return at;
}

function countName(names: Set<string>, name: string): void {
  if (name.length > MAX_NAME_LENGTH) {
    throw new Problem(400, `The property name ${quote(name)} has more than ${MAX_NAME_LENGTH} characters.`);
  }
  if (names.add(name).size > MAX_NAMES) {
    throw new Problem(400, `The JSON has more than ${MAX_NAMES} different property names; the last is ${quote(name)}.`);
  }
}

export function checkJsonBounds(text: string): void {
  const names = new Set<string>();
  let depth = 0;
  let values = 0;
  /** The value that a name was last counted for. Text that is not JSON could have any number of colons. */
  let named = 0;
  let start = 0;
  let end = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      start = at + 1;
      at = end = endOfString(text, start);
    } else if (code === COLON && named < values) {
      named = values;
      countName(names, text.slice(start, end));
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--;
    else if (code === COMMA || code === OPEN_LIST || code === OPEN_OBJECT) {
      if (code !== COMMA && ++depth > MAX_DEPTH)
        throw new Problem(400, `The JSON nests deeper than ${MAX_DEPTH} levels.`);
      if (++values > MAX_VALUES) throw new Problem(413, `The JSON holds more than ${MAX_VALUES} values.`);
    }
  }
}
