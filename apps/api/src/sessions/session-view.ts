// Builds the session resource from its stored properties, its bearer and its files.
import { sourceAddress } from '@bmsc/bearer';
import {
  BearerRow,
  FileRow,
  receptionReportingOf,
  repairOf,
  type Environment,
  type ServiceRow,
  type SessionRow,
} from '@bmsc/platform';
import { DEFAULT_ARP, DEFAULT_QCI, mbsOf, withoutKey, type SessionView } from '@bmsc/provisioning';
import { Any, type EntityManager } from 'typeorm';
import { XMB_ROOT } from '../http/xmb';
import { deliveryOf } from './on-demand';
import { handlerOf } from './session-types';

const PUSHED_FILES_SHOWN = 1000;

/** The listed files, the manifest and the latest pushed files of each session, in order. */
function shownFiles(db: EntityManager, sessionIds: number[]): Promise<FileRow[]> {
  const shown = `SELECT id FROM files WHERE session_id = ANY(:sessionIds) AND kind IN ('listed', 'manifest')
    UNION ALL SELECT latest.id FROM unnest(CAST(:sessionIds AS int[])) AS wanted, LATERAL (
      SELECT id FROM files WHERE session_id = wanted AND kind = 'pushed'
      ORDER BY position DESC LIMIT ${PUSHED_FILES_SHOWN}) AS latest`;
  return db
    .createQueryBuilder(FileRow, 'file')
    .where(`file.id = ANY(ARRAY(${shown}))`, { sessionIds })
    .orderBy('file.position')
    .getMany();
}

export async function presentSessions(
  db: EntityManager,
  environment: Environment,
  service: ServiceRow,
  sessions: SessionRow[],
): Promise<SessionView[]> {
  const bearers = await db.findBy(BearerRow, { id: Any(sessions.map(({ bearerId }) => bearerId)) });
  const bearerOf = new Map(bearers.map((bearer) => [bearer.id, bearer]));
  const filesOf = new Map(sessions.map(({ id }): [number, FileRow[]] => [id, []]));
  for (const file of await shownFiles(db, [...filesOf.keys()])) filesOf.get(file.sessionId)?.push(file);
  const views: SessionView[] = [];
  for (const session of sessions) {
    const bearer = bearerOf.get(session.bearerId);
    if (bearer) views.push(await present(db, environment, service, session, bearer, filesOf.get(session.id) ?? []));
  }
  return views;
}

async function present(
  db: EntityManager,
  environment: Environment,
  service: ServiceRow,
  session: SessionRow,
  bearer: BearerRow,
  files: FileRow[],
): Promise<SessionView> {
  const { properties, fec } = session;
  const { address, port, tmgi, wireKbps, shared } = bearer;
  const handler = handlerOf(session);
  const own = await handler.view({ service, session, bearer }, environment, files, db);
  const source = sourceAddress(address, environment.settings.interface);
  const onDemand = properties['x-bmsc']['on-demand'];
  const qos = { gbr: wireKbps, arp: DEFAULT_ARP, qci: DEFAULT_QCI, ...shared['qos-information'] };
  return {
    id: session.id,
    'session-state': session.state,
    ...properties,
    ...shared,
    'qoe-report-url': `${environment.urls.api}${XMB_ROOT}/reports?service=${service.id}&session=${session.id}&type=qoe`,
    'sharing-id': bearer.sharingId ?? '',
    tmgi: properties['mc-extension'] ? tmgi : undefined,
    'qos-information': properties['mc-extension'] ? qos : undefined,
    ...own,
    'x-bmsc': {
      ...properties['x-bmsc'],
      bearer: { address, port, tsi: session.tsi, tmgi, source, bitrate: wireKbps },
      sdp: handler.sdp({ service, session, bearer }, environment.settings) || undefined,
      fec: { scheme: fec.scheme, redundancy: fec.redundancyPercent },
      repair: repairOf(session, environment),
      'reception-reporting': receptionReportingOf(session, environment),
      'on-demand': onDemand && { ...onDemand, delivery: deliveryOf(session) },
      transcode: withoutKey(properties['x-bmsc'].transcode),
      mbs: mbsOf(properties),
      sais: bearer.sais,
      missing: session.missing,
      ...own['x-bmsc'],
    },
  };
}
