// The entries of a form: how each stands for a property of a resource, and which errors are its own.
import type { InvalidParam } from '@bmsc/model';
import { nowSeconds } from '../api/clock';
import { formatClock, formatDay } from '../ui/format';

export interface Entry {
  /** The property, with dots between its levels. */
  path: string;
  label: string;
  /**
   * `presence` is an object that turns something on by being there, `name` is a list of one text, `list` has commas
   * between its items, and `files` is a file list with a URL a line.
   */
  kind?: 'number' | 'time' | 'flag' | 'presence' | 'name' | 'list' | 'lines' | 'files';
  /** The label of each value that can be chosen. */
  options?: Record<string, string>;
  hint?: string;
  placeholder?: string;
  wide?: boolean;
  /** What a new resource gets when the entry is left empty. By default the property is left out. */
  whenEmpty?: 'now' | null;
}

export interface EntryGroup {
  title?: string;
  entries: Entry[];
}

/** The text of the entries that were edited, by their paths. */
export type Edits = Partial<Record<string, string>>;

type Json = Record<string, unknown>;
type ListedFile = { 'file-url': string };

function valueAt(resource: object, path: string): unknown {
  return path.split('.').reduce<unknown>((level, name) => (level as Json | undefined)?.[name], resource);
}

function put(resource: Json, path: string, value: unknown): void {
  const names = path.split('.');
  const parent = names.slice(0, -1).reduce((level, name) => (level[name] ??= {}) as Json, resource);
  parent[names[names.length - 1]] = value;
}

const itemsOf = (text: string, separator: string): string[] =>
  text.split(separator).flatMap((item) => item.trim() || []);

export function textOf({ path, kind }: Entry, resource: object): string {
  const value = valueAt(resource, path);
  if (value === undefined || value === null) return '';
  if (kind === 'time') return `${formatDay(Number(value) * 1000)}T${formatClock(Number(value) * 1000)}`;
  if (kind === 'presence') return 'true';
  if (kind === 'name') return (value as string[])[0] ?? '';
  if (kind === 'list') return (value as string[]).join(', ');
  if (kind === 'files') return (value as ListedFile[]).map((file) => file['file-url']).join('\n');
  return `${value as string | number | boolean}`;
}

/** What the text does not show of `before` is kept. Text that is no number goes as it is, for the BM-SC to name. */
function toValue({ kind }: Entry, text: string, before: unknown): unknown {
  switch (kind) {
    case 'number':
      return /^-?\d+(\.\d+)?$/.test(text.trim()) ? Number(text) : text;
    case 'time':
      return Math.floor(new Date(text).getTime() / 1000);
    case 'flag':
      return text === 'true';
    case 'presence':
      return {};
    case 'name':
      return [text, ...((before as string[] | undefined)?.slice(1) ?? [])];
    case 'list':
      return itemsOf(text, ',');
    case 'files': {
      const earlier = new Map((before as ListedFile[] | undefined)?.map((file) => [file['file-url'], file]));
      return itemsOf(text, '\n').map((url) => earlier.get(url) ?? { 'file-url': url });
    }
    default:
      return text;
  }
}

/** The body that creates a resource: `preset`, with the entries laid over it. */
export function creation(entries: Entry[], preset: object, edits: Edits): Json {
  const body = structuredClone(preset) as Json;
  for (const entry of entries) {
    const text = edits[entry.path] ?? textOf(entry, preset);
    if (text.trim()) put(body, entry.path, toValue(entry, text, undefined));
    else if (entry.whenEmpty !== undefined) put(body, entry.path, entry.whenEmpty && nowSeconds());
    else if (valueAt(body, entry.path) !== undefined) put(body, entry.path, undefined);
  }
  return body;
}

/** The body that updates a resource with the edited entries alone. An emptied one resets its property. */
export function update(entries: Entry[], resource: object, edits: Edits): Json {
  const body: Json = {};
  for (const entry of entries) {
    const text = edits[entry.path];
    if (text === undefined || text === textOf(entry, resource)) continue;
    const empty = entry.whenEmpty === 'now' ? nowSeconds() : null;
    put(body, entry.path, text.trim() ? toValue(entry, text, valueAt(resource, entry.path)) : empty);
  }
  return body;
}

export function concerns({ name }: InvalidParam, { path }: Entry): boolean {
  return name === path || name.startsWith(`${path}.`) || name.startsWith(`${path}[`);
}

export function errorOf(entry: Entry, params: InvalidParam[]): string | undefined {
  const reasons = params
    .filter((param) => concerns(param, entry))
    .map(({ name, reason }) => {
      const index = entry.kind === 'name' ? undefined : /^\[(\d+)\]/.exec(name.slice(entry.path.length))?.[1];
      return index === undefined ? reason[0].toUpperCase() + reason.slice(1) : `Item ${Number(index) + 1}: ${reason}`;
    });
  return reasons.join('; ') || undefined;
}
