// The kinds of value that a setting can have, each read from text. A message completes "<the setting> ...".
import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import * as ipaddr from 'ipaddr.js';
import { z } from 'zod';

/** Both ends belong to the range. */
export interface Range {
  first: number;
  last: number;
}

export type Kind<T> = z.ZodType<T, string>;

/** `read` gives undefined for text that is not what `expected` describes. */
function kind<T>(expected: string, read: (text: string) => T | undefined): Kind<T> {
  const message = `must be ${expected}`;
  return z.string(message).transform((text, context) => {
    const value = read(text.trim());
    if (value !== undefined) return value;
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  });
}

export function matching(pattern: RegExp, expected: string): Kind<string> {
  return kind(expected, (text) => (pattern.test(text) ? text : undefined));
}

export function integer(min: number, max = Number.MAX_SAFE_INTEGER): Kind<number> {
  const bounds = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return kind(`a whole number ${bounds}`, (text) =>
    /^\d+$/.test(text) && +text >= min && +text <= max ? +text : undefined,
  );
}

export function oneOf<const T extends string>(choices: readonly T[]): Kind<T> {
  return kind(`one of ${choices.join(', ')}`, (text) =>
    choices.find((choice) => choice.toLowerCase() === text.toLowerCase()),
  );
}

/** A list, or text with commas. Repeated items count once. */
export function listOf<T>(item: Kind<T>): z.ZodType<T[], string | string[]> {
  return z
    .union([z.string(), z.array(z.string())], 'must be a list, or text with commas')
    .transform((given) => [given].flat().flatMap((text) => text.split(',').filter((part) => part.trim())))
    .pipe(z.array(item))
    .transform((items) => [...new Set(items)]);
}

function range(expected: string, pattern: RegExp, radix: number, min: number, max: number): Kind<Range> {
  return kind(expected, (text) => {
    const ends = text.split(/\s*[-–]\s*/);
    if (ends.length > 2 || !ends.every((end) => pattern.test(end))) return undefined;
    const [first, last = first] = ends.map((end) => parseInt(end, radix));
    return min <= first && first <= last && last <= max ? { first, last } : undefined;
  });
}

function readHost(text: string): string | undefined {
  const bare = text.replace(/^\[(.*)\]$/, '$1');
  if (isIP(bare)) return bare;
  const name = /^[\p{L}\p{N}_.-]+$/u.test(text) ? domainToASCII(text) : '';
  return name && !isIP(name) ? name : undefined;
}

function isCidr(text: string): boolean {
  return isIP(text.split('/')[0]) !== 0 && ipaddr.isValidCIDR(text);
}

function isMulticast(text: string): boolean {
  return isIP(text) !== 0 && ipaddr.parse(text).range() === 'multicast';
}

function readGroupPool(text: string): string | undefined {
  const [network, prefix] = text.split('/');
  const shortestPrefix = isIP(network) === 4 ? 4 : 8;
  return isCidr(text) && isMulticast(network) && +prefix >= shortestPrefix ? text : undefined;
}

function readBaseUrl(text: string): string | undefined {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;
  const { origin, pathname, href } = new URL(text);
  return href === origin + pathname ? href.replace(/\/+$/, '') : undefined;
}

export function connectionUrl(schemes: string[], example: string): Kind<string> {
  return kind(`a URL such as ${example}, with special characters in the password percent-encoded`, (text) => {
    // A PostgreSQL URL for a Unix socket has a user and no host, which the URL standard does not allow.
    const parses = URL.canParse(text.replace('@/', '@localhost/'));
    return parses && schemes.some((scheme) => text.startsWith(`${scheme}://`)) ? text : undefined;
  });
}

export const path = matching(/^[^\0]+$/, 'a path');
export const port = integer(0, 65535);
export const token = matching(/^[\w.~+/-]+=*$/, 'a bearer token: letters, digits and - . _ ~ + / (RFC 6750 2.1)');
export const boolean = kind('true or false', (text) => {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
});
export const host = kind('a host name or an IP address, with no scheme or port', readHost);
export const hostPattern = kind('a host name, *.domain, an IP address or a CIDR block', (text) => {
  if (isCidr(text)) return text;
  const wildcard = text.startsWith('*.') ? '*.' : '';
  const name = readHost(text.slice(wildcard.length));
  return name && wildcard + name;
});
export const address = kind('an IP address of this machine, such as 192.0.2.1', (text) =>
  isIP(text) ? text : undefined,
);
export const remoteAddress = kind('an IPv4 or IPv6 address, with no port', (text) => {
  const bare = text.replace(/^\[(.*)\]$/, '$1');
  return isIP(bare) && !bare.includes('%') ? bare : undefined;
});
export const teid = kind('a number of 32 bits, such as 43690 or 0xAAAA', (text) =>
  /^(\d+|0x[\da-f]+)$/i.test(text) && +text < 2 ** 32 ? +text : undefined,
);
export const group = kind('a multicast address, such as 224.0.0.120', (text) => (isMulticast(text) ? text : undefined));
export const groupPool = kind('a multicast CIDR block, such as 239.192.0.0/16 or ff3e::8000:0/112', readGroupPool);
export const baseUrl = kind('an http or https URL with no user, query or fragment', readBaseUrl);
export const httpUrl = kind('an http or https URL with no fragment', (text) =>
  /^https?:\/\/[^\s#]+$/i.test(text) && URL.canParse(text) ? text : undefined,
);
export const portRange = range('a rising range of ports from 1 to 65535, such as 20000-29999', /^\d+$/, 10, 1, 65535);
export const serviceIdRange = range(
  'a rising range of hexadecimal service ids, such as 100000-FFFFFF',
  /^(0x)?[\da-f]{1,6}$/i,
  16,
  0,
  0xffffff,
);
