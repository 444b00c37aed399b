// Gathers what the BM-SC has derived for a session: from its row, its bearer and its files.
import { planPackets, receptionReportingOf, repairOf } from '@bmsc/descriptions';
import { packetSetupOf, type BearerDetails, type SessionDetails } from '@bmsc/model';
import type { Environment } from '@bmsc/runtime';
import type { Repositories, ServiceRow, SessionRow } from '@bmsc/store';
import { sourceAddress } from '@bmsc/udp';
import { deliveryOf } from './on-demand';
import { handlerOf } from './session-types';
import type { Placed } from './type-handler';

export async function describeSessions(
  db: Repositories,
  environment: Environment,
  service: ServiceRow,
  sessions: SessionRow[],
): Promise<SessionDetails[]> {
  const bearers = await db.bearers.withIds(sessions.map(({ bearerId }) => bearerId));
  const bearerOf = new Map(bearers.map((bearer) => [bearer.id, bearer]));
  const described: SessionDetails[] = [];
  for (const session of sessions) {
    const bearer = bearerOf.get(session.bearerId);
    if (bearer) described.push(await describe(db, environment, { service, session, bearer }));
  }
  return described;
}

/** A packet session has ports of its own on the bearer, in place of a TSI. */
function describeBearer({ session, bearer }: Placed, { settings }: Environment): BearerDetails {
  const { address, port, tmgi, wireKbps, sais, shared } = bearer;
  const flow = packetSetupOf(session.config)
    ? { port: planPackets(session, bearer).firstPort }
    : { port, tsi: session.tsi };
  return { ...shared, ...flow, address, tmgi, source: sourceAddress(address, settings.interface), wireKbps, sais };
}

async function describe(db: Repositories, environment: Environment, placed: Placed): Promise<SessionDetails> {
  const { service, session } = placed;
  const { id, version, state, config, fec, missing, preempted } = session;
  const handler = handlerOf(session);
  return {
    id,
    service,
    version,
    state,
    config,
    bearer: describeBearer(placed, environment),
    fec: { scheme: fec.scheme, redundancyPercent: fec.redundancyPercent },
    sdp: handler.sdp(placed, environment.settings) || undefined,
    repair: repairOf(session, environment),
    receptionReporting: receptionReportingOf(session, environment),
    deliveryMode: deliveryOf(session),
    missing,
    preempted,
    ...(await handler.details(placed, environment, db)),
  };
}
