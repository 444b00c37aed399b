// Reads XML into a tree of local names, refusing what could make a small document costly.
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { decodeXml, wellFormed } from './decode';
import { XmlError } from './error';

/** Names have no prefix: documents in the field differ in their prefixes and misspell their namespaces. */
export interface XmlElement {
  name: string;
  /** Empty when there is none, or its prefix is not declared. */
  namespace: string;
  attributes: Map<string, string>;
  children: XmlElement[];
  /** The element's own text, untrimmed. */
  text: string;
}

type ParsedNode = Record<string, unknown>;

const MAX_DEPTH = 32;
const MAX_TAGS = 500_000;
const ATTRIBUTES = ':@';
const TEXT = '#text';
const CDATA = '#cdata';
const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const COMMENT_CDATA_OR_DTD = /<!(?:--[^]*?(?:-->|$)|\[CDATA\[[^]*?(?:\]\]>|$)|([a-z]))/gi;

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  cdataPropName: CDATA,
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  ignoreDeclaration: true,
  ignorePiTags: true,
  jPath: false,
  updateTag: (name, path) => {
    if (typeof path === 'string' || path.getDepth() <= MAX_DEPTH + 1) return name;
    throw new XmlError(`the XML is nested more than ${MAX_DEPTH} elements deep`);
  },
});

/** Gives the root element, or throws an `XmlError`. The caller bounds the size of the input. */
export function readXml(source: Uint8Array | string): XmlElement {
  const text = (typeof source === 'string' ? source : decodeXml(source)).replace(/\r\n?/g, '\n').trimStart();
  for (const [, declaration] of text.matchAll(COMMENT_CDATA_OR_DTD)) {
    if (declaration) throw new XmlError('the XML has a DOCTYPE or declares entities, which is not allowed');
  }
  if (text.split('<', MAX_TAGS + 2).length > MAX_TAGS + 1) throw new XmlError(`the XML has more than ${MAX_TAGS} tags`);
  const roots = toElement('', parse(text)).children;
  if (roots.length !== 1) throw new XmlError(`the XML has ${roots.length} root elements, and must have one`);
  return roots[0];
}

/** The parser runs first, as it stops at the depth limit; the validator finds the faults that it lets pass. */
function parse(text: string): ParsedNode[] {
  let nodes: ParsedNode[];
  try {
    nodes = parser.parse(text) as ParsedNode[];
  } catch (error) {
    if (error instanceof XmlError) throw error;
    validate(text);
    throw new XmlError(`the XML is not well formed: ${(error as Error).message.slice(0, 200)}`);
  }
  validate(text);
  return nodes;
}

function validate(text: string): void {
  const result = XMLValidator.validate(text);
  if (result === true) return;
  const { line, msg } = result.err;
  throw new XmlError(
    `the XML is not well formed at line ${line}: ${msg.replace(/\s+/g, ' ').replace(/\.$/, '').slice(0, 200)}`,
  );
}

function toElement(
  name: string,
  content: ParsedNode[],
  attributes: Record<string, string> = {},
  outer: Record<string, string>[] = [],
): XmlElement {
  const scopes = [attributes, ...outer];
  const declaration = name.includes(':') ? `@xmlns:${name.slice(0, name.indexOf(':'))}` : '@xmlns';
  const namespace = scopes.find((scope) => declaration in scope)?.[declaration] ?? '';
  const element: XmlElement = {
    name: localName(name),
    namespace: resolveReferences(namespace),
    attributes: new Map(),
    children: [],
    text: '',
  };
  for (const [key, value] of Object.entries(attributes)) {
    if (/^@xmlns(:|$)/.test(key)) continue;
    element.attributes.set(localName(key.slice(1)), resolveReferences(value.replace(/[\t\n]/g, ' ')));
  }
  for (const node of content) {
    const key = Object.keys(node).find((candidate) => candidate !== ATTRIBUTES) ?? TEXT;
    if (key === TEXT) element.text += resolveReferences(node[key] as string);
    else if (key === CDATA) element.text += (node[key] as Record<string, string>[])[0]?.[TEXT] ?? '';
    else
      element.children.push(
        toElement(key, node[key] as ParsedNode[], node[ATTRIBUTES] as Record<string, string>, scopes),
      );
  }
  return element;
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function resolveReferences(text: string): string {
  const resolved = text.replace(/&(#x[\da-fA-F]+|#\d+|\w+);/g, (reference, name: string) => {
    const code = name.startsWith('#') ? Number(`0${name.slice(1)}`) : 0;
    const character = code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : PREDEFINED.get(name);
    if (character === undefined) throw new XmlError(`the XML uses the undefined entity ${reference.slice(0, 40)}`);
    return character;
  });
  return resolved === text ? text : wellFormed(resolved);
}
