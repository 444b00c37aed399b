// The value types of XML Schema, read with errors that name the place.
import { quote, XmlError } from './error';
import type { XmlElement } from './read';

const DATE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(?:\.\d+)? ?(?:Z|([+-]\d\d):?(\d\d))?$/i;
const DURATION = /^P(?=.)(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

export interface ValueType<T> {
  expected: string;
  parse(text: string): T | undefined;
}

export const TEXT: ValueType<string> = { expected: 'text', parse: (text) => text };
export const INTEGER: ValueType<number> = {
  expected: 'a whole number',
  parse: (text) => (/^\+?\d{1,15}$/.test(text) ? Number(text) : undefined),
};
export const DECIMAL: ValueType<number> = {
  expected: 'a number such as 1.25',
  parse: (text) => (/^\+?(\d{1,15}(\.\d*)?|\.\d+)$/.test(text) ? Number(text) : undefined),
};
export const BOOLEAN: ValueType<boolean> = {
  expected: 'true or false',
  parse: (text) => (/^(true|false|1|0)$/i.test(text) ? /^(true|1)$/i.test(text) : undefined),
};
/** Unix seconds. A time without a zone is UTC. */
export const TIME: ValueType<number> = {
  expected: 'a time such as 2030-01-31T23:00:00Z',
  parse(text) {
    const [, date, time, hours = '+00', minutes = '00'] = DATE_TIME.exec(text) ?? [];
    const milliseconds = Date.parse(`${date}T${time}${hours}:${minutes}`);
    const dayExists = new Date(`${date}T00:00Z`).getUTCDate() === Number(date?.slice(-2));
    return dayExists && !Number.isNaN(milliseconds) ? milliseconds / 1000 : undefined;
  },
};
export const DURATION_SECONDS: ValueType<number> = {
  expected: 'a duration in days, hours, minutes and seconds, such as PT10M',
  parse(text) {
    const match = DURATION.exec(text);
    return match
      ? [86_400, 3600, 60, 1].reduce((sum, unit, i) => sum + unit * Number(match[i + 1] ?? 0), 0)
      : undefined;
  },
};

export function children(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((candidate) => candidate.name === name) ?? [];
}

export function child(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((candidate) => candidate.name === name);
}

/** `name` is a child element, `@attribute`, or `.` for the element's own text. An empty value counts as absent. */
export function optional<T>(parent: XmlElement | undefined, name: string, type: ValueType<T>): T | undefined {
  if (!parent) return undefined;
  const holder = name === '.' ? parent : child(parent, name);
  const text = (name.startsWith('@') ? parent.attributes.get(name.slice(1)) : holder?.text)?.trim();
  if (!text) return undefined;
  const value = type.parse(text);
  if (value !== undefined) return value;
  throw new XmlError(`${place(parent, name)} is ${quote(text)}, and must be ${type.expected}`);
}

export function required<T>(parent: XmlElement, name: string, type: ValueType<T>): T {
  const value = optional(parent, name, type);
  if (value !== undefined) return value;
  throw new XmlError(`${place(parent, name)} is missing, and must be ${type.expected}`);
}

/** The values of all children of one name. */
export function each<T>(parent: XmlElement | undefined, name: string, type: ValueType<T>): T[] {
  return children(parent, name).flatMap((item) => optional(item, '.', type) ?? []);
}

function place(parent: XmlElement, name: string): string {
  return name === '.' ? parent.name : `${parent.name}/${name}`;
}
