// A scenario file: its form, and the checks that need no BM-SC. docs/scenarios.md describes it.
import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import {
  areaSchema,
  decodeText,
  field,
  invalid,
  isObject,
  overlay,
  providerSchema,
  read,
  resource,
  takesPushes,
  userSchema,
  type JsonObject,
  type SessionConfig,
  type System,
} from '@bmsc/model';
import { describeSystemError } from '@bmsc/udp';
import { channelSchema, previewService, previewSession, readSessionRequest } from '@bmsc/xmb-format';
import { distance } from 'fastest-levenshtein';
import { z } from 'zod';
import { Place } from './place';
import { duration, withTimes } from './times';

const MAX_FILE_BYTES = 8 * 2 ** 20;
/** From a session's creation to its default start. */
const DEFAULT_LEAD_SECONDS = 3600;

export interface Entry {
  name: string;
  place: Place;
  /** The body of its request. */
  properties: JsonObject;
}

export interface ChannelChange {
  /** From the session's start. */
  atSeconds: number;
  channel: JsonObject | null;
}

export type ProviderEntry = Entry & { users: Entry[] };
export interface Push {
  file: string;
  deadlineSeconds?: number;
}
export type SessionEntry = Entry & { push: Push[]; changes: ChannelChange[] };
export type ServiceEntry = Entry & { provider: string; sessions: SessionEntry[] };

export interface Scenario {
  areas: Entry[];
  providers: ProviderEntry[];
  services: ServiceEntry[];
}

const anything = z.unknown().optional();
const rootSchema = resource({ areas: anything, providers: anything, services: anything });
const changeSchema = resource({ at: duration(), channel: channelSchema.nullable() });

/** Throws an error that names the line, before anything has been changed. */
export function readScenario(path: string): Scenario {
  const [place, value] = Place.open(path, readText(path));
  if (!isObject(value)) throw place.error('expected "areas:", "providers:" or "services:"');
  const root = place.check(() => read(rootSchema, value));
  return {
    areas: entriesOf(place.below('areas'), root.areas).map(readArea),
    providers: entriesOf(place.below('providers'), root.providers).map(readProvider),
    services: entriesOf(place.below('services'), root.services).map((entry) => readService(entry, dirname(path))),
  };
}

function readText(path: string): string {
  try {
    if (statSync(path).size > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB`);
    return decodeText(readFileSync(path));
  } catch (cause) {
    throw new Error(`Cannot read ${path}: ${describeSystemError(cause)}`, { cause });
  }
}

function entriesOf(parent: Place, value: unknown): Entry[] {
  if (value === undefined || value === null) return [];
  if (!isObject(value)) throw parent.error('must be names, each with a colon and its properties below it');
  return Object.entries(value).map(([name, properties]) => {
    const place = parent.below(name);
    // In a URL, a name of dots would lead to the resource above.
    if (/^\.{0,2}$/.test(name) || name !== name.trim()) throw place.error('is not a name');
    if (properties !== null && !isObject(properties)) throw place.error('must hold properties, as "key: value"');
    return { name, place, properties: properties ?? {} };
  });
}

/** Parts the keys that belong to the scenario from those of the resource. */
function split<Own extends Record<string, z.ZodType>>(
  { place, properties }: Entry,
  own: Own,
): [own: z.output<z.ZodObject<Own>>, rest: JsonObject] {
  const pick = (wanted: boolean): JsonObject =>
    Object.fromEntries(Object.entries(properties).filter(([key]) => Object.hasOwn(own, key) === wanted));
  const misspelt = Object.keys(pick(false)).filter((key) => Object.keys(own).some((name) => distance(key, name) <= 2));
  const given = { ...pick(true), ...Object.fromEntries(misspelt.map((key) => [key, ''])) };
  return [place.check(() => read(resource(own), given)), pick(false)];
}

const labelled = (properties: JsonObject, label: string): JsonObject => {
  const given = properties['x-bmsc'] ?? {};
  return { ...properties, 'x-bmsc': isObject(given) ? overlay(given, { label }) : given };
};

function readArea(entry: Entry): Entry {
  entry.place.check(() => read(areaSchema, entry.properties));
  return entry;
}

function readProvider(entry: Entry): ProviderEntry {
  const [own, properties] = split(entry, { users: anything });
  entry.place.check(() => read(providerSchema, { ...properties, name: entry.name }));
  const users = entriesOf(entry.place.below('users'), own.users);
  for (const user of users) user.place.check(() => read(userSchema, { ...user.properties, name: user.name }));
  return { ...entry, properties, users };
}

function readService(entry: Entry, folder: string): ServiceEntry {
  const [own, rest] = split(entry, { provider: field.text(64).trim().default('lab'), sessions: anything });
  const properties = labelled(rest, entry.name);
  const { system } = entry.place.check(() => previewService(properties)).config;
  const sessions = entriesOf(entry.place.below('sessions'), own.sessions);
  return {
    ...entry,
    properties,
    provider: own.provider,
    sessions: sessions.map((s) => readSession(s, system, folder)),
  };
}

const pushSchema = z.preprocess(
  (push) => (typeof push === 'string' ? { file: push } : push),
  resource({ file: field.text(4096), deadline: duration().optional() }),
);

function readSession(entry: Entry, system: System, folder: string): SessionEntry {
  const [own, rest] = split(entry, {
    push: field.list(pushSchema, 10_000).default([]),
    changes: field.list(changeSchema, 10_000).default([]),
  });
  const properties = labelled(rest, entry.name);
  const push = own.push.map(({ file, deadline }) => ({
    file: resolve(folder, file.replaceAll('\\', '/')),
    deadlineSeconds: deadline,
  }));
  entry.place.check(() => {
    const session = preview(properties, system);
    if (push.length > 0 && !takesPushes(session)) throw invalid('push', 'needs ingest-mode "Push"');
    push.map(({ file }) => file).forEach(checkPushed);
  });
  const changes = own.changes.map(({ at, channel }) => ({ atSeconds: at, channel: channel && { ...channel } }));
  return { ...entry, properties, push, changes: changes.sort((a, b) => a.atSeconds - b.atSeconds) };
}

/** Whether a fixed stop has passed is for the BM-SC to say: the session may have been made while it had not. */
function preview(properties: JsonObject, system: System): SessionConfig {
  const nowSeconds = Math.floor(Date.now() / 1000);
  const timed = withTimes(properties, nowSeconds);
  const stop = readSessionRequest(timed, { strict: true, replaces: false }).patch['session-stop'] ?? Infinity;
  return previewSession(timed, Math.min(nowSeconds, stop - DEFAULT_LEAD_SECONDS - 1), system);
}

function checkPushed(file: string, index: number, all: string[]): void {
  const refuse = (reason: string): Error => invalid(`push[${index}]`, reason);
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw refuse(`there is no file ${file}`);
  const twin = all.slice(0, index).find((other) => basename(other) === basename(file));
  if (twin) throw refuse(`would go on air under the same name as ${twin}`);
}
