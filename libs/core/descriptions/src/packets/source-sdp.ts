// The SDP that a packet session's source has given.
import { withoutParametersOf } from '@bmsc/manifests';
import type { Settings } from '@bmsc/runtime';
import { announcementEndpointsOf, type UnitOfWork, type SessionRow } from '@bmsc/store';

/** For receivers. A server may repeat the URL that it was asked for, token and all, in a title or an attribute. */
export function openSourceSdp({ sourceSdp, config }: Pick<SessionRow, 'sourceSdp' | 'config'>): string | undefined {
  return sourceSdp ? withoutParametersOf([config.sdpUrl ?? config.sourceUrl ?? ''], sourceSdp) : undefined;
}

/** The groups that the BM-SC sends to itself, and so cannot be a source. */
export function ownGroupsOf(settings: Settings, { address }: { address?: string }): string[] {
  const announcing = announcementEndpointsOf(settings).map((endpoint) => endpoint.address);
  return [settings.groupPool, ...announcing, ...(address ? [address] : [])];
}

/** The version is that of the announced SDP too. If it has moved, the source may be another by now. */
export async function storeSourceSdp(
  change: UnitOfWork,
  session: Pick<SessionRow, 'id' | 'version'>,
  sourceSdp: string,
): Promise<void> {
  await change.packetSources.setSdp(session, sourceSdp);
  change.wake('announce');
}
