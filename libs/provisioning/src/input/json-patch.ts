// Applies a JSON Patch (RFC 6902), whose paths are JSON Pointers (RFC 6901).
import { z } from 'zod';
import { invalid, quote } from '../problem';
import { choice, list, text, wanted } from './fields';
import { isObject } from './resource';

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

function child(parent: unknown, key: string, path: string): unknown {
  const has = Array.isArray(parent) ? /^(0|[1-9]\d*)$/.test(key) : isObject(parent);
  if (!has || !Object.hasOwn(parent as object, key)) throw new Failed(`there is nothing at ${quote(path)}`);
  return (parent as Record<string, unknown>)[key];
}

/** A place in the document, which lies in `root` under the empty name. */
class Place {
  private readonly parent: unknown;
  private readonly key: string;

  constructor(
    root: object,
    private readonly path: string,
  ) {
    const keys = path.split('/').map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
    this.key = keys.pop() ?? '';
    this.parent = keys.reduce<unknown>((parent, key) => child(parent, key, path.replace(/\/[^/]*$/, '')), root);
  }

  get value(): unknown {
    return child(this.parent, this.key, this.path);
  }

  remove(): unknown {
    const { parent, key, value } = this;
    if (Array.isArray(parent)) parent.splice(Number(key), 1);
    else Reflect.deleteProperty(parent as object, key);
    return value;
  }

  add(value: unknown): void {
    const { parent, key } = this;
    if (isObject(parent)) {
      Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
    } else if (!Array.isArray(parent)) {
      throw new Failed(`${quote(this.path)} lies in neither an object nor a list`);
    } else if (key === '-' || (/^(0|[1-9]\d*)$/.test(key) && Number(key) <= parent.length)) {
      parent.splice(key === '-' ? parent.length : Number(key), 0, value);
    } else throw new Failed(`the place in the list must be "-" or from 0 to ${parent.length}, not ${quote(key)}`);
  }
}

/** RFC 6902 4.6. */
function isSame(one: unknown, other: unknown): boolean {
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((entry, index) => isSame(entry, other[index]));
  }
  if (!isObject(one) || !isObject(other)) return one === other;
  const keys = Object.keys(one);
  return (
    keys.length === Object.keys(other).length &&
    keys.every((key) => Object.hasOwn(other, key) && isSame(one[key], other[key]))
  );
}

/** Gives a new document, of which the operations' values become part. If an operation fails, the refusal names its index. */
export function applyJsonPatch(document: unknown, operations: PatchOperation[]): unknown {
  const root = JSON.parse(JSON.stringify({ '': document })) as Record<string, unknown>;
  const at = (path: string): Place => new Place(root, path);
  let copied = 0;
  const apply = ({ op, path, from, value }: PatchOperation): void => {
    if (op === 'remove') return void at(path).remove();
    if (op === 'copy' || op === 'move') {
      if (from === undefined) throw new Failed(`${op} needs "from"`);
      if (op === 'move' && path.startsWith(`${from}/`)) throw new Failed('a value cannot be moved into itself');
      const json = JSON.stringify(op === 'move' ? at(from).remove() : at(from).value);
      copied += json.length;
      if (copied > MAX_COPIED_CHARACTERS) throw new Failed(`a patch may copy ${MAX_COPIED_CHARACTERS} characters`);
      return at(path).add(JSON.parse(json));
    }
    if (value === undefined) throw new Failed(`${op} needs "value"`);
    if (op === 'replace') at(path).remove();
    if (op !== 'test') return at(path).add(value);
    const found = at(path).value;
    if (!isSame(found, value)) throw new Failed(`the value is ${quote(found)}, not ${quote(value)}`);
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
