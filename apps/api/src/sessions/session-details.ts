// Gathers what the BM-SC has derived for a session: from its row, its bearer and its files.
import { sourceAddress } from '@bmsc/bearer';
import {
  ObjectRow,
  planPackets,
  receptionReportingOf,
  repairOf,
  type Environment,
  type Repositories,
  type ServiceRow,
  type SessionRow,
} from '@bmsc/platform';
import { packetSetupOf, type BearerDetails, type SessionDetails } from '@bmsc/provisioning';
import { deliveryOf } from './on-demand';
import { handlerOf } from './session-types';
import type { Placed } from './type-handler';

const PUSHED_FILES_SHOWN = 1000;

/** The listed files, the manifest and the latest pushed files of each session, in order. */
function shownFiles({ db }: Repositories, sessionIds: number[]): Promise<ObjectRow[]> {
  const shown = `SELECT id FROM delivery_objects WHERE session_id = ANY(:sessionIds) AND kind IN ('listed', 'manifest')
    UNION ALL SELECT latest.id FROM unnest(CAST(:sessionIds AS int[])) AS wanted, LATERAL (
      SELECT id FROM delivery_objects WHERE session_id = wanted AND kind = 'pushed'
      ORDER BY position DESC LIMIT ${PUSHED_FILES_SHOWN}) AS latest`;
  return db
    .createQueryBuilder(ObjectRow, 'file')
    .where(`file.id = ANY(ARRAY(${shown}))`, { sessionIds })
    .orderBy('file.position')
    .getMany();
}

export async function describeSessions(
  db: Repositories,
  environment: Environment,
  service: ServiceRow,
  sessions: SessionRow[],
): Promise<SessionDetails[]> {
  const bearers = await db.bearers.withIds(sessions.map(({ bearerId }) => bearerId));
  const bearerOf = new Map(bearers.map((bearer) => [bearer.id, bearer]));
  const filesOf = new Map(sessions.map(({ id }): [number, ObjectRow[]] => [id, []]));
  for (const file of await shownFiles(db, [...filesOf.keys()])) filesOf.get(file.sessionId)?.push(file);
  const described: SessionDetails[] = [];
  for (const session of sessions) {
    const bearer = bearerOf.get(session.bearerId);
    if (bearer)
      described.push(await describe(db, environment, { service, session, bearer }, filesOf.get(session.id) ?? []));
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

async function describe(
  db: Repositories,
  environment: Environment,
  placed: Placed,
  files: ObjectRow[],
): Promise<SessionDetails> {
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
    ...(await handler.details(placed, environment, files, db)),
  };
}
