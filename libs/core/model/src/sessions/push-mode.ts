// The rules for the session types that can have a push folder.
import { refuse, type Field } from '../types/refusal';
import type { SessionConfig } from '../types/session';
import type { CurrentSession } from './type-rules';

export const takesPushes = ({ ingest }: SessionConfig): boolean => ingest === 'push';

/** Refuses a change of `field`, which decides how the session is fed, once that has begun. */
export function checkNotFed(field: Field, { state, holdsPushedFiles }: CurrentSession): void {
  if (state === 'Session Active') throw refuse(field, 'cannot change while the session is active', 409);
  if (holdsPushedFiles) throw refuse(field, 'cannot change while the push folder holds files', 409);
}
