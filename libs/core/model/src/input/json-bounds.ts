// Refuses JSON text that would be costly to parse, in one pass that builds no object.
import { Problem, quote } from '../problem';

const MAX_DEPTH = 32;
/** A list of 10,000 files has about 200,000 when every property is set. */
const MAX_VALUES = 250_000;
const MAX_NAMES = 1000;
/** The engine makes a class for each. A list of 10,000 files with eight shuffled properties has about 33,000. */
const MAX_SEQUENCES = 50_000;
/** The engine hashes a very long name by its length alone. */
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

/** Counts the property names, and the sequences of them with which objects begin. */
class Names {
  private readonly names = new Map<string, number>();
  private readonly sequences = new Map<number, number>();

  /** Gives the number of the sequence in which `name` follows the sequence `before`. The empty one is 0. */
  add(before: number, name: string): number {
    const key = before * MAX_NAMES + (this.names.get(name) ?? this.addName(name));
    return this.sequences.get(key) ?? this.addSequence(key);
  }

  private addName(name: string): number {
    if (name.length > MAX_NAME_LENGTH) {
      throw new Problem(400, `The property name ${quote(name)} has more than ${MAX_NAME_LENGTH} characters.`);
    }
    if (this.names.size === MAX_NAMES) {
      throw new Problem(
        400,
        `The JSON has more than ${MAX_NAMES} different property names; the last is ${quote(name)}.`,
      );
    }
    return this.names.set(name, this.names.size).size - 1;
  }

  private addSequence(key: number): number {
    if (this.sequences.size === MAX_SEQUENCES) {
      throw new Problem(
        400,
        `The JSON has more than ${MAX_SEQUENCES} different sequences of property names; give like objects their properties in one order.`,
      );
    }
    return this.sequences.set(key, this.sequences.size + 1).size;
  }
}

export function checkJsonBounds(text: string): void {
  const names = new Names();
  /** The sequence of names so far: of the innermost object, and of those around it. */
  let sequence = 0;
  const outer: number[] = [];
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
      sequence = names.add(sequence, text.slice(start, end));
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      sequence = outer.pop() ?? 0;
    } else if (code === COMMA || code === OPEN_LIST || code === OPEN_OBJECT) {
      if (++values > MAX_VALUES) throw new Problem(413, `The JSON holds more than ${MAX_VALUES} values.`);
      if (code === COMMA) continue;
      if (outer.push(sequence) > MAX_DEPTH) throw new Problem(400, `The JSON nests deeper than ${MAX_DEPTH} levels.`);
      sequence = 0;
    }
  }
}
