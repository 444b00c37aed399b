// What the roles share of the stored announcement.
import { formatTmgi, type VersionedFragment } from '@bmsc/announcement';
import { isMbs } from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import type { Endpoint } from '@bmsc/udp';
import type { AnnouncementRow, ServiceRow } from './entities';

/** Stands for the SACH wherever a service's or a session's id is expected. Those count from 1. */
export const SACH_ID = 0;

/** Likewise for the channel that announces 5G services. */
export const MBS_SACH_ID = -1;

/** And for the channel of the DVB-MABR gateway configuration. */
export const MABR_ID = -2;

/** Undefined while that channel is off. */
export function mabrEndpointOf({ mabrAddress: address, mabrPort: port }: Settings): Endpoint | undefined {
  return address && port ? { address, port } : undefined;
}

/** The middleware of 5G-MAG stops listening to a port at the first packet with another TSI, so that gets the next port. */
export function mbsSachEndpointOf({ sachAddress: address, sachPort, defaultProfile }: Settings): Endpoint {
  return { address, port: defaultProfile === '5g-mag' ? sachPort + 1 : sachPort };
}

/** Where the announcements are sent, and so no session may be. */
export function announcementEndpointsOf(settings: Settings): Endpoint[] {
  const mabr = mabrEndpointOf(settings);
  return [
    { address: settings.sachAddress, port: settings.sachPort },
    mbsSachEndpointOf(settings),
    ...(mabr ? [mabr] : []),
  ];
}

/** The name of the SACH's bundle (TS 26.346 5.2.3.1). The middleware of 5G-MAG takes no other. */
export const BUNDLE_NAME = 'bootstrap.multipart';
export const MBS_BUNDLE_NAME = 'mbs.multipart';

/** The paths of the unicast role below which the fragments of MBMS services lie, and those of 5G services. */
export const ANNOUNCEMENT_PATH = 'announcement/services';
export const MBS_ANNOUNCEMENT_PATH = 'announcement/mbs';

/**
 * What the locations of a service's fragments begin with: on the SACH, or in the SA file of the session `saFileOf`.
 * They are HTTP URLs (TS 26.346 L.2.3). Those of an SA file only name its fragments, which are the provider's to hand out.
 */
export function locationPrefixOf({ id, config }: ServiceRow, saFileOf: number | undefined, unicastUrl: string): string {
  if (saFileOf !== undefined) return `${unicastUrl}/announcement/sa-files/${id}/${saFileOf}/`;
  return isMbs(config.system)
    ? `${unicastUrl}/${MBS_ANNOUNCEMENT_PATH}/${id}/`
    : `${unicastUrl}/${ANNOUNCEMENT_PATH}/${id}/`;
}

/** The network 901/56 is for receive-only mode alone (TS 23.003 15.2). */
export function tmgiOf(serviceId: number, receiveOnly: boolean, { mcc, mnc, receiveOnlyPlmn }: Settings): string {
  const network = receiveOnly && receiveOnlyPlmn === '901-56' ? { mcc: '901', mnc: '56' } : { mcc, mnc };
  return formatTmgi({ ...network, serviceId });
}

export function announcedFragments({ fragments, validUntilSeconds }: AnnouncementRow): VersionedFragment[] {
  return fragments.map(({ text, encoding, ...fragment }) => ({
    ...fragment,
    body: Buffer.from(text, encoding),
    validUntilSeconds,
  }));
}
