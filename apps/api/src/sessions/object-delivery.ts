// What the session types that send objects over FLUTE have in common.
import { FileRow, sessionSdp, type SessionRow } from '@bmsc/platform';
import type { FileStatus, PushedFileView } from '@bmsc/provisioning';
import { withSegment } from '@bmsc/transcoding';
import type { TypeHandler } from './type-handler';

export const OBJECT_DELIVERY: Pick<TypeHandler, 'leave' | 'sdp'> = {
  leave: async ({ db }, { id }) => void (await db.delete(FileRow, { sessionId: id })),
  sdp: ({ service, session, bearer }, settings) => sessionSdp(service, session, bearer, settings),
};

function statusOf({ status }: FileRow, session: SessionRow): FileStatus {
  return status === 'prepared' && session.state === 'Session Active' ? 'in transmission queue' : status;
}

function outputsOf({ location, transcoded }: FileRow): string[] | undefined {
  return transcoded
    ? [transcoded.segment, ...transcoded.companions].map((segment) => withSegment(location, segment))
    : undefined;
}

export function fileView(file: FileRow, session: SessionRow): PushedFileView {
  return {
    'file-url': file.url,
    'file-display-url': file.location,
    'file-size': file.content?.size ?? file.entry?.['file-size'],
    'file-status': statusOf(file, session),
    'x-bmsc':
      file.reason || file.transcoded ? { reason: file.reason ?? undefined, outputs: outputsOf(file) } : undefined,
  };
}

export function pushedFiles(files: FileRow[], session: SessionRow): PushedFileView[] {
  return files.filter(({ kind }) => kind === 'pushed').map((file) => fileView(file, session));
}
