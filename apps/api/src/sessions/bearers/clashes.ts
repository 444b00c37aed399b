// Refuses a session whose addresses or TMGI another has at the same time. The caller holds the allocation lock.
import { refuse } from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import { announcementEndpointsOf, type BearerRow, type UnitOfWork } from '@bmsc/store';

/** No two sessions have the same flow, and no two bearers the same TMGI, at the same time. */
export async function checkClashes(change: UnitOfWork, bearer: BearerRow, settings: Settings): Promise<void> {
  const { address, port, tmgi } = bearer;
  if (announcementEndpointsOf(settings).some((own) => own.address === address && own.port === port)) {
    throw refuse('bearer', `${address} port ${port} is the service announcement channel`, 409);
  }
  await checkPacketPorts(change, bearer, settings);
  const clash = await change.allocation.flowClash(bearer, change.nowMs);
  if (!clash) return;
  const what = clash.sameFlow ? `${address} port ${port} with TSI ${clash.tsi}` : `the TMGI ${tmgi}`;
  throw refuse('bearer', `${what} is in use by another session at that time`, 409);
}

/** Packets carry no TSI, so a packet session shares its ports with no other flow. */
async function checkPacketPorts(
  { allocation, nowMs }: UnitOfWork,
  bearer: BearerRow,
  settings: Settings,
): Promise<void> {
  const announcing = announcementEndpointsOf(settings).filter(({ address }) => address === bearer.address);
  const clash = await allocation.portClash(
    bearer,
    announcing.map(({ port }) => port),
    nowMs,
  );
  if (!clash) return;
  const reason = clash.whole
    ? `${bearer.address} is in use by another bearer at that time, and Forward-only takes a whole group`
    : `${bearer.address} port ${clash.port} is in use at that time, and a packet session shares no port`;
  throw refuse('bearer', reason, 409);
}
