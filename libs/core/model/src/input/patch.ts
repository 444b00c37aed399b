// Merge patches (RFC 7396): their schemas, and how one is laid over a stored resource.
import { isDeepStrictEqual } from 'node:util';
import type { z } from 'zod';
import { invalid, quote } from '../problem';
import { isObject, membersOf, resource, unwrapped, type JsonObject } from './resource';

/** Any of a resource's properties, at any depth; null resets one. A list is given whole. */
export type Patch<Resource> = Resource extends unknown[]
  ? Resource
  : Resource extends object
    ? { [Name in keyof Resource]?: Patch<Resource[Name]> | null }
    : Resource;

/** Takes what the resource's schema takes, but requires nothing, gives no default and keeps a null. */
export function patchSchemaOf<Value>(schema: z.ZodType<Value>): z.ZodType<Patch<Value>> {
  const members = membersOf(schema);
  if (!members) return unwrapped(schema) as z.ZodType<Patch<Value>>;
  const shape = Object.entries(members.shape).map(([name, member]): [string, z.ZodType] => {
    const meta = member.meta() ?? {};
    return [name, meta.readOnly ? member : patchSchemaOf(member).nullable().optional().meta(meta)];
  });
  return resource(Object.fromEntries(shape), members) as z.ZodType<Patch<Value>>;
}

/** An empty body is an empty update. */
export function asPatch(body: unknown): JsonObject {
  if (body === undefined || isObject(body)) return body ?? {};
  throw invalid('body', `must be a JSON object, not ${quote(body)}`);
}

/** Like RFC 7396, except that a null is kept, for the schema to turn into the default. */
export function overlay(stored: unknown, patch: unknown): unknown {
  if (!isObject(stored) || !isObject(patch)) return patch;
  const changed = Object.entries(patch).map(([key, value]) => [key, overlay(stored[key], value)]);
  return Object.fromEntries([...Object.entries(stored), ...changed]);
}

/**
 * What a client changed in a resource that it read and sent back whole. The rest must not count as its choice:
 * values that the BM-SC derived would otherwise stop following the properties that they come from.
 */
export function edits(shown: JsonObject, sentBack: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(sentBack).flatMap(([key, value]): [string, unknown][] => {
      const before = shown[key];
      if (isDeepStrictEqual(before, value)) return [];
      return [[key, isObject(before) && isObject(value) ? edits(before, value) : value]];
    }),
  );
}

/** The value at a path of property names, or undefined. */
export function valueAt(document: unknown, ...path: string[]): unknown {
  return path.reduce((value, key) => (isObject(value) ? value[key] : undefined), document);
}
