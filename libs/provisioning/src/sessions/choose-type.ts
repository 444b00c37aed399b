// Decides a session's type from an update, so that only that type's section remains.
import { findName } from '../input/fields';
import { overlay } from '../input/patch';
import type { JsonObject } from '../input/resource';
import { invalid, quote } from '../problem';
import { checkNotFed } from './push-mode';
import { SECTION_OF_TYPE, SESSION_TYPES } from './session';
import type { CurrentSession } from './type-rules';

/** Lays the patch over the stored properties. A type that is not known is left to the schema. */
export function typedDocument(current: CurrentSession | undefined, patch: JsonObject): unknown {
  const before = current?.properties['session-type'];
  const given = SESSION_TYPES.filter((type) => patch[SECTION_OF_TYPE[type]] != null);
  const named = patch['session-type'] ?? ('session-type' in patch ? undefined : before) ?? given.at(0) ?? 'Files';
  const type = typeof named === 'string' ? findName(SESSION_TYPES, named) : undefined;
  const stored: JsonObject = { ...current?.properties };
  if (!type) return overlay(stored, patch);
  const section = SECTION_OF_TYPE[type];
  const foreign = given.find((other) => other !== type);
  if (foreign) {
    const reason = `belongs to session-type ${quote(foreign)}, and this session's is ${quote(type)}, which has ${section}`;
    throw invalid(SECTION_OF_TYPE[foreign], reason);
  }
  if (current && before && before !== type) {
    checkNotFed('session-type', current);
    delete stored[SECTION_OF_TYPE[before]];
  }
  const document = overlay(stored, patch) as JsonObject;
  return { ...document, 'session-type': type, [section]: document[section] ?? {} };
}
