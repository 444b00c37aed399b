// Reads an FDT instance of FLUTE version 1 or 2 (RFC 3926 3.4.2, RFC 6726 3.4.2), under any namespace prefix.
import { BOOLEAN, child, children, each, INTEGER, readXml, TEXT, TIME, type XmlElement } from '@bmsc/xml';
import { reasonOf } from '../reason';
import { type Fdt, type FdtFile, type ObjectTimes, toToi, type UnicastAccess } from './fdt';

export interface ReadFdt extends Fdt {
  /** Why some `File` elements were left out. One bad entry does not spoil the others. */
  faults: string[];
}

type Attributes = XmlElement['attributes'];

const MAX_LENGTH = 2 ** 48 - 1;
const MAX_SESSION_IDENTITY = 255;
const MAX_ALTERNATES = 16;
const INHERITED = [
  'Content-Type',
  'Content-Encoding',
  'FEC-OTI-FEC-Encoding-ID',
  'FEC-OTI-Encoding-Symbol-Length',
  'FEC-OTI-Maximum-Source-Block-Length',
  'FEC-OTI-Max-Number-of-Encoding-Symbols',
  'FEC-OTI-Scheme-Specific-Info',
];
const MAX_INHERITED_CHARACTERS = 512;

function text(attributes: Attributes, name: string): string | undefined {
  return attributes.get(name)?.trim() || undefined;
}

function digits(attributes: Attributes, name: string): string | undefined {
  const value = text(attributes, name);
  if (value === undefined || /^\+?\d{1,40}$/.test(value)) return value;
  throw new Error(`${name} is "${value.slice(0, 50)}", but must be a whole number`);
}

function number(attributes: Attributes, name: string): number | undefined {
  const value = digits(attributes, name);
  if (value === undefined) return undefined;
  if (Number(value) > MAX_LENGTH) throw new Error(`${name} is ${value}, but must fit 48 bits`);
  return Number(value);
}

/** What the instance says for all its files. */
interface SharedAccess {
  /** Base-URL-1 and Base-URL-2. */
  bases: string[][];
  groups: string[];
}

const shortTexts = (parent: XmlElement, name: string): string[] =>
  children(parent, name)
    .map((one) => one.text.trim())
    .filter(({ length }) => length > 0 && length <= MAX_INHERITED_CHARACTERS)
    .slice(0, MAX_ALTERNATES);

/** A relative reference stands for one server under each base URL of its rank (TS 26.346 9.3.5.1). */
function readServers(file: XmlElement, rank: number, bases: string[]): { uri: string; untilSeconds?: number }[] {
  const listed = children(file, `Alternate-Content-Location-${rank}`).flatMap((list) => {
    const untilSeconds = TIME.parse(text(list.attributes, 'Availability-Time') ?? '');
    return each(list, 'Alternate-Content-Location', TEXT).map((uri) => ({ uri, untilSeconds }));
  });
  const servers = [];
  for (const { uri, untilSeconds } of listed) {
    if (servers.length >= MAX_ALTERNATES) break;
    const resolved = URL.canParse(uri)
      ? []
      : bases.flatMap((base) => (URL.canParse(uri, base) ? new URL(uri, base).href : []));
    servers.push(...(resolved.length > 0 ? resolved : [uri]).map((one) => ({ uri: one, untilSeconds })));
  }
  return servers.slice(0, MAX_ALTERNATES);
}

function readUnicastAccess(file: XmlElement, shared: SharedAccess): UnicastAccess {
  const ranks = shared.bases.map((bases, index) => readServers(file, index + 1, bases));
  const [byteRangeUris, backupByteRangeUris] = ranks.map((servers) => servers.map(({ uri }) => uri));
  const until = ranks
    .flat()
    .flatMap(({ uri, untilSeconds }) => (untilSeconds === undefined ? [] : [[uri, untilSeconds] as const]));
  const groups = [...new Set([...shortTexts(file, 'Group'), ...shared.groups])];
  const etag = text(file.attributes, 'File-ETag');
  return {
    ...(byteRangeUris.length > 0 && { byteRangeUris }),
    ...(backupByteRangeUris.length > 0 && { backupByteRangeUris }),
    ...(until.length > 0 && { byteRangesUntil: Object.fromEntries(until) }),
    ...(groups.length > 0 && { groups }),
    ...(etag && { etag }),
    ...(BOOLEAN.parse(text(file.attributes, 'Unicast-Availability') ?? '') && { unicastAvailable: true }),
  };
}

/** A time that is damaged is left out, since the file can do without. */
function readTimes(file: XmlElement): ObjectTimes {
  const expiresNtp = INTEGER.parse(text(file.attributes, 'Expires') ?? '');
  const cacheExpiresNtp = INTEGER.parse(child(child(file, 'Cache-Control'), 'Expires')?.text.trim() ?? '');
  // The schema fixes both to true, which an empty element therefore says too.
  const [noCache, maxStale] = ['no-cache', 'max-stale'].map((name) => {
    const directive = child(child(file, 'Cache-Control'), name);
    return directive && BOOLEAN.parse(directive.text.trim() || 'true');
  });
  return {
    ...(noCache && { noCache }),
    ...(maxStale && { maxStale }),
    ...(expiresNtp !== undefined && { expiresNtp }),
    ...(cacheExpiresNtp !== undefined && { cacheExpiresNtp }),
  };
}

const isIdentity = (id: number | undefined): id is number => id !== undefined && id <= MAX_SESSION_IDENTITY;

/** The instance gives each identity's expiry. One that is damaged is left out, since it only saves work. */
function readIdentityExpiries(instance: XmlElement): Map<number | undefined, number | undefined> {
  return new Map(
    children(instance, 'MBMS-Session-Identity-Expiry').map((expiry) => [
      INTEGER.parse(expiry.text.trim()),
      INTEGER.parse(text(expiry.attributes, 'value') ?? ''),
    ]),
  );
}

function readIdentities(file: XmlElement): number[] {
  const ids = children(file, 'MBMS-Session-Identity').map((identity) => INTEGER.parse(identity.text.trim()));
  return ids.filter(isIdentity).slice(0, MAX_ALTERNATES);
}

/** What the root hands down is read again for every file, so it has to be small. */
function inheritedFrom(root: Attributes): Attributes {
  const inherited = [...root].filter(([name]) => INHERITED.includes(name));
  const long = inherited.find(([, value]) => value.length > MAX_INHERITED_CHARACTERS);
  if (long) throw new Error(`its ${long[0]} has more than ${MAX_INHERITED_CHARACTERS} characters`);
  return new Map(inherited);
}

function readFile(own: Attributes, inherited: Attributes): FdtFile {
  const all = new Map([...inherited, ...own]);
  const toi = BigInt(digits(own, 'TOI') ?? 0);
  const contentLocation = text(own, 'Content-Location');
  if (toi === 0n) throw new Error('it needs a TOI of 1 or more');
  if (contentLocation === undefined) throw new Error('it has no Content-Location');
  const schemeInfo = text(all, 'FEC-OTI-Scheme-Specific-Info');
  return {
    toi: toToi(toi),
    contentLocation,
    contentType: text(all, 'Content-Type'),
    contentLength: number(own, 'Content-Length'),
    transferLength: number(own, 'Transfer-Length'),
    contentEncoding:
      text(all, 'Content-Encoding')
        ?.toLowerCase()
        .replace(/^identity$/, '') || undefined,
    contentMd5: text(own, 'Content-MD5'),
    fec: {
      encodingId: number(all, 'FEC-OTI-FEC-Encoding-ID'),
      symbolSize: number(all, 'FEC-OTI-Encoding-Symbol-Length'),
      maxBlockSymbols: number(all, 'FEC-OTI-Maximum-Source-Block-Length'),
      maxEncodingSymbols: number(all, 'FEC-OTI-Max-Number-of-Encoding-Symbols'),
      schemeInfo: schemeInfo === undefined ? undefined : Uint8Array.from(Buffer.from(schemeInfo, 'base64')),
    },
  };
}

/** Throws when the instance as a whole cannot be used. */
export function readFdt(xml: string): ReadFdt {
  const instance = readXml(xml);
  const { name, attributes: root } = instance;
  if (name !== 'FDT-Instance') throw new Error(`its root element is ${name.slice(0, 50)}, not FDT-Instance`);
  const expiresNtp = number(root, 'Expires');
  if (expiresNtp === undefined) throw new Error('it has no Expires attribute');
  const fdt: ReadFdt = { expiresNtp, files: [], faults: [] };
  if (BOOLEAN.parse(text(root, 'FullFDT') ?? '')) fdt.full = true;
  const expiries = readIdentityExpiries(instance);
  const inherited = inheritedFrom(root);
  const shared = {
    bases: [1, 2].map((rank) => shortTexts(instance, `Base-URL-${rank}`)),
    groups: shortTexts(instance, 'Group'),
  };
  for (const [index, element] of children(instance, 'File').entries()) {
    try {
      const sessionIdentities = readIdentities(element).map((id) => ({
        id,
        expiresNtp: expiries.get(id) ?? expiresNtp,
      }));
      fdt.files.push({
        ...readFile(element.attributes, inherited),
        ...readUnicastAccess(element, shared),
        ...readTimes(element),
        ...(sessionIdentities.length > 0 && { sessionIdentities }),
      });
    } catch (error) {
      fdt.faults.push(`File element ${index + 1}: ${reasonOf(error)}`);
    }
  }
  return fdt;
}
