// What the session types that send objects over FLUTE have in common.
import { ObjectRow, sessionSdp, type Change, type Environment, type SessionRow } from '@bmsc/platform';
import { takesPushes, type FileProgress, type FileStatus, type TypeDetails } from '@bmsc/provisioning';
import { withSegment } from '@bmsc/transcoding';
import type { TypeHandler } from './type-handler';

export const OBJECT_DELIVERY: Pick<TypeHandler, 'leave' | 'sdp'> = {
  leave: async ({ db }, { id }) => void (await db.delete(ObjectRow, { sessionId: id })),
  sdp: ({ service, session, bearer }, settings) => sessionSdp(service, session, bearer, settings),
};

export async function relocatePushed(
  change: Change,
  sessionId: number,
  locationOf: (name: string) => string,
): Promise<void> {
  const files = await change.db.find(ObjectRow, {
    where: { sessionId, kind: 'pushed' },
    select: { id: true, name: true },
  });
  const moved = files.map(({ id, name }) => ({ id, location: locationOf(name) }));
  await change.updateMany(ObjectRow, moved);
}

function statusOf({ status }: ObjectRow, session: SessionRow): FileStatus {
  return status === 'prepared' && session.state === 'Session Active' ? 'in transmission queue' : status;
}

function outputsOf({ location, transcoded }: ObjectRow): string[] | undefined {
  return transcoded
    ? [transcoded.segment, ...transcoded.companions].map((segment) => withSegment(location, segment))
    : undefined;
}

export function progressOf(file: ObjectRow, session: SessionRow): FileProgress {
  return {
    url: file.url,
    location: file.location,
    sizeBytes: file.content?.size ?? file.entry?.sizeBytes,
    status: statusOf(file, session),
    reason: file.reason ?? undefined,
    outputs: outputsOf(file),
  };
}

/** Empty for a session that pulls. */
export function pushDetails(files: ObjectRow[], session: SessionRow, environment: Environment): TypeDetails {
  if (!takesPushes(session.config)) return {};
  const pushedFiles = files.filter(({ kind }) => kind === 'pushed').map((file) => progressOf(file, session));
  return { pushUrl: environment.pushUrl(session.id), pushedFiles };
}
