// Finds the bearer that a session asks to share (TS 29.116 table 5.2.2.1-1). The caller holds the `bearers` lock.
import { isDeepStrictEqual } from 'node:util';
import { refuse, type SessionRef } from '@bmsc/model';
import type { BearerRow, UnitOfWork, SessionRow } from '@bmsc/store';

/** A session that has joined stays on its bearer, whatever has become of the session that it named. */
export async function findSharedBearer(
  change: UnitOfWork,
  providerId: number,
  before: SessionRow | undefined,
  named: SessionRef,
): Promise<BearerRow> {
  if (before && isDeepStrictEqual(before.config.sharesWith, named)) {
    return change.bearers.get(before.bearerId);
  }
  const { serviceId, sessionId: id } = named;
  const original = await change.sessions.findOwn({ serviceId, providerId }, id);
  const name = `session ${id} of service ${serviceId}`;
  if (!original) throw refuse('sharesWith', `you have no ${name}`);
  if (original.id === before?.id) throw refuse('sharesWith', 'must name another session, not this one');
  if (original.state === 'Session Terminated') throw refuse('sharesWith', `${name} has terminated`);
  if (!original.config.shareable) throw refuse('sharesWith', `${name} does not offer its resources for sharing`);
  if (before?.ownsBearer && before.bearerId === original.bearerId) {
    throw refuse('sharesWith', `${name} already shares the bearer of this session`);
  }
  return change.bearers.get(original.bearerId);
}
