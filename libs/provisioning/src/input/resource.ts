// JSON objects as xMB treats them: null resets, read-only properties are ignored, unknown ones are named.
import { closest } from 'fastest-levenshtein';
import { z } from 'zod';
import { Problem, quote, type InvalidParam } from '../problem';
import { findName, wanted } from './fields';

export type JsonObject = Record<string, unknown>;

const MAX_REPORTED = 20;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function readOnly<Value>(schema: z.ZodType<Value>, description: string): z.ZodOptional<z.ZodType<Value>> {
  return schema.optional().meta({ readOnly: true, description });
}

interface Reading {
  /** Other names of properties. An alias wins over the name that it stands for. */
  aliases?: Record<string, string>;
  /** Known properties that have no effect in this BM-SC, and so are refused. */
  unsupported?: string[];
  anyCase?: boolean;
}

export function resource<Shape extends Record<string, z.ZodType>>(
  shape: Shape,
  { aliases = {}, unsupported = [], anyCase = false }: Reading = {},
): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const names = Object.keys(shape);
  const tidy = (value: unknown, context: z.RefinementCtx): unknown => {
    if (!isObject(value)) return value;
    const tidied: JsonObject = {};
    let unknown = 0;
    for (const [key, child] of Object.entries(value)) {
      const alias = Object.hasOwn(aliases, key) ? aliases[key] : undefined;
      const name = alias ?? (anyCase ? findName(names, key) : names.find((known) => known === key));
      if (name === undefined) {
        if (unsupported.includes(key) && child === null) continue;
        if (++unknown > MAX_REPORTED) break;
        const fault = unsupported.includes(key)
          ? { message: 'is not supported by this BM-SC' }
          : { message: 'is unknown', params: { names } };
        context.addIssue({ code: 'custom', path: [key], ...fault });
      } else if (!shape[name].meta()?.readOnly && (alias || !(name in tidied))) {
        tidied[name] = child === null && !shape[name].safeParse(null).success ? undefined : child;
      }
    }
    return tidied;
  };
  return z.preprocess(tidy, z.object(shape, wanted('an object')));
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

function pathName(path: PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key).slice(0, 100)}`));
  return steps.join('').replace(/^\./, '') || 'body';
}
