// What a provider is shown of a delivery object.
import { withSegment } from '@bmsc/transcoding';
import type { SessionState } from '../sessions/state';
import type { FileProgress } from '../types/details';
import type { FileStatus } from '../types/listed-file';
import type { DeliveryObject, ObjectState } from './object';

export type Shown = Pick<DeliveryObject, 'url' | 'location' | 'status' | 'reason' | 'transcoded' | 'lateMs'>;

/** The state in the words of TS 26.348 table 5.4-5. */
export function shownStatus(status: ObjectState, sessionState: SessionState): FileStatus {
  if (status === 'withheld') return 'fetched';
  return status === 'prepared' && sessionState === 'Session Active' ? 'in transmission queue' : status;
}

export function progressOf(
  { url, location, status, reason, transcoded, lateMs }: Shown,
  sessionState: SessionState,
): FileProgress {
  const segments = transcoded ? [transcoded.segment, ...transcoded.companions] : undefined;
  const outputs = segments?.map((segment) => withSegment(location, segment));
  return {
    url,
    location,
    status: shownStatus(status, sessionState),
    reason: reason ?? undefined,
    outputs,
    lateMs: lateMs ?? undefined,
  };
}
