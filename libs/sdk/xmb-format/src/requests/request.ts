// The body of a POST, PATCH or PUT, checked as far as it can be without the stored resource.
import { asPatch, isObject, read, type JsonObject } from '@bmsc/model';
import type { z } from 'zod';
import { dropUnknown } from './unknown-members';

export interface Handling {
  /** Unknown properties are refused, and not ignored (RFC 7240 4.4). */
  strict: boolean;
  /** The body stands for the whole resource, as in a PUT (TS 29.116 5.2.1.2.3.2 and 5.2.2.2.3.2). */
  replaces: boolean;
}

export interface XmbRequest<Body> {
  patch: Body;
  replaces: boolean;
  /** The provider has read the resource from us, so what it has not edited is not its choice. */
  sentBack: boolean;
  /** The paths of the unknown properties. */
  ignored: string[];
}

export const prefersStrict = (prefer = ''): boolean => /(^|,)\s*handling\s*=\s*"?strict"?\s*([,;]|$)/i.test(prefer);

/** Changes `body`. */
export function readRequest<Body>(
  schema: z.ZodType<Body>,
  body: unknown,
  { strict, replaces }: Handling,
  isSentBack: (document: JsonObject) => boolean,
): XmbRequest<Body> {
  const document = asPatch(body);
  const ignored = strict ? [] : dropUnknown(schema, document);
  return { patch: read(schema, document), replaces, sentBack: isSentBack(document), ignored };
}

/** The patch that resets all that `stored` has and `given` leaves out, but for the properties that are `kept`. */
export function omissions(stored: JsonObject, given: JsonObject, kept: string[] = []): JsonObject {
  return Object.fromEntries(
    Object.entries(stored).flatMap(([name, value]): [string, unknown][] => {
      const now = given[name];
      if (value === undefined || kept.includes(name)) return [];
      if (now === undefined) return [[name, null]];
      const inner = isObject(value) && isObject(now) ? omissions(value, now) : {};
      return Object.keys(inner).length > 0 ? [[name, inner]] : [];
    }),
  );
}

/** The answer to a request, which tells what was ignored in it. */
export function withIgnored<View extends { 'x-bmsc': object }>(view: View, { ignored }: XmbRequest<unknown>): View {
  return ignored.length > 0 ? { ...view, 'x-bmsc': { ...view['x-bmsc'], ignored } } : view;
}
