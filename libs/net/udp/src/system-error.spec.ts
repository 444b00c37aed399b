import { readFile } from 'node:fs/promises';
import { describeError, describeSystemError } from './system-error';

it.each([
  [new Error(' two\n lines '), 'two lines'],
  [Object.assign(new AggregateError([]), { code: 'ECONNREFUSED' }), 'ECONNREFUSED'],
  [new RangeError(), 'RangeError'],
  ['thrown text', 'thrown text'],
  [undefined, 'undefined'],
])('has words for %p', (error, words) => {
  expect([describeError(error), describeSystemError(error)]).toEqual([words, words]);
});

it("gives a system's error with its path, or without", async () => {
  const error: unknown = await readFile(`${__filename}.absent`).catch((cause) => cause);
  expect(describeError(error)).toMatch(/^ENOENT: .+\.absent'$/);
  expect(describeSystemError(error)).toBe('no such file or directory (ENOENT)');
});
