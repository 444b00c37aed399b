// Table 5.2.2.1-1 of TS 29.116 has at the top of a session what Annex B nests in sections. We read both.
import { isDeepStrictEqual } from 'node:util';
import {
  invalid,
  membersOf,
  overlay,
  patchSchemaOf,
  quote,
  read,
  resource,
  SESSION_TYPES,
  valueAt,
  type JsonObject,
  type Members,
  type SessionType,
} from '@bmsc/model';
import type { z } from 'zod';
import { SECTION_OF_TYPE, SESSION_ALIASES, SESSION_MEMBERS, type SessionPatch } from './schema';

const sectionOf = (type: SessionType): z.ZodType => SESSION_MEMBERS[SECTION_OF_TYPE[type]];
const membersOfType = (type: SessionType): Members => membersOf(sectionOf(type)) ?? { shape: {} };

/** Where two sections have a member, that of the earlier type counts. It takes all that the later one does. */
const SECTIONS = SESSION_TYPES.map(membersOfType).reverse();

/** A patch that may have members of the sections at its top. */
export type EitherForm = SessionPatch & JsonObject;

export const eitherFormSchema = patchSchemaOf(
  resource(Object.assign({}, ...SECTIONS.map(({ shape }) => shape), SESSION_MEMBERS) as Members['shape'], {
    aliases: Object.assign({}, ...SECTIONS.map(({ aliases }) => aliases), SESSION_ALIASES) as Members['aliases'],
  }),
) as z.ZodType<EitherForm>;

const flatNames = (patch: EitherForm): string[] => Object.keys(patch).filter((name) => !(name in SESSION_MEMBERS));
const typesWith = (name: string): SessionType[] => SESSION_TYPES.filter((type) => name in membersOfType(type).shape);

/** A client that writes every property gives those of the other types their defaults. */
function saysNothing(values: JsonObject, name: string): boolean {
  const value = values[name] ?? [];
  // A session of any type is announced on the SACH unless its service says otherwise.
  if (isDeepStrictEqual(value, []) || (name === 'session-announcement-mode' && value === 'SACH')) return true;
  const isDefault = (type: SessionType): boolean => {
    const member = membersOfType(type).shape[name];
    return isDeepStrictEqual(member.safeParse(value).data, member.parse(undefined) ?? '');
  };
  return typesWith(name).some(isDefault);
}

/** Whether the patch has the section of that type, with more than defaults in it. */
export function fillsSection(patch: SessionPatch, type: SessionType): boolean {
  const section = patch[SECTION_OF_TYPE[type]] ?? {};
  const own = read(sectionOf(type), {});
  const isOwnDefault = ([name, value]: [string, unknown]): boolean =>
    saysNothing(section, name) && (typesWith(name).length === 1 || !value || value === valueAt(own, name));
  return !Object.entries(section).every(isOwnDefault);
}

/** The type to which the flat members belong, if they tell. */
export function typeOfFlat(patch: EitherForm): SessionType | undefined {
  const telling = flatNames(patch).filter((name) => !saysNothing(patch, name));
  return telling.map(typesWith).find((types) => types.length === 1)?.[0];
}

/** The patch with its flat members in the section of `type`. They win over the nested ones. */
export function nested(patch: EitherForm, type: SessionType): SessionPatch {
  const flat = flatNames(patch);
  const own = flat.filter((name) => typesWith(name).includes(type));
  const foreign = flat.find((name) => !own.includes(name) && !saysNothing(patch, name));
  if (foreign) {
    throw invalid(
      foreign,
      `belongs to session-type ${quote(typesWith(foreign)[0])}, and this session's is ${quote(type)}`,
    );
  }
  const rest = Object.fromEntries(Object.entries(patch).filter(([name]) => !flat.includes(name)));
  const section = Object.fromEntries(own.map((name) => [name, patch[name]]));
  return own.length === 0 ? rest : (overlay(rest, { [SECTION_OF_TYPE[type]]: section }) as SessionPatch);
}
