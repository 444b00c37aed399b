// Parsers for option values. Commander puts the option's name and the value before each message.
import { canonicalAddress, type Endpoint, parseEndpoint } from '@bmsc/udp';
import { InvalidArgumentError, Option } from 'commander';

type Parser<T> = (text: string) => T;

/** The longest delay that a timer can have. */
export const MAX_TIMEOUT_SECONDS = 2_147_483;

export const DEFAULT_DATA_DIR = './bmsc-data';

/** For the commands that reach a running BM-SC through its lab.json. */
export const dataDirOption = (): Option =>
  new Option('--data-dir <dir>', "the BM-SC's data directory").env('BMSC_DATA_DIR').default(DEFAULT_DATA_DIR);

/** Where `send` sends and `receive` listens unless they are told otherwise. */
export const DEFAULT_ENDPOINT: Endpoint = { address: '239.255.1.1', port: 40000 };

/** A whole number from `min` to `max`. */
export function integer(min: number, max = Number.MAX_SAFE_INTEGER): Parser<number> {
  return bounded('a whole number', /^\d+$/, min, max);
}

/** A number from `min` to `max`, which may have a fraction. */
export function decimal(min: number, max = Number.MAX_SAFE_INTEGER): Parser<number> {
  return bounded('a number', /^(\d+\.?\d*|\.\d+)$/, min, max);
}

/** From 0 to `max`, with or without the sign %. */
export function percent(max = 100): Parser<number> {
  return (text) => decimal(0, max)(text.replace(/\s*%$/, ''));
}

/** One of the given words, in any letter case. */
export function oneOf<const T extends string>(choices: readonly T[]): Parser<T> {
  return (text) => {
    const choice = choices.find((known) => known.toLowerCase() === text.toLowerCase());
    if (choice === undefined) throw new InvalidArgumentError(`It must be one of: ${choices.join(', ')}.`);
    return choice;
  };
}

/** For an option that may be given several times. */
export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** GROUP:PORT, or [GROUP]:PORT for IPv6. */
export const endpoint: Parser<Endpoint> = asArgument(parseEndpoint);

export const ipAddress: Parser<string> = asArgument(canonicalAddress);

export function ecgi(text: string): string {
  if (/^(ECGI-)?[\da-f]{1,16}$/i.test(text.trim())) return text;
  throw new InvalidArgumentError('It must be an ECGI of up to 16 hex digits, such as 00F1100000101.');
}

/** Kilobits a second, or `max`. */
export function rateKbps(text: string): number | 'max' {
  if (text.toLowerCase() === 'max') return 'max';
  return bounded('"max" or a number of kbit/s', /^\d+(\.\d+)?$/, 1, 100_000_000)(text);
}

function bounded(kind: string, form: RegExp, min: number, max: number): Parser<number> {
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return (text) => {
    const value = Number(text);
    if (form.test(text.trim()) && value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be ${kind} ${range}.`);
  };
}

function asArgument<T>(parse: Parser<T>): Parser<T> {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message);
    }
  };
}
