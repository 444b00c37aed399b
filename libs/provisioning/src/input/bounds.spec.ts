import { z } from 'zod';
import { list } from './fields';
import { read, resource } from './resource';
import { parseJson } from './text';

const parse = (text: string) => parseJson(Buffer.from(text));
const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);

it('refuses JSON that is too deep or has too many values, before it is parsed', () => {
  expect(parse(nested(32))).toHaveLength(1);
  expect(() => parse(nested(33))).toThrow('nests deeper than 32');
  expect(parse(`[${'0,'.repeat(499_999)}0]`)).toHaveLength(500_000);
  expect(() => parse(`[${'0,'.repeat(500_000)} and no end`)).toThrow('more than 500000 values');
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
