// What the roles share of the stored announcement.
import type { VersionedFragment } from '@bmsc/announcement';
import { isMbs } from '@bmsc/model';
import type { AnnouncementRow, ServiceRow } from './entities';

/** Stands for the SACH wherever a service's or a session's id is expected. Those count from 1. */
export const SACH_ID = 0;

/** Likewise for the channel that announces 5G services. */
export const MBS_SACH_ID = -1;

/** The path of the unicast role at which 5G services are announced. */
export const MBS_ANNOUNCEMENT_PATH = 'announcement/mbs';

/**
 * What the locations of a service's fragments begin with: on the SACH, or in the SA file of the session `saFileOf`.
 * Those are HTTP URLs (TS 26.346 L.2.3) that only name the fragments, which are the provider's to hand out.
 */
export function locationPrefixOf({ id, config }: ServiceRow, saFileOf: number | undefined, unicastUrl: string): string {
  if (saFileOf !== undefined) return `${unicastUrl}/announcement/sa-files/${id}/${saFileOf}/`;
  return isMbs(config.system) ? `${unicastUrl}/${MBS_ANNOUNCEMENT_PATH}/${id}/` : `file:///service-${id}/`;
}

export function announcedFragments({ fragments, validUntilSeconds }: AnnouncementRow): VersionedFragment[] {
  return fragments.map(({ text, encoding, ...fragment }) => ({
    ...fragment,
    body: Buffer.from(text, encoding),
    validUntilSeconds,
  }));
}
