// The operator's named outputs: a mapping in the file, or the same as JSON in a variable.
import type { OutputSettings } from '@bmsc/bearer';
import { isObject } from '@bmsc/model';
import { closest } from 'fastest-levenshtein';
import { z } from 'zod';
import * as value from './values';

export type NamedOutputs = Record<string, OutputSettings>;

/** It needs no entry. */
export const OWN_GROUP = 'multicast';

const TYPES = ['multicast', 'udp', 'tunnel', 'gtp-u', 'pcap'] as const;
/** The registered port of GTP-U, and the TEID that srsRAN uses on M1-U. */
const GTP_U = { port: '2152', teid: '0xAAAA' };

const outputName = value.matching(/^[a-z\d][\w-]{0,63}$/i, 'a name of letters, digits, - and _');

const port = value.integer(1, 65535);
const remote = {
  address: value.remoteAddress,
  interface: value.matching(/^\S+$/, 'the name or an address of a network interface').optional(),
  ttl: value.integer(1, 255).optional(),
};
const FIELDS: Record<(typeof TYPES)[number], Record<string, z.ZodType>> = {
  multicast: {},
  udp: { ...remote, port: port.optional() },
  tunnel: { ...remote, port },
  'gtp-u': { ...remote, port: port.prefault(GTP_U.port), teid: value.teid.prefault(GTP_U.teid) },
  pcap: { path: value.path, 'max-bytes': value.integer(100_000).prefault('100000000') },
};

function readField<T>(kind: z.ZodType<T>, given: unknown, place: string): T {
  const { data, error } = kind.safeParse(typeof given === 'number' ? String(given) : (given ?? undefined));
  if (error) throw new Error(`has ${place}, which ${error.issues[0].message}`);
  return data;
}

function readOutput(name: string, given: unknown): OutputSettings {
  if (!isObject(given)) throw new Error(`has ${name}, which must be a mapping with a type`);
  const type = readField(value.oneOf(TYPES), given.type, `${name}.type`);
  const keys = ['type', ...Object.keys(FIELDS[type])];
  const unknown = Object.keys(given).find((key) => !keys.includes(key));
  if (unknown)
    throw new Error(`has ${name}.${unknown}, which ${type} lacks; the nearest key is "${closest(unknown, keys)}"`);
  const fields = Object.entries(FIELDS[type]).map(([key, kind]) => [
    key === 'max-bytes' ? 'maxBytes' : key,
    readField(kind, given[key], `${name}.${key}`),
  ]);
  return { type, ...Object.fromEntries(fields) } as OutputSettings;
}

function readOutputs(given: unknown): NamedOutputs {
  const mapping = typeof given === 'string' ? parseJson(given) : given;
  if (!isObject(mapping)) throw new Error('must map names to outputs, as in {"enb": {"type": "tunnel", ...}}');
  const named = Object.entries(mapping).map(([name, output]): [string, OutputSettings] => [
    readField(outputName, name, `the name "${name}"`),
    readOutput(name, output),
  ]);
  return { [OWN_GROUP]: { type: 'multicast' }, ...Object.fromEntries(named) };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`is not valid JSON: ${(error as Error).message}`, { cause: error });
  }
}

export const namedOutputs = z.unknown().transform((given, context) => {
  try {
    return readOutputs(given);
  } catch (error) {
    context.addIssue({ code: 'custom', message: (error as Error).message });
    return z.NEVER;
  }
});

export const outputNames = value.listOf(outputName).refine((names) => names.length > 0, 'must name an output');
