// Writes the JSON form of a 5G announcement: UserServiceDescriptions of TS26517_MBSUserServiceAnnouncement.yaml.
import type { Period } from '../fragments/schedule';
import type { AppService } from '../fragments/usd';
import { formatTime } from '../fragments/xml-values';
import type { MbsService, MbsSession } from './distribution';
import { CONFORMANCE_PROFILE, type MbsAvailability, type TrackingArea } from './model';

const some = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);
const patterns = (values: string[]): object[] => values.map((basePattern) => ({ basePattern }));
const period = ({ startSeconds, stopSeconds }: Period): object => ({
  start: formatTime(startSeconds),
  stop: formatTime(stopSeconds),
});

/** A description has one distribution session and one entry point, so a service has one for each pair of those. */
export function writeJsonUsd(service: MbsService): string {
  const { serviceId, names = [], languages = [] } = service;
  const descriptions = service.sessions.flatMap((session) =>
    (some(session.appServices) ?? [undefined]).map((app) => ({
      name: some(names.map(({ name }) => name)),
      serviceLanguage: some(languages),
      serviceId,
      distributionSessionDescription: distributionOf(session),
      appServiceDescription: app && appOf(app),
      scheduleDescription: [scheduleOf(service, session)],
      availabilityInfo: [bindingOf(session.availability)],
    })),
  );
  return `${JSON.stringify(descriptions)}\n`;
}

function distributionOf({ repair, unicastPatterns, ...session }: MbsSession): object {
  return {
    distributionMethod: session.method,
    conformanceProfile: CONFORMANCE_PROFILE,
    sessionDescriptionLocator: session.sdpUri,
    objectRepairParameters: repair && {
      postObjectRepair: {
        serviceLocators: repair.serviceUris,
        offsetTime: repair.offsetSeconds,
        randomTimePeriod: repair.randomPeriodSeconds,
      },
    },
    dataNetworkName: session.dataNetworkName,
    mbsAppService: some(patterns(session.broadcastPatterns)),
    unicastAppServices: some(unicastPatterns) && [{ unicastAppService: patterns(unicastPatterns) }],
  };
}

function appOf({ uri, mimeType, identicalContent, alternativeContent }: AppService): object {
  return {
    mediaEntryPointLocator: uri,
    mimeType,
    identicalContents: some(identicalContent.map((group) => ({ unicastAppService: patterns(group) }))),
    alternativeContents: some(alternativeContent.map(patterns)),
  };
}

function scheduleOf({ serviceId, serviceClass = '' }: MbsService, { schedule, sdpUri }: MbsSession): object {
  return {
    serviceId,
    serviceClass,
    sessionSchedule: schedule.sessions.map(({ recurrence, index, ...first }) => ({
      ...period(first),
      reoccurencePattern: recurrence?.pattern,
      numberOfTimes: recurrence?.times,
      reoccurenceStopTime: recurrence?.untilSeconds === undefined ? undefined : formatTime(recurrence.untilSeconds),
      index,
    })),
    sessionScheduleOverride: some(
      schedule.overrides.map(({ index, cancelled, period: moved }) => ({
        ...(moved && period(moved)),
        index,
        cancelled,
        sessionDescriptionLocator: sdpUri,
      })),
    ),
    objectSchedule: some(
      schedule.files.map(({ uri, etag, deliveries = [] }) => ({
        objectLocator: uri,
        objectEtag: etag,
        deliveryInfo: some(deliveries.map(period)),
      })),
    ),
  };
}

function bindingOf({ trackingAreas, frequencies }: MbsAvailability): object {
  const taiOf = ({ mcc, mnc, tac, nid }: TrackingArea): object => ({ plmnId: { mcc, mnc }, tac, nid });
  const cellsOf = ({ mcc, mnc, nid, cells }: TrackingArea): object[] =>
    cells.map((nrCellId) => ({ plmnId: { mcc, mnc }, nrCellId, nid }));
  const area = {
    taiList: some(trackingAreas.filter(({ cells }) => cells.length === 0).map(taiOf)),
    ncgiList: some(
      trackingAreas.filter(({ cells }) => cells.length > 0).map((one) => ({ tai: taiOf(one), cellList: cellsOf(one) })),
    ),
  };
  return { mbsServiceArea: some(trackingAreas) && [area], radioFrequency: some(frequencies) };
}
