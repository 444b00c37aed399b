// Reads the bodies of PROPFIND and PROPPATCH (RFC 4918 14.20 and 14.19).
import { Problem, quote } from '@bmsc/model';
import { charsetOf, decodeXml, readXml, XmlError, type XmlElement } from '@bmsc/xml';

export const DAV = 'DAV:';
const MAX_PROPERTIES = 100;
const PROPERTY_NAME = /^[\p{L}_][\p{L}\p{N}._-]{0,63}$/u;

export interface PropertyName {
  namespace: string;
  name: string;
}

/** With `allprop`, the names are those of its `include`. */
export interface Propfind {
  mode: 'allprop' | 'propname' | 'prop';
  names: PropertyName[];
}

/** Hand-written requests often leave the namespace out. */
const isDav = ({ name, namespace }: XmlElement, ...wanted: string[]): boolean =>
  wanted.includes(name) && (namespace === DAV || namespace === '');

const childrenOf = (parent: XmlElement, ...wanted: string[]): XmlElement[] =>
  parent.children.filter((child) => isDav(child, ...wanted));

/** Undefined when the body is blank. */
function readRoot(body: Buffer, contentType: string, wanted: string): XmlElement | undefined {
  try {
    const text = decodeXml(body, charsetOf(contentType));
    if (text.trim() === '') return undefined;
    const root = readXml(text);
    if (isDav(root, wanted)) return root;
    throw new XmlError(`it is ${quote(root.name)} in ${quote(root.namespace)}, and must be "${wanted}" in "${DAV}"`);
  } catch (error) {
    throw error instanceof XmlError ? new Problem(400, `The body cannot be read: ${error.message}.`) : error;
  }
}

function namesIn(lists: XmlElement[]): PropertyName[] {
  const names = lists.flatMap((list) =>
    list.children.map(({ name, namespace }) => ({ name, namespace: namespace || (list.namespace ? '' : DAV) })),
  );
  if (names.length > MAX_PROPERTIES) throw new Problem(400, `Name at most ${MAX_PROPERTIES} properties at a time.`);
  const bad = names.find(({ name }) => !PROPERTY_NAME.test(name));
  if (bad) throw new Problem(400, `The property ${quote(bad.name)} needs an XML name of at most 64 characters.`);
  return names;
}

export function readPropfind(body: Buffer, contentType = ''): Propfind {
  const root = readRoot(body, contentType, 'propfind');
  if (!root) return { mode: 'allprop', names: [] };
  const modes = childrenOf(root, 'allprop', 'propname', 'prop');
  if (modes.length !== 1) throw new Problem(400, 'A propfind holds exactly one of allprop, propname and prop.');
  const mode = modes[0].name as Propfind['mode'];
  return { mode, names: namesIn(mode === 'allprop' ? childrenOf(root, 'include') : modes) };
}

/** The properties that are to be set or removed. */
export function readProppatch(body: Buffer, contentType = ''): PropertyName[] {
  const root = readRoot(body, contentType, 'propertyupdate');
  const names = namesIn(root ? childrenOf(root, 'set', 'remove').flatMap((step) => childrenOf(step, 'prop')) : []);
  if (names.length === 0) throw new Problem(400, 'PROPPATCH needs a propertyupdate that sets or removes a property.');
  return names;
}
