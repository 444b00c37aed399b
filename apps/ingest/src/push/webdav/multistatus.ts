// Writes the answers to PROPFIND and PROPPATCH (RFC 4918 13), and knows the live properties (15).
import { STATUS_CODES } from 'node:http';
import { pushedLocation } from '@bmsc/model';
import { element, writeXml, type XmlNode } from '@bmsc/xml';
import { etagOf } from '../preconditions';
import type { Entry } from '../push-folder';
import { DAV, type PropertyName, type Propfind } from './property-request';

export function lastModified({ modifiedMs }: Entry): string | undefined {
  return modifiedMs === null ? undefined : new Date(modifiedMs).toUTCString();
}

function propertiesOf(entry: Entry): Map<string, XmlNode['content']> {
  const values = {
    resourcetype: entry.kind === 'folder' ? [element('D:collection')] : [],
    displayname: entry.name.slice(entry.name.lastIndexOf('/') + 1),
    getlastmodified: lastModified(entry),
    getcontentlength: entry.sizeBytes,
    getcontenttype: entry.contentType,
    getetag: etagOf(entry),
    supportedlock: [],
  };
  return new Map(
    Object.entries(values).flatMap(([name, value]) => (value === undefined || value === null ? [] : [[name, value]])),
  );
}

function propstat(status: number, properties: XmlNode[], description?: string): XmlNode {
  return element('D:propstat', {}, [
    element('D:prop', {}, properties),
    element('D:status', {}, `HTTP/1.1 ${status} ${STATUS_CODES[status]}`),
    description !== undefined && element('D:responsedescription', {}, description),
  ]);
}

/** `describe` is given the means to name any of `names`, whose namespaces are declared once, at the root. */
function multistatus(
  pushUrl: string,
  entries: Entry[],
  names: PropertyName[],
  describe: (entry: Entry, named: (property: PropertyName) => XmlNode) => (XmlNode | false)[],
): string {
  const foreign = names.map(({ namespace }) => namespace).filter((namespace) => namespace && namespace !== DAV);
  const prefixes = new Map([[DAV, 'D'], ...foreign.map((namespace, at) => [namespace, `n${at}`] as const)]);
  const named = ({ namespace, name }: PropertyName): XmlNode =>
    element(namespace ? `${prefixes.get(namespace)}:${name}` : name);
  const { pathname } = new URL(pushUrl);
  const responses = entries.map((entry) => {
    const href = pushedLocation(pathname, entry.name) + (entry.kind === 'folder' && entry.name ? '/' : '');
    return element('D:response', {}, [element('D:href', {}, href), ...describe(entry, named)]);
  });
  const declarations = Object.fromEntries([...prefixes].map(([namespace, prefix]) => [`xmlns:${prefix}`, namespace]));
  return writeXml(element('D:multistatus', declarations, responses));
}

export function writePropfind(pushUrl: string, entries: Entry[], { mode, names }: Propfind): string {
  const asked = new Set(names.filter(({ namespace }) => namespace === DAV).map(({ name }) => name));
  return multistatus(pushUrl, entries, names, (entry, named) => {
    const properties = propertiesOf(entry);
    const found = [...properties]
      .filter(([name]) => mode !== 'prop' || asked.has(name))
      .map(([name, value]) => element(`D:${name}`, {}, mode === 'propname' ? [] : value));
    const absent = names.filter(({ namespace, name }) => namespace !== DAV || !properties.has(name)).map(named);
    const anyAbsent = absent.length > 0;
    return [(found.length > 0 || !anyAbsent) && propstat(200, found), anyAbsent && propstat(404, absent)];
  });
}

export function writeProppatch(pushUrl: string, entry: Entry, names: PropertyName[]): string {
  return multistatus(pushUrl, [entry], names, (_, named) => [
    propstat(403, names.map(named), 'A push folder stores no properties, and its own cannot be changed.'),
  ]);
}
