// What the reports share: opening the document, and attributes that a table describes for both directions.
import {
  decodeXml,
  INTEGER,
  optional,
  quote,
  readXml,
  TEXT,
  XmlError,
  type ValueType,
  type XmlElement,
  type XmlNode,
} from '@bmsc/xml';
import { ProcedureError } from '../error';

const ILLEGAL = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** Gives what the reader of the root element's name makes of it, or throws a `ProcedureError`. */
export function readReport<Report>(
  source: Uint8Array | string,
  readers: Record<string, (root: XmlElement) => Report>,
): Report {
  try {
    const text = typeof source === 'string' ? source : decodeXml(source);
    if (!text.trim()) throw new XmlError('it is empty');
    const illegal = ILLEGAL.exec(text);
    if (illegal) throw new XmlError(`character ${illegal.index + 1} is ${quote(illegal[0])}, which XML does not allow`);
    const root = readXml(text);
    if (Object.hasOwn(readers, root.name)) return readers[root.name](root);
    throw new XmlError(`the root element is ${quote(root.name)}, and must be ${Object.keys(readers).join(' or ')}`);
  } catch (error) {
    if (error instanceof XmlError) throw new ProcedureError(`The report cannot be read: ${error.message}`);
    throw error;
  }
}

/** An element of another namespace is an extension. One of the parent's own that the schema lacks is a mistake. */
export function checkChildren(parent: XmlElement, known: string[]): void {
  const stranger = parent.children.find(
    ({ name, namespace }) => namespace === parent.namespace && !known.includes(name),
  );
  if (stranger) throw new XmlError(`${parent.name} holds ${quote(stranger.name)}, and may hold ${known.join(', ')}`);
}

export const DOUBLE: ValueType<number> = {
  expected: 'a number such as 1.25',
  parse: (text) => (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) && Math.abs(+text) < 1e18 ? +text : undefined),
};

export function oneOf<const Name extends string>(names: readonly Name[]): ValueType<Name> {
  return { expected: `one of ${names.join(', ')}`, parse: (text) => names.find((name) => name === text.toLowerCase()) };
}

function listOf<Item>(item: ValueType<Item>, expected: string): ValueType<Item[]> {
  return {
    expected: `${expected} with spaces between them`,
    parse(text) {
      const items = text.split(/\s+/).map((part) => item.parse(part));
      return items.includes(undefined) ? undefined : (items as Item[]);
    },
  };
}

export const INTEGERS = listOf(INTEGER, 'whole numbers');
export const DOUBLES = listOf(DOUBLE, 'numbers');
export const WORDS = listOf(TEXT, 'words');

type Value = string | number | boolean | string[] | number[];
type Table = Record<string, ValueType<Value>>;
export type ValuesOf<Types> = { [Name in keyof Types]?: Types[Name] extends ValueType<infer Type> ? Type : never };

export function readAttributes<Types extends Table>(source: XmlElement, table: Types): ValuesOf<Types> {
  const entries = Object.entries(table).map(([name, type]) => [name, optional(source, `@${name}`, type)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as ValuesOf<Types>;
}

export function writeAttributes<Types extends Table>(
  values: ValuesOf<Types>,
  table: Types,
  prefix = '',
): XmlNode['attributes'] {
  return Object.fromEntries(
    Object.keys(table).map((name) => {
      const value = values[name] as Value | undefined;
      return [prefix + name, Array.isArray(value) ? value.join(' ') : value];
    }),
  );
}
