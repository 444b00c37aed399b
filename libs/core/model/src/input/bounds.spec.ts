import { createHash } from 'node:crypto';
import { z } from 'zod';
import { checkFileList } from '../files/file-list';
import { quote } from '../problem';
import { choice, httpUrl, integer, list, text } from './fields';
import { jsonPatchSchema } from './json-patch';
import { read, resource } from './resource';
import { parseJson } from './text';
import { unixTime } from './times';

const parse = (text: string) => parseJson(Buffer.from(text));
const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);

it('refuses JSON that is too deep or has too many values, before it is parsed', () => {
  expect(parse(nested(32))).toHaveLength(1);
  expect(() => parse(nested(33))).toThrow('nests deeper than 32');
  expect(parse(`[${'0,'.repeat(249_999)}0]`)).toHaveLength(250_000);
  expect(() => parse(`[${'0,'.repeat(250_000)} and no end`)).toThrow('more than 250000 values');
});

it('counts no bracket in a string, whatever is escaped there', () => {
  const texts = ['\\', `"${'['.repeat(40)}`, '{'.repeat(40)];
  expect(parse(JSON.stringify(texts))).toEqual(texts);
  expect(() => parse(`["\\\\",${nested(32)}]`)).toThrow('nests deeper');
});

it('judges no entry of a list that is too long', () => {
  const judge = jest.fn(() => true);
  expect(() => read(list(z.number().refine(judge), 3), Array(1000).fill(0))).toThrow('at most 3 entries');
  expect(judge).not.toHaveBeenCalled();
});

it('looks at no more unknown properties than it reports', () => {
  const document = Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`key${index}`, 0]));
  expect(resource({ name: z.string().optional() }).safeParse(document).error?.issues).toHaveLength(20);
});

it('refuses more than 1,000 different names, however they are spread, but not a name that repeats', () => {
  const spread = (names: number) =>
    JSON.stringify(Array.from({ length: 3000 }, (_, at) => ({ [`k${at % names}`]: `"${at}":` })));
  expect(parse(spread(1000))).toHaveLength(3000);
  expect(() => parse(spread(1001))).toThrow('more than 1000 different property names; the last is "k1000"');
});

it('takes a file list whose properties are shuffled, and refuses many more orders than that', () => {
  const shuffled = (names: number) => {
    const entry = (seed: number) =>
      Array.from(
        { length: names },
        (_, at) => [`k${at}`, createHash('md5').update(String(seed)).digest()[at]] as const,
      ).sort((a, b) => a[1] - b[1]);
    return JSON.stringify(Array.from({ length: 10_000 }, (_, seed) => Object.fromEntries(entry(seed))));
  };
  expect(parse(shuffled(8))).toHaveLength(10_000);
  expect(() => parse(shuffled(10))).toThrow('more than 50000 different sequences of property names');
});

it('refuses a list whose URLs outgrow a body when they are encoded', () => {
  const entries = Array.from({ length: 2000 }, (_, index) => ({ url: `http://a.example/${index}${' '.repeat(4000)}` }));
  const check = (count: number) =>
    checkFileList(entries.slice(0, count), (index, reason) => new Error(`${index} ${reason}`));
  expect(() => check(1395)).not.toThrow();
  expect(() => check(2000)).toThrow("1395 takes the list's URLs past 16777216 characters");
});

it('refuses a long name', () => {
  expect(Object.keys(parse(`{"${'k'.repeat(256)}" : 0}`) as object)).toHaveLength(1);
  expect(() => parse(`{"${'k'.repeat(257)}" : 0}`)).toThrow('has more than 256 characters');
});

it('stops judging a list at 20 faults, and names their places', () => {
  const judge = jest.fn((number: number) => number % 2 === 0);
  const numbers = Array.from({ length: 1000 }, (_, index) => index);
  const schema = list(z.number().refine(judge, 'is odd'), 1000).describe('A copy keeps the bound.');
  expect(() => read(schema, numbers)).toThrow(/^\[1\]: is odd; .*\[39\]: is odd$/);
  expect(judge).toHaveBeenCalledTimes(40);
});

it('tries no further rule on a text that is too long', () => {
  const judge = jest.fn(() => true);
  expect(() => read(text(3).refine(judge), 'four')).toThrow('at most 3 characters');
  expect(judge).not.toHaveBeenCalled();
});

it.each([
  [integer(0, 9), '1'],
  [unixTime(), '1'],
  [choice(['Push']), 'push'],
])('reads no number, time or name from a long text', (schema: z.ZodType, word) => {
  expect(schema.safeParse(word.padStart(100)).success).toBe(true);
  expect(schema.safeParse(word.padStart(101)).success).toBe(false);
});

it('looks at no more of a value than it quotes', () => {
  const late = { toJSON: jest.fn() };
  const value = { a: [...Array(200).fill(0), late], b: late };
  expect(quote(value)).toBe(`{"a":[${'0,'.repeat(57)}…`);
  expect(late.toJSON).not.toHaveBeenCalled();
});

it('refuses a host that no DNS name fits, in its ASCII form', () => {
  const takes = (host: string) => httpUrl().safeParse(`http://${host}/`).success;
  expect(['a'.repeat(254), 'a'.repeat(255), 'bücher.example', 'ü.'.repeat(40)].map(takes)).toEqual([
    true,
    false,
    true,
    false,
  ]);
});

it('refuses a JSON Pointer of more than 16 steps', () => {
  const remove = (steps: number) => read(jsonPatchSchema, [{ op: 'remove', path: '/a'.repeat(steps) }]);
  expect(remove(16)).toHaveLength(1);
  expect(() => remove(17)).toThrow('at most 16 steps');
});

it.each([
  ['http://user:p@ss@a.example:8080/x?y@z', true],
  ['HTTPS://[2001:db8::1]\\a', true],
  ['http://bücher.example#@ [', true],
  ['http://user@/a.example', false],
  ['http://user@a.example:65536', false],
  ['http://a b.example/user@a.example', false],
  ['http://?a.example', false],
])('judges %s by its host and port, as a parser of the whole URL does', (url, isValid) => {
  expect([httpUrl().safeParse(url).success, URL.canParse(url)]).toEqual([isValid, isValid]);
});

it('names the limit of a host that is too long', () => {
  const ascii = (length: number) => `http://${'a.'.repeat(length).slice(-length + 1)}a/`;
  const international = (length: number) => `http://bücher.${'a'.repeat(length - 'xn--bcher-kva.'.length)}/`;
  for (const url of [ascii(253), international(100)]) expect(read(httpUrl(), url)).toBe(url);
  for (const url of [ascii(255), international(101)]) expect(() => read(httpUrl(), url)).toThrow('host of at most');
});
