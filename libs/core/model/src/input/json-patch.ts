// Applies a JSON Patch (RFC 6902), whose paths are JSON Pointers (RFC 6901).
import { isDeepStrictEqual } from 'node:util';
import { applyPatch, Pointer } from 'rfc6902';
import { z } from 'zod';
import { invalid, quote } from '../problem';
import { choice, list, text, wanted } from './fields';

const MAX_OPERATIONS = 100;
/** Each copy could double the document. */
const MAX_COPIED_CHARACTERS = 2 ** 20;
/** Each operation could make the document deeper by as much. */
const MAX_STEPS = 16;

const pointer = text()
  .regex(/^(\/([^~/]|~[01])*)*$/, wanted('a JSON Pointer such as "/name/0"'))
  .refine((path) => path.split('/').length <= MAX_STEPS + 1, `must have at most ${MAX_STEPS} steps`);

export const jsonPatchSchema = list(
  z.object(
    {
      op: choice(['add', 'copy', 'move', 'remove', 'replace', 'test']),
      path: pointer,
      from: pointer.optional(),
      value: z.unknown().optional(),
    },
    wanted('an object with op and path'),
  ),
  MAX_OPERATIONS,
).refine((operations) => operations.length > 0, 'must hold an operation');

export type PatchOperation = z.output<typeof jsonPatchSchema>[number];

class Failed extends Error {}

/** The library steps over these in a path, and would change another place than the one named. */
const RESERVED_NAMES = ['__proto__', 'constructor', 'prototype'];

/** The library also follows inherited members, such as "toString", so each path is looked up here first. */
function valueAt(root: object, path: string): unknown {
  return Pointer.fromJSON(path).tokens.reduce<unknown>((parent, key) => {
    const has = typeof parent === 'object' && parent && Object.prototype.propertyIsEnumerable.call(parent, key);
    if (!has || RESERVED_NAMES.includes(key)) throw new Failed(`there is nothing at ${quote(path)}`);
    return (parent as Record<string, unknown>)[key];
  }, root);
}

/** The document lies in `root` under the empty name, so that it can be replaced as a whole. */
function change(root: object, op: 'add' | 'remove' | 'replace', path: string, value?: unknown): void {
  const key = path.slice(path.lastIndexOf('/') + 1);
  const parent = path === '' ? root : valueAt(root, path.slice(0, -key.length - 1));
  if (op !== 'add') valueAt(root, path);
  if (typeof parent !== 'object' || !parent) throw new Failed(`${quote(path)} lies in neither an object nor a list`);
  if (RESERVED_NAMES.includes(key)) throw new Failed(`${quote(key)} cannot be the name of a property`);
  const [fault] = applyPatch(root, [{ op, path: `/${path}`, value }]);
  if (!fault) return;
  throw new Failed(`the place in the list must be "-" or from 0 to ${(parent as unknown[]).length}, not ${quote(key)}`);
}

/** Gives a new document. If an operation fails, the refusal names its index. */
export function applyJsonPatch(document: unknown, operations: PatchOperation[]): unknown {
  const root = JSON.parse(JSON.stringify({ '': document })) as Record<string, unknown>;
  let copied = 0;
  const apply = ({ op, path, from, value }: PatchOperation): void => {
    if (op === 'remove') return change(root, op, path);
    if (op === 'copy' || op === 'move') {
      if (from === undefined) throw new Failed(`${op} needs "from"`);
      if (op === 'move' && path.startsWith(`${from}/`)) throw new Failed('a value cannot be moved into itself');
      const taken = valueAt(root, from);
      copied += JSON.stringify(taken).length;
      if (copied > MAX_COPIED_CHARACTERS) throw new Failed(`a patch may copy ${MAX_COPIED_CHARACTERS} characters`);
      // As RFC 6902 4.4 and 4.5 define them. The library's own do not check a place in a list.
      if (op === 'move') change(root, 'remove', from);
      return change(root, 'add', path, taken);
    }
    if (value === undefined) throw new Failed(`${op} needs "value"`);
    if (op !== 'test') return change(root, op, path, value);
    // The library's test takes quadratic time for lists.
    const found = valueAt(root, path);
    if (!isDeepStrictEqual(found, value)) throw new Failed(`the value is ${quote(found)}, not ${quote(value)}`);
  };
  operations.forEach((operation, index) => {
    try {
      apply(operation);
    } catch (error) {
      if (!(error instanceof Failed)) throw error;
      throw invalid(operation.path || 'body', `${error.message} (failed operation index= ${index})`);
    }
  });
  return root[''];
}
