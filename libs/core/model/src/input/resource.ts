// JSON objects as the APIs treat them: null resets, read-only properties are ignored, unknown ones are named.
import { closest } from 'fastest-levenshtein';
import { z } from 'zod';
import { Problem, quote, type InvalidParam } from '../problem';
import { MAX_REPORTED } from './bounded-list';
import { nameFinder, wanted } from './fields';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function readOnly<Value>(schema: z.ZodType<Value>, description: string): z.ZodOptional<z.ZodType<Value>> {
  return schema.optional().meta({ readOnly: true, description });
}

/** A read-only property that every answer has. */
export function alwaysShown<Value>(schema: z.ZodType<Value>, description: string): z.ZodOptional<z.ZodType<Value>> {
  return schema.optional().meta({ readOnly: true, alwaysShown: true, description });
}

export interface Reading {
  /** Other names of properties. An alias wins over the name that it stands for. */
  aliases?: Record<string, string>;
  /** Known properties that have no effect in this BM-SC, and so are refused. */
  unsupported?: string[];
  anyCase?: boolean;
}

export interface Members extends Reading {
  shape: Record<string, z.ZodType>;
}

const MEMBERS = new WeakMap<z.ZodType, Members>();

/** The schema without what makes it optional, nullable or defaulted. */
export function unwrapped(schema: z.ZodType): z.ZodType {
  return 'innerType' in schema.def ? unwrapped(schema.def.innerType as z.ZodType) : schema;
}

/** The schema that a value must fit once it has been tidied. */
function coreOf(schema: z.ZodType): z.ZodType {
  const bare = unwrapped(schema);
  return 'out' in bare.def ? coreOf(bare.def.out as z.ZodType) : bare;
}

/** Undefined unless `resource` has made the schema. */
export const membersOf = (schema: z.ZodType): Members | undefined => MEMBERS.get(coreOf(schema));

/** Undefined unless the schema is that of a list. */
export function itemOf(schema: z.ZodType): z.ZodType | undefined {
  const { def } = coreOf(schema);
  return 'element' in def ? (def.element as z.ZodType) : undefined;
}

export function resource<Shape extends Record<string, z.ZodType>>(
  shape: Shape,
  { aliases = {}, unsupported = [], anyCase = false }: Reading = {},
): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const names = Object.keys(shape);
  const spellings = new Map([...names.map((name) => [name, name] as const), ...Object.entries(aliases)]);
  const findInAnyCase = anyCase ? nameFinder(names) : undefined;
  const readOnlyNames = new Set(names.filter((name) => shape[name].meta()?.readOnly));
  const nullable = new Map<string, boolean>();
  const takesNull = (name: string): boolean => {
    if (!nullable.has(name)) nullable.set(name, shape[name].safeParse(null).success);
    return nullable.get(name) === true;
  };
  const tidy = (value: unknown, context: z.RefinementCtx): unknown => {
    if (!isObject(value)) return value;
    const given = new Map<string, unknown>();
    let unknown = 0;
    for (const key of Object.keys(value)) {
      const child = value[key];
      const name = spellings.get(key) ?? findInAnyCase?.(key);
      if (name === undefined) {
        if (child === undefined || (unsupported.includes(key) && child === null)) continue;
        if (++unknown > MAX_REPORTED) break;
        const fault = unsupported.includes(key)
          ? { message: 'is not supported by this BM-SC' }
          : { message: 'is unknown', params: { names } };
        context.addIssue({ code: 'custom', path: [key], ...fault });
      } else if (!readOnlyNames.has(name) && (!given.has(name) || Object.hasOwn(aliases, key))) {
        given.set(name, child === null && !takesNull(name) ? undefined : child);
      }
    }
    // In one order, whichever the document has: each order is a new class of objects to the engine.
    const tidied: JsonObject = {};
    for (const name of names) if (given.has(name)) tidied[name] = given.get(name);
    return tidied;
  };
  const object = z.object(shape, wanted('an object'));
  MEMBERS.set(object, { shape, aliases, unsupported, anyCase });
  return z.preprocess(tidy, object);
}

/** Validates a document, or refuses it with the name and the reason of each fault. */
export function read<Value>(schema: z.ZodType<Value>, document: unknown): Value {
  const result = schema.safeParse(document);
  if (result.success) return result.data;
  const params = result.error.issues
    .slice(0, MAX_REPORTED)
    .map((issue): InvalidParam => ({ name: pathName(issue.path), reason: reasonOf(issue) }))
    .filter(({ name }, index, all) => all.findIndex((other) => other.name === name) === index);
  throw new Problem(400, params.map(({ name, reason }) => `${name}: ${reason}`).join('; '), params);
}

/** The nearest name is costly, so it is looked for only in the faults that are reported. */
function reasonOf(issue: z.core.$ZodIssue): string {
  const names = issue.code === 'custom' ? (issue.params?.names as string[] | undefined) : undefined;
  if (!names) return issue.message;
  const nearest = closest(String(issue.path.at(-1)).slice(0, 100).toLowerCase(), names);
  return `${issue.message}; the nearest known property is ${quote(nearest)}`;
}

export function pathName(path: PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key).slice(0, 100)}`));
  return steps.join('').replace(/^\./, '') || 'body';
}
