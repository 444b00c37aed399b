// Parses and formats `mbms://` URLs (TS 26.347 8.2).
import { domainToASCII } from 'node:url';
import { AnnouncementError } from '@bmsc/sdp';
import { quote } from '@bmsc/xml';

export type MbmsUrl = LabelUrl | DnsUrl | ReceiveOnlyUrl;

/** A resource on a service (8.2.2). */
export interface LabelUrl {
  form: 'label';
  serviceId: string;
  /** The resource's URI, without its fragment. */
  label: string;
  fragment?: string;
}

/** A URL without a label, which a DNS URI record resolves (8.2.2A). It is also the form of an `mbms://` service id. */
export interface DnsUrl {
  form: 'dns';
  prefix: string;
  /** The name whose URI record is asked for. */
  queryName: string;
  path: string;
}

/** A receive-only service, or without `serviceId` its announcement channel (8.2.4). */
export interface ReceiveOnlyUrl {
  form: 'receive-only';
  /** 12 hex digits. */
  tmgi?: string;
  serviceAreas: number[];
  earfcn?: number;
  subcarrierSpacingKhz?: number;
  bandwidthMhz?: number;
  serviceId?: string;
  label?: string;
  fragment?: string;
}

const RECEIVE_ONLY_HOST = 'rom.3gpp.org';
const PREFIX = /^mbms:\/\/(\[[\da-f:.]+\]|[^\s/:?#&@[\]]+)(?::\d*)?(\/[^\s?#&]*)?$/i;
const DECIMAL = /^\d{1,6}(\.\d+)?$/;

export function parseMbmsUrl(url: string): MbmsUrl {
  const [address, fragment] = cut(url.trim(), /#/);
  const [head, label] = cut(address, /&label=/i);
  const [prefix, ...pairs] = head.split('&');
  const { host, path } = splitPrefix(prefix);
  if (label === '') throw new AnnouncementError(`The URL ${quote(url)} needs a resource's URI after "&label="`);
  if (host === RECEIVE_ONLY_HOST) return { ...readReceiveOnly(pairs), label, fragment };
  // Other mid-part pairs "shall be ignored if present".
  if (label !== undefined) return { form: 'label', serviceId: prefix, label, fragment };
  return { form: 'dns', prefix, queryName: `_mbms._udp.${host}`, path };
}

export function formatMbmsUrl(url: MbmsUrl): string {
  if (url.form === 'dns') return url.prefix;
  const suffix = `${url.label === undefined ? '' : `&label=${url.label}`}${url.fragment === undefined ? '' : `#${url.fragment}`}`;
  if (url.form === 'label') {
    splitPrefix(url.serviceId);
    return url.serviceId + suffix;
  }
  const pairs = Object.entries({
    tmgi: url.tmgi?.replace(/^0+(?=.)/, ''),
    serviceArea: url.serviceAreas.join(',') || undefined,
    frequency: url.earfcn,
    subCarrierSpacing: url.subcarrierSpacingKhz,
    bandwidth: url.bandwidthMhz,
    serviceId: url.serviceId && encodeURIComponent(`"${url.serviceId}"`),
  });
  const midPart = pairs.map(([name, value]) => (value === undefined ? '' : `&${name}=${value}`)).join('');
  return `mbms://${RECEIVE_ONLY_HOST}${midPart}${suffix}`;
}

function splitPrefix(prefix: string): { host: string; path: string } {
  const [, name = '', path = '/'] = PREFIX.exec(prefix) ?? [];
  const host = domainToASCII(name).replace(/\.$/, '');
  if (host) return { host, path };
  throw new AnnouncementError(
    `${quote(prefix)} must be "mbms://", a host and an optional path without "&" or "?", such as mbms://news.example.com/tv`,
  );
}

/** Names are read in any letter case: table 8.2.4-1 and its examples spell `subCarrierSpacing` differently. */
function readReceiveOnly(pairs: string[]): ReceiveOnlyUrl {
  const values = new Map(pairs.map((pair) => cut(pair, /=/)).map(([name, value = '']) => [name.toLowerCase(), value]));
  const read = (name: string, form: RegExp, expected: string): string | undefined => {
    const raw = values.get(name.toLowerCase());
    const value = raw === undefined ? undefined : percentDecode(raw);
    if (value === undefined || form.test(value)) return value;
    throw new AnnouncementError(`The URL's ${name} is ${quote(value)}, and must be ${expected}`);
  };
  const number = (text: string | undefined): number | undefined => (text === undefined ? undefined : Number(text));
  return {
    form: 'receive-only',
    tmgi: read('tmgi', /^[\da-f]{1,12}$/i, 'up to 12 hex digits')
      ?.toUpperCase()
      .padStart(12, '0'),
    serviceAreas:
      read('serviceArea', /^\d{1,5}(,\d{1,5})*$/, 'numbers with commas between them')
        ?.split(',')
        .map(Number) ?? [],
    earfcn: number(read('frequency', /^\d{1,9}$/, 'an EARFCN, such as 68616')),
    subcarrierSpacingKhz: number(read('subCarrierSpacing', DECIMAL, 'a number of kHz, such as 1.25')),
    bandwidthMhz: number(read('bandwidth', DECIMAL, 'a number of MHz, such as 8')),
    serviceId: read('serviceId', /[^"]/, 'the id of a service')?.replace(/^"(.*)"$/s, '$1'),
  };
}

function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new AnnouncementError(`${quote(text)} in the URL has a broken percent escape; write a "%" as %25`);
  }
}

function cut(text: string, separator: RegExp): [before: string, after?: string] {
  const match = separator.exec(text);
  return match ? [text.slice(0, match.index), text.slice(match.index + match[0].length)] : [text];
}
