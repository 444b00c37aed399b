// Turns a request for a session into the change of the model that it asks for.
import { isDeepStrictEqual } from 'node:util';
import {
  edits,
  invalid,
  overlay,
  quote,
  read,
  SESSION_TYPES,
  normalizeSession,
  valueAt,
  type Feature,
  type ListedFile,
  type SessionChange,
  type SessionConfig,
  type SessionType,
  type System,
} from '@bmsc/model';
import { namingFields } from '../field-names';
import { omissions, readRequest, type Handling, type XmbRequest } from '../requests/request';
import { readChoices, writeChoices } from './choices';
import { checkFeatures } from './features';
import { readListedFile } from './file-list';
import { eitherFormSchema, fillsSection, nested, typeOfFlat, type EitherForm } from './flat-form';
import { SECTION_OF_TYPE, sessionSchema, type SessionPatch, type SessionView } from './schema';

export type SessionRequest = XmbRequest<EitherForm>;

/** What a PUT leaves alone when it does not name it: the defaults of the times belong to the session's creation. */
const KEPT_BY_PUT = ['session-start', 'session-stop', 'session-type', 'x-bmsc'];

export function readSessionRequest(body: unknown, handling: Handling): SessionRequest {
  return readRequest(eitherFormSchema, body, handling, (document) => 'session-state' in document);
}

export interface Standing {
  /** Absent for a new session. */
  config?: SessionConfig;
  /** The resource as it would be read now. Needed for a request that was sent back. */
  shown?: SessionView;
  /** Those of its service. */
  features: Feature[] | null;
  /** Of a session that names none; `3gpp` when absent. */
  defaultProfile?: SessionConfig['profile'];
}

/** Without `session-type`, a new or replaced session has the type of the section that is given. */
function typeOf({ patch, replaces }: SessionRequest, before: SessionType | undefined): SessionType {
  const named = patch['session-type'];
  const given = SESSION_TYPES.filter((type) => patch[SECTION_OF_TYPE[type]] != null);
  const filled = given.find((type) => fillsSection(patch, type)) ?? typeOfFlat(patch);
  const bySection = filled ?? (given.length === 1 ? given[0] : undefined);
  if (named !== undefined) return named ?? bySection ?? 'Files';
  return (replaces ? (bySection ?? before) : (before ?? bySection)) ?? 'Files';
}

function checkSections(patch: SessionPatch, type: SessionType): void {
  const foreign = SESSION_TYPES.find((other) => other !== type && fillsSection(patch, other));
  if (!foreign) return;
  const own = `this session's is ${quote(type)}, which has ${SECTION_OF_TYPE[type]}`;
  throw invalid(SECTION_OF_TYPE[foreign], `belongs to session-type ${quote(foreign)}, and ${own}`);
}

/** Undefined when the list stays as it is. */
function fileListOf({ 'files-session': section }: SessionPatch): ListedFile[] | undefined {
  const entries = section === null ? null : section?.['file-list'];
  return entries === null ? [] : entries?.map(readListedFile);
}

/** A stop that is sent back with a new start holds, unless the start has moved past it. */
function editsOf(asRead: EitherForm, given: SessionPatch): SessionPatch {
  const edited: SessionPatch = edits(asRead, given);
  const [start, stop] = [edited['session-start'], given['session-stop']];
  return start && stop && stop > start ? { ...edited, 'session-stop': stop } : edited;
}

/** A 5G session has its schedule in `x-bmsc.mbs` too. A change in either place, or a reset of `mbs`, is one of both. */
function withOneSchedule(patch: SessionPatch, config: SessionConfig | undefined): SessionPatch {
  const own = patch['x-bmsc'];
  if (own?.mbs === null && config?.mbs) return { ...patch, 'x-bmsc': { recurrence: null, overrides: null, ...own } };
  if (!own?.mbs) return patch;
  const { recurrence, overrides, ...mbs } = own.mbs;
  const given = Object.entries({ recurrence, overrides }).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (isDeepStrictEqual(value, valueAt(own, name)) || valueAt(own, name) === undefined) continue;
    throw invalid(`x-bmsc.mbs.${name}`, `disagrees with x-bmsc.${name}; give one of the two`);
  }
  return { ...patch, 'x-bmsc': { ...own, ...Object.fromEntries(given), mbs } };
}

export function sessionChange(
  { config, shown, features, defaultProfile = '3gpp' }: Standing,
  request: SessionRequest,
): SessionChange {
  const type = typeOf(request, config?.type);
  const given = nested(request.patch, type);
  const stored = config && writeChoices(config);
  const listed = stored?.['files-session'] ? { 'files-session': { 'file-list': [] } } : {};
  const resets =
    stored && request.replaces ? omissions(overlay(stored, listed) as SessionView, given, KEPT_BY_PUT) : {};
  const asRead = shown && read(eitherFormSchema, JSON.parse(JSON.stringify(shown)));
  const patch = withOneSchedule(overlay(resets, asRead ? editsOf(asRead, given) : given) as SessionPatch, config);
  checkSections(patch, type);
  // The list is kept with the files, and is costly to check a second time.
  const unlisted = patch['files-session'] ? overlay(patch, { 'files-session': { 'file-list': null } }) : patch;
  const view = read(sessionSchema, overlay(stored ?? {}, unlisted));
  const change = {
    config: readChoices(view, type, patch, defaultProfile),
    startSeconds: patch['session-start'],
    stopSeconds: patch['session-stop'],
    fileList: type === 'Files' ? fileListOf(patch) : undefined,
  };
  checkFeatures(change, features);
  return change;
}

/** Checks the body of a new session strictly, as far as that can be done without a BM-SC. */
export function previewSession(body: unknown, nowSeconds: number, system: System = 'mbms'): SessionConfig {
  const change = sessionChange({ features: null }, readSessionRequest(body, { strict: true, replaces: false }));
  return namingFields(() => normalizeSession(undefined, change, nowSeconds, system).config);
}
