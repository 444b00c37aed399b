// What becomes of the members of a request that we do not know (TS 29.116 9.1).
import { invalid, isObject, itemOf, membersOf, pathName, quote, type Members } from '@bmsc/model';
import { distance } from 'fastest-levenshtein';
import type { z } from 'zod';

/** No other BM-SC puts anything there, so what is unknown in it is a mistake. */
const OWN = 'x-bmsc';
const MAX_IGNORED = 100;
const MAX_TYPOS = 2;
const LETTERS_FOR_A_TYPO = 5;

const wordsOf = (name: string): string[] => name.split(/[^a-zA-Z\d]+|(?<=[a-z])(?=[A-Z])/).filter(Boolean);
const fold = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** The known name that `given` is a slip for: in its spelling, or by leaving out words at either end. */
export function nearMiss(given: string, known: string[]): string | undefined {
  const folded = fold(given.slice(0, 100));
  const allowed = Math.min(MAX_TYPOS, Math.floor(folded.length / LETTERS_FOR_A_TYPO));
  const count = wordsOf(given.slice(0, 100)).length;
  const partsOf = (name: string): string[] =>
    count < 2 ? [] : [wordsOf(name).slice(0, count).join(''), wordsOf(name).slice(-count).join('')];
  const nearest = (formsOf: (name: string) => string[]): string | undefined =>
    known
      .map((name) => ({ name, typos: Math.min(...formsOf(name).map((form) => distance(folded, fold(form)))) }))
      .filter(({ typos }) => typos <= allowed)
      .sort((a, b) => a.typos - b.typos)
      .at(0)?.name;
  return nearest((name) => [name]) ?? nearest(partsOf);
}

/**
 * Unsets the unknown members of `body`, and gives their paths. One that every entry of a list has is named once.
 * A near miss is refused, since the provider would otherwise get the default in place of what it meant.
 */
export function dropUnknown(schema: z.ZodType, body: unknown): string[] {
  const ignored: string[] = [];
  const seen = new Map<Members, Set<string>>();

  const note = (members: Members, path: PropertyKey[], key: string): void => {
    const names = seen.get(members) ?? new Set();
    if (names.has(key)) return;
    seen.set(members, names.add(key));
    const name = pathName([...path, key]);
    const { shape, aliases = {} } = members;
    const meant = nearMiss(key, [...Object.keys(shape), ...Object.keys(aliases)]);
    if (meant) throw invalid(name, `is unknown; the nearest known property is ${quote(aliases[meant] ?? meant)}`);
    if (ignored.push(name) > MAX_IGNORED) throw invalid('body', `has more than ${MAX_IGNORED} unknown properties`);
  };

  const walk = (own: z.ZodType, value: unknown, path: PropertyKey[]): void => {
    const item = itemOf(own);
    const members = membersOf(item ?? own);
    if (!members) return;
    if (item && Array.isArray(value)) return value.forEach((entry, index) => visit(members, entry, [...path, index]));
    visit(members, value, path);
  };

  const visit = (members: Members, value: unknown, path: PropertyKey[]): void => {
    if (!isObject(value)) return;
    const { shape, aliases = {} } = members;
    for (const key of Object.keys(value)) {
      const child = value[key];
      if (Object.hasOwn(shape, key)) {
        if (key !== OWN && typeof child === 'object') walk(shape[key], child, [...path, key]);
      } else if (!Object.hasOwn(aliases, key)) {
        note(members, path, key);
        // Deleting it would have the engine rebuild the object.
        value[key] = undefined;
      }
    }
  };

  walk(schema, body, []);
  return ignored;
}
