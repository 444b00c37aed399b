// The rules for the session types that can have a push folder.
import { invalid } from '../problem';
import type { SessionProperties } from './session';
import type { CurrentSession } from './type-rules';

export function takesPushes(properties: SessionProperties): boolean {
  return (properties['file-session'] ?? properties['application-session'])?.['ingest-mode'] === 'Push';
}

/** Refuses a change of the property `name`, which decides how the session is fed, once that has begun. */
export function checkNotFed(name: string, { state, holdsPushedFiles }: CurrentSession): void {
  if (state === 'Session Active') throw invalid(name, 'cannot change while the session is active', 409);
  if (holdsPushedFiles) throw invalid(name, 'cannot change while the push folder holds files', 409);
}
