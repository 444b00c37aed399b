import { applyJsonPatch, jsonPatchSchema } from './json-patch';
import { read } from './resource';

const DOCUMENT = { a: { 'b/c': 1, '~': 2 }, list: ['x', 'y'] };
const patch = (...operations: object[]) => applyJsonPatch(DOCUMENT, read(jsonPatchSchema, operations));

it.each([
  [{ op: 'add', path: '/list/1', value: 'n' }, { list: ['x', 'n', 'y'] }],
  [{ op: 'add', path: '/list/-', value: null }, { list: ['x', 'y', null] }],
  [{ op: 'remove', path: '/a/b~1c' }, { a: { '~': 2 } }],
  [{ op: 'replace', path: '/list/0', value: 0 }, { list: [0, 'y'] }],
  [{ op: 'move', from: '/list/0', path: '/list/1' }, { list: ['y', 'x'] }],
  [{ op: 'copy', from: '/a/~0', path: '/n' }, { n: 2 }],
  [{ op: 'test', path: '/a', value: { '~': 2, 'b/c': 1 }, ignored: true }, {}],
])('applies %j', (operation, changed) => {
  expect(patch(operation)).toEqual({ ...DOCUMENT, ...changed });
  expect(DOCUMENT).toEqual({ a: { 'b/c': 1, '~': 2 }, list: ['x', 'y'] });
});

it('replaces the whole document', () => {
  expect(patch({ op: 'replace', path: '', value: [1] })).toEqual([1]);
});

it.each([
  [{ op: 'replace', path: '/n', value: 1 }, 'there is nothing at "/n"'],
  [{ op: 'add', path: '/n/m', value: 1 }, 'there is nothing at "/n"'],
  [{ op: 'add', path: '/__proto__/polluted', value: 1 }, 'there is nothing at "/__proto__"'],
  [{ op: 'add', path: '/toString/polluted', value: 1 }, 'there is nothing at "/toString"'],
  [{ op: 'add', path: '/a/__proto__', value: { polluted: 1 } }, '"__proto__" cannot be the name'],
  [{ op: 'copy', from: '/constructor', path: '/n' }, 'there is nothing at "/constructor"'],
  [{ op: 'add', path: '/list/0/n', value: 1 }, 'neither an object nor a list'],
  [{ op: 'move', from: '/list/0', path: '/list/2' }, 'from 0 to 1'],
  [{ op: 'replace', path: '/list/-', value: 1 }, 'there is nothing'],
  [{ op: 'add', path: '/list/3', value: 1 }, 'from 0 to 2'],
  [{ op: 'remove', path: '/list/01' }, 'there is nothing'],
  [{ op: 'remove', path: '/list/length' }, 'there is nothing'],
  [{ op: 'add', path: '/n' }, 'add needs "value"'],
  [{ op: 'move', from: '/a', path: '/a/b' }, 'into itself'],
  [{ op: 'test', path: '/a/~0', value: '2' }, 'the value is 2, not "2"'],
  [{ op: 'add', path: 'a', value: 1 }, 'must be a JSON Pointer'],
])('refuses %j', (operation, reason) => {
  expect(() => patch(operation)).toThrow(reason);
});

it('bounds a document that is copied into itself', () => {
  const doubling = Array.from({ length: 40 }, (_, index) => ({ op: 'copy', from: '', path: `/${index}` }));
  expect(() => patch(...doubling)).toThrow('a patch may copy');
});
