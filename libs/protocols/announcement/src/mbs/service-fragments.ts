// Turns a 5G service and its sessions into the fragments that announce it, in XML and in JSON (TS 26.517 5).
import { type Fragment, textFragment } from '../fragments/fragment';
import { indexedOccurrences, indexRunOf } from '../occurrences';
import type { MbsSession } from './distribution';
import { appServicesOf, type ServiceAnnouncement } from '../service-fragments';
import { writeJsonUsd } from './json-writer';
import { MBS_CONTENT_TYPES } from './model';
import { writeMbsSchedule, writeMbsUsd, writeRepairParameters } from './xml-writer';

export const MBS_JSON_NAME = 'usd.json';

/** The XML USD comes first. `locationPrefix` should be an HTTP URL, at which a lone USD's references can be fetched. */
export function writeMbsFragments(service: ServiceAnnouncement): Fragment[] {
  const others: Fragment[] = [];
  const fragment = (name: string, contentType: string, text: string): Fragment => ({
    location: service.locationPrefix + name,
    contentType,
    body: Buffer.from(text),
  });
  const add = (added: Fragment): string => (others.push(added), added.location);
  const sessions = service.sessions.flatMap((session): MbsSession[] => {
    const { id, mbs, application, cancelled, files = [] } = session;
    if (!mbs) return [];
    const repair = session.procedures?.fileRepair;
    return [
      {
        ...mbs,
        sdpUri: add(textFragment('sdp', `${service.locationPrefix}session-${id}.sdp`, session.sdp)),
        repair,
        repairUri: repair && add(fragment(repairName(id), MBS_CONTENT_TYPES.repair, writeRepairParameters(repair))),
        schedule: { ...indexedOccurrences(session, indexRunOf(id)), files: cancelled ? [] : files },
        appServices: appServicesOf(application ? [application] : []),
        broadcastPatterns: application?.broadcastPatterns ?? [],
        unicastPatterns: application?.unicastPatterns ?? [],
      },
    ];
  });
  if (sessions.length === 0) return [];
  const described = { ...service, sessions, scheduleUri: `${service.locationPrefix}schedule.xml` };
  const appServices = appServicesOf(service.sessions.flatMap(({ application }) => application ?? []));
  return [
    fragment('usd.xml', MBS_CONTENT_TYPES.usd, writeMbsUsd(described, appServices)),
    fragment(MBS_JSON_NAME, MBS_CONTENT_TYPES.json, writeJsonUsd(described)),
    ...others,
    textFragment('schedule', described.scheduleUri, writeMbsSchedule(described)),
  ];
}

export const repairName = (sessionId: number): string => `session-${sessionId}-repair.xml`;
