// What the session types that relay packets have in common.
import { isDeepStrictEqual } from 'node:util';
import { packetSdp, planPackets, portOnAir } from '@bmsc/descriptions';
import { packetSetupOf, plainUdpRefusal, refuse, type TypeDetails } from '@bmsc/model';
import type { Environment } from '@bmsc/runtime';
import type { BearerRow, UnitOfWork, PacketColumns, SessionRow } from '@bmsc/store';
import type { Placed, TypeHandler } from '../type-handler';
import { chooseIngestPort, choosePortOffset } from './ports';

const MAX_PORT = 65_535;

async function setColumns({ sessions }: UnitOfWork, session: SessionRow, columns: PacketColumns): Promise<void> {
  await sessions.setPacketColumns(session.id, columns);
  Object.assign(session, columns);
}

/** What a session had before stays possible to update, so that it can be ended. The sender goes by the entitlement. */
async function checkPlainUdp(
  { providers }: UnitOfWork,
  session: SessionRow,
  before: SessionRow | undefined,
): Promise<void> {
  const { entitlement } = await providers.get(session.providerId);
  const refusal = plainUdpRefusal(session.config, entitlement);
  if (refusal && !(before && plainUdpRefusal(before.config, entitlement))) {
    throw refuse(refusal.field, refusal.reason, 403);
  }
}

/** The repair flow is never compressed, and would take the only context from the other flows. */
function checkMaxCid({ config, fec }: SessionRow): void {
  if (config.maxCid !== 0 || !config.compressedFlows.length || fec.scheme === 'none') return;
  throw refuse('maxCid', 'must be at least 1 with FEC, because the repair flow takes context 0');
}

/** The flows of a source that gives its own SDP are not known yet, and may change. */
function checkCompressedPorts(session: SessionRow, bearer: BearerRow): void {
  const plan = planPackets(session, bearer);
  const entries = packetSetupOf(session.config)?.template ? (session.config.compressedFlows ?? []) : [];
  const index = entries.findIndex(({ port }) => port && portOnAir(plan, port) === undefined);
  if (index < 0) return;
  const reason = `${entries[index].port} is the port of no flow at ingest, on air or in the template; leave it out for all`;
  throw refuse(['compressedFlows', index, 'port'], reason);
}

export const PACKET_DELIVERY: Pick<TypeHandler, 'store' | 'leave' | 'sdp'> = {
  async store(change, { settings }, session, before) {
    await checkPlainUdp(change, session, before);
    const bearer = await change.bearers.get(session.bearerId);
    const { input, portCounts } = planPackets(session, bearer);
    const portOffset = await choosePortOffset(change, session, portCounts.air);
    if (bearer.port + portOffset + portCounts.air - 1 > MAX_PORT) {
      throw refuse('bearer.port', `leaves no room below ${MAX_PORT + 1} for ${portCounts.air} ports in a row`);
    }
    const sameInput = before && isDeepStrictEqual(packetSetupOf(before.config)?.input, input);
    await setColumns(change, session, {
      portOffset,
      portCount: portCounts.air,
      ingestPort: portCounts.ingest ? await chooseIngestPort(change, session, portCounts.ingest, settings) : null,
      ingestPortCount: portCounts.ingest,
      sourceSdp: sameInput ? session.sourceSdp : null,
    });
    checkCompressedPorts(session, bearer);
    checkMaxCid(session);
  },

  leave: (change, session) =>
    setColumns(change, session, {
      portOffset: null,
      portCount: null,
      ingestPort: null,
      ingestPortCount: null,
      sourceSdp: null,
    }),

  sdp: ({ service, session, bearer }, settings) => packetSdp(service, session, bearer, settings),
};

export function packetDetails({ session, bearer }: Placed, { settings, urls }: Environment): TypeDetails {
  const { input, ingestPorts: ports } = planPackets(session, bearer);
  const host =
    session.config.packetIngest?.group?.address ??
    settings.packetHost ??
    new URL(urls.api).hostname.replace(/^\[|\]$/g, '');
  return { ingestAt: input.kind === 'ports' ? { host, ports } : undefined };
}
