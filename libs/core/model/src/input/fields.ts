// The scalar fields of the resources. Each reads what people write, and says what it wanted when it cannot.
import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { quote } from '../problem';
import { boundedList } from './bounded-list';

type Refusal = { error: (issue: { input?: unknown }) => string };

export function wanted(what: string): Refusal {
  return { error: ({ input }) => (input === undefined ? 'is required' : `must be ${what}, not ${quote(input)}`) };
}

/** Text that may spell a number, a flag, a time or a name. Longer text is not searched. */
export const isWord = (value: unknown): value is string => typeof value === 'string' && value.length <= 100;

function numeric(value: unknown): unknown {
  return isWord(value) && /^\s*[-+]?\d+(\.\d+)?\s*$/.test(value) ? Number(value) : value;
}

export function integer(min: number, max: number, unit = ''): z.ZodType<number> {
  const refusal = wanted(`a whole number${unit && ` of ${unit}`} from ${min} to ${max}`);
  return z.preprocess(numeric, z.int(refusal).min(min, refusal).max(max, refusal));
}

export function decimal(min: number, max: number, unit = ''): z.ZodType<number> {
  const refusal = wanted(`a number from ${min} to ${max}${unit && ` ${unit}`}`);
  return z.preprocess(numeric, z.number(refusal).min(min, refusal).max(max, refusal));
}

export function flag(): z.ZodType<boolean> {
  const spelt = (value: unknown): unknown =>
    isWord(value) && /^(true|false)$/i.test(value.trim()) ? /true/i.test(value) : value;
  return z.preprocess(spelt, z.boolean(wanted('true or false')));
}

const fold = (name: string): string => name.toLowerCase().replace(/[\s_-]+/g, '');

/** Finds a name whatever its letter case, spaces, hyphens and underscores. */
export function nameFinder<Name extends string>(names: readonly Name[]): (text: unknown) => Name | undefined {
  const known = new Map(
    names.toReversed().flatMap((name): [string, Name][] => [
      [fold(name), name],
      [name, name],
    ]),
  );
  return (text) => (isWord(text) ? (known.get(text) ?? known.get(fold(text))) : undefined);
}

export function choice<const Name extends string>(names: readonly Name[]): z.ZodType<Name> {
  const find = nameFinder(names);
  const known = (value: unknown): unknown => find(value) ?? value;
  return z.preprocess(known, z.enum(names, wanted(`one of ${names.map(quote).join(', ')}`)));
}

// Neither XML nor PostgreSQL can hold these. Tabs and line breaks are ordinary text.
const UNSTORABLE = /[^\t\n\r -~\xa0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export function text(maxLength = 1024): z.ZodString {
  return z
    .string(wanted('text'))
    .max(maxLength, { error: `must have at most ${maxLength} characters`, abort: true })
    .refine((value) => !UNSTORABLE.test(value), 'must not hold control characters');
}

/** A provider's own name for a resource. */
export const label = (): z.ZodType<string | undefined> =>
  text(100).trim().optional().describe('Your own name for it. It is not announced; `bmsc apply` finds it by this.');

export function list<Item>(item: z.ZodType<Item>, maxLength: number): z.ZodType<Item[]> {
  return boundedList(item, wanted('a list').error).max(maxLength, `must have at most ${maxLength} entries`);
}

const IP_ADDRESS = z.union([z.ipv4(), z.ipv6()]);

function addressField(what: string, accepts: (range: string) => boolean): z.ZodType<string> {
  const fits = (address: string): boolean =>
    IP_ADDRESS.safeParse(address).success && accepts(ipaddr.parse(address).range());
  return text(45)
    .trim()
    .refine(fits, wanted(what))
    .overwrite((address) => (fits(address) ? ipaddr.parse(address).toString() : address));
}

export const groupAddress = (): z.ZodType<string> =>
  addressField('a multicast address such as "239.1.2.3"', (range) => range === 'multicast');

export const hostAddress = (): z.ZodType<string> =>
  addressField('the IP address of a host, such as "192.0.2.1"', (range) => range !== 'multicast');

export const MAX_URL_LENGTH = 4096;

/** RFC 1035 2.3.4, with a final dot. */
const MAX_HOST_LENGTH = 254;
/** In its ASCII form. The cost of converting a name grows with the square of its length. */
const MAX_INTERNATIONAL_HOST_LENGTH = 100;
const HOST_TOO_LONG = `must have a host of at most ${MAX_HOST_LENGTH} characters, or ${MAX_INTERNATIONAL_HOST_LENGTH} in the ASCII form of an international one`;

/** Undefined for text that is no URL, and for a host that is too long. */
export function parseUrl(text: string, base?: string): URL | undefined {
  const url = URL.parse(text, base);
  if (!url) return undefined;
  const { hostname } = url;
  return hostname.length <= (hostname.includes('xn--') ? MAX_INTERNATIONAL_HOST_LENGTH : MAX_HOST_LENGTH)
    ? url
    : undefined;
}

function urlField(what: string, accepts: (value: string) => boolean): z.ZodType<string> {
  const error = ({ input }: { input?: unknown }): string =>
    URL.canParse(String(input)) && !parseUrl(String(input)) ? HOST_TOO_LONG : wanted(what).error({ input });
  return text(MAX_URL_LENGTH)
    .trim()
    .refine((value) => !/[\t\n\r]/.test(value) && accepts(value), { error });
}

/** Only its host and port can make such a URL invalid, and the rest is costly to parse. */
function isHttpUrl(value: string): boolean {
  const authority = /^https?:\/\/([^/\\?#]+)/i.exec(value)?.[1];
  return (
    authority !== undefined && parseUrl(`http://${authority.slice(authority.lastIndexOf('@') + 1)}/`) !== undefined
  );
}

export const httpUrl = (): z.ZodType<string> => urlField('an http:// or https:// URL', isHttpUrl);

/** The tables of TS 26.348 write "no URL" as the empty string. */
export const httpUrlOrEmpty = (): z.ZodType<string> =>
  urlField('an http:// or https:// URL', (value) => value === '' || isHttpUrl(value));

/** Of a source of packets. */
export const sourceUrlOrEmpty = (): z.ZodType<string> =>
  urlField(
    'an rtsp://, rtsps://, http:// or https:// URL',
    (value) => value === '' || isHttpUrl(value.replace(/^rtsp/i, 'http')),
  );

export const uriOrEmpty = (): z.ZodType<string> =>
  urlField(
    'an absolute URL, such as "http://example.com/news/"',
    (value) => value === '' || parseUrl(value) !== undefined,
  );
