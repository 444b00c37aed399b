// Tells that a file's transmission has ended when no close flag has said so (TR 26.946 6.1.1, 7.2.1.4).
import { ntpToUnixSeconds, type ReceivedObject } from '@bmsc/flute';
import { type FollowedSession, GRACE_MS } from '../procedures/sessions';

/**
 * The earliest of the session's stop, the description's expiry and the end of a silence. A file may be described long
 * before its turn, so until its first packet only the silence of the whole session counts.
 */
export function transmissionEndMs(
  object: Pick<ReceivedObject, 'heardAtMs' | 'expiresMs'> & Partial<Pick<ReceivedObject, 'file'>>,
  session: Pick<FollowedSession, 'heardAtMs' | 'stopMs'>,
  silenceSeconds: number,
): number {
  const heardAtMs = object.heardAtMs ?? session.heardAtMs ?? Infinity;
  // `File@Expires` is rounded down to the second (TS 26.517 6.2.3.5).
  const expiresNtp = object.file?.expiresNtp;
  const ownExpiryMs =
    expiresNtp === undefined ? Infinity : (ntpToUnixSeconds(expiresNtp, object.expiresMs / 1000) + 1) * 1000;
  return Math.min(session.stopMs + GRACE_MS, ownExpiryMs, object.expiresMs, heardAtMs + silenceSeconds * 1000);
}
