// Picks the fragments of a stored announcement that go inside a session, and gives each its form on air.
import {
  CONTENT_TYPES,
  MBS_CONTENT_TYPES,
  writeEmbeddingEnvelope,
  writeProcedures,
  writeRepairParameters,
} from '@bmsc/announcement';
import type { AnnouncedFragments, StoredFragment } from '@bmsc/store';

export interface InBandObject {
  /** Of the object on air. */
  location: string;
  contentType: string;
  text: string;
  isSchedule: boolean;
  fragment: StoredFragment;
  /** The announcement no longer has it, and it says that there are no procedures. */
  isCancellation: boolean;
}

const folderOf = (location: string): string => location.replace(/[^/]*$/, '');

/** `before` are those that the session had. One that its service does not announce has none. */
export function inBandObjects(
  announced: AnnouncedFragments,
  sessionId: number,
  before: InBandObject[],
): InBandObject[] {
  const { fragments, validUntilSeconds } = announced;
  const own = fragments.filter(({ location }) =>
    location.startsWith(`session-${sessionId}`, folderOf(location).length),
  );
  const sdps = own.filter(({ location }) => location.endsWith(`/session-${sessionId}.sdp`));
  // A session that has left the SACH is still there as cancelled, and its SA file has the truth.
  const sdp = sdps.find(({ offSach }) => offSach) ?? sdps.at(0);
  if (!sdp) return [];
  const folder = folderOf(sdp.location);
  const procedures = own.find(
    ({ location }) => location.startsWith(`${folder}session-${sessionId}-`) && !location.endsWith('.sdp'),
  );
  const schedule = fragments.find(({ location }) => location === `${folder}schedule.xml`);
  const earlier = before.find(({ isSchedule, fragment }) => !isSchedule && fragment.location.startsWith(folder));
  const cancellation = procedures ? undefined : earlier && cancellationOf(earlier);
  return [schedule, procedures ?? cancellation].flatMap((fragment) =>
    fragment
      ? {
          ...onAir(fragment, validUntilSeconds),
          fragment,
          isSchedule: fragment === schedule,
          isCancellation: fragment === cancellation,
        }
      : [],
  );
}

/** A description without procedures cancels those that receivers still have ahead of them (L.2.7). */
function cancellationOf({ fragment, isCancellation }: InBandObject): StoredFragment {
  if (isCancellation) return fragment;
  const isMbs = fragment.contentType === MBS_CONTENT_TYPES.repair;
  return {
    ...fragment,
    text: isMbs ? writeRepairParameters(undefined) : writeProcedures({}),
    version: fragment.version + 1,
  };
}

/** In an envelope of its own, whose location is another and never changes (L.2.8, L.3). TS 26.517 has none. */
function onAir(
  fragment: StoredFragment,
  validUntilSeconds: number,
): Pick<InBandObject, 'location' | 'contentType' | 'text'> {
  const { location, contentType, text } = fragment;
  if (contentType === MBS_CONTENT_TYPES.repair) return { location, contentType, text };
  return {
    location: location.replace(/[^/]*$/, 'envelope-$&'),
    contentType: CONTENT_TYPES.envelope,
    text: writeEmbeddingEnvelope({ ...fragment, validUntilSeconds, embedded: text }),
  };
}
