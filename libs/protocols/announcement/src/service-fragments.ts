// Turns a service and its sessions into the fragments that announce it.
import { AnnouncementError, type Profile, separateRepairFlows } from '@bmsc/sdp';
import { nameFor5gMag, tuningFor5gMag } from './for-5g-mag';
import { type SimpleFilter, writeFilters } from './fragments/filter';
import { type Fragment, type FragmentKind, textFragment } from './fragments/fragment';
import { type ConsumptionReporting, type Procedures, writeProcedures } from './fragments/procedures';
import { type Datacasting, type ScheduledFile, writeSchedule } from './fragments/schedule';
import {
  type AppService,
  isDash,
  isHls,
  type RadioParameters,
  type ServiceName,
  type TimeShift,
} from './fragments/usd';
import { writeUsd } from './fragments/usd-writer';
import type { MbsDistribution } from './mbs/distribution';
import { indexedOccurrences, indexRunOf, type TimedSession } from './occurrences';
import { sessionInTurn } from './profile/turns';

export interface ServiceAnnouncement {
  serviceId: string;
  /** Starts the location of each fragment, and is this service's alone: `http://bmsc.example/announcement/7/`. */
  locationPrefix: string;
  /** `5g-mag` when the middleware of 5G-MAG may read it, if only beside other services. */
  profile?: Profile;
  serviceClass?: string;
  names?: ServiceName[];
  languages?: string[];
  requiredCapabilities?: number[];
  receiveOnly?: boolean;
  /** The carriers. Only a receive-only service announces their subcarrier spacing and bandwidth. */
  radio?: Required<RadioParameters>[];
  consumptionReporting?: ConsumptionReporting;
  /** It says nothing that TS 26.346 L.2.5 and L.2.6 exclude and that it can do without. */
  isLean?: boolean;
  /** It has one session, and is lean. Other files may describe the service's other sessions. */
  isSaFile?: boolean;
  sessions: SessionAnnouncement[];
}

export interface SessionAnnouncement extends TimedSession {
  /** Names the session's fragments, and is its index in the schedule unless it recurs. */
  id: number;
  sdp: string;
  /** Its SDP ends with the section of a repair flow, which is announced in the service's FEC description. */
  hasRepairFlow?: boolean;
  /** It is broadcast only while enough receivers want it (TS 26.346 12). */
  isOnDemand?: boolean;
  /** That of its service, if it has none. */
  profile?: Profile;
  /** Service area identities (SAIs). */
  serviceAreas?: number[];
  files?: ScheduledFile[];
  procedures?: Procedures;
  filter?: SimpleFilter;
  datacasting?: Datacasting;
  application?: ApplicationDelivery;
  /** The presentation's MPD, which the `5g-mag` profile needs. */
  mpd?: Buffer;
  /** Its presentation has not been read yet. */
  awaitsManifests?: boolean;
  /** Of a 5G service, which `writeMbsFragments` writes. */
  mbs?: MbsDistribution;
  timeShift?: TimeShift;
  bearerInactive?: boolean;
}

/** How a session carries a DASH or HLS presentation. */
export interface ApplicationDelivery {
  /** One manifest, or two for a presentation that is both DASH and HLS. */
  entryPoints: { uri: string; mimeType: string }[];
  /** The first media playlist on air, which the `5g-mag` profile needs. */
  firstPlaylistUri?: string;
  broadcastPatterns: string[];
  unicastPatterns?: string[];
  identicalContent?: string[][];
  alternativeContent?: string[][];
}

const MOOD = { locationType: 'MBMS SAI', requests: 'segments' } as const;
const MAX_SERVICE_AREA = 65_535;
/** Above every session's id. */
const FIRST_RECURRING_INDEX = 2 ** 31;

/** The USD comes first. The same service gives the same bytes; one without sessions gives no fragments. */
export function writeServiceFragments(service: ServiceAnnouncement): Fragment[] {
  if (service.sessions.length === 0) return [];
  const { serviceId, locationPrefix, radio = [], receiveOnly = false, consumptionReporting } = service;
  const for5gMag = service.profile === '5g-mag';
  const inTurn = (service.isLean || service.isSaFile) && !for5gMag ? sessionInTurn(service.sessions) : undefined;
  const isLean = inTurn !== undefined;
  // A receiver may hold a session's SA file and its cancellation on the SACH.
  const filterIdOf = (id: number): string => `urn:bmsc:filter:${id}${service.isSaFile ? ':sa-file' : ''}`;
  const others: Fragment[] = [];
  const add = (kind: FragmentKind, name: string, text: string): string => {
    others.push(textFragment(kind, locationPrefix + name, text));
    return locationPrefix + name;
  };

  const addSdp = (name: string, sdp: string): string => add('sdp', name, for5gMag ? sdp.replaceAll('\r\n', '\n') : sdp);
  const fec = separateRepairFlows(service.sessions.map(({ sdp, hasRepairFlow }) => (hasRepairFlow ? sdp : '')));

  const sessions = service.sessions.map((session, index) => {
    const { id, procedures, application } = session;
    const sdpUri = addSdp(`session-${id}.sdp`, fec.sources[index] || session.sdp);
    const hasProcedures = procedures !== undefined && Object.values(procedures).some(Boolean);
    return {
      ...session,
      sdpUri,
      isAside: isLean && session !== inTurn,
      proceduresUri: hasProcedures
        ? add('procedures', `session-${id}-procedures.xml`, writeProcedures(procedures))
        : undefined,
      serviceAreas: checkedAreas(session.serviceAreas ?? []),
      broadcastPatterns: application?.broadcastPatterns ?? [],
      unicastPatterns: application?.unicastPatterns ?? [],
    };
  });
  const tuning = for5gMag ? tuningFor5gMag(sessions, locationPrefix) : undefined;
  for (const one of sessions)
    one.broadcastPatterns = [...(tuning?.leadingPatterns(one.sdpUri) ?? []), ...one.broadcastPatterns];
  const filters = sessions.flatMap(({ id, filter }) => (filter ? { ...filter, id: filterIdOf(id) } : []));
  const scheduled = sessions.map((session) => {
    const { sessions: planned, overrides } = indexedOccurrences(session, firstIndexOf(session));
    const stated = {
      ...(!(isLean && sessions.length === 1) && { sdpUri: session.sdpUri, isLean }),
      filterIds: session.filter && [filterIdOf(session.id)],
      datacasting: announcedDatacasting(session),
    };
    return { entries: planned.map((entry) => ({ ...entry, ...stated })), overrides };
  });
  const schedule = writeSchedule({
    serviceId: isLean ? undefined : serviceId,
    filterUri: filters.length > 0 ? add('filter', 'filters.xml', writeFilters(filters)) : undefined,
    sessions: scheduled.flatMap(({ entries }) => entries),
    overrides: scheduled.flatMap(({ overrides }) => overrides),
    files: sessions.flatMap(({ files = [] }) => files),
  });
  const described = sessions.filter(({ isAside }) => !isAside);
  const appServices = appServicesOf(described.flatMap(({ application }) => application ?? []));
  const mpd = appServices.find(({ mimeType }) => isDash(mimeType));
  const serviceAreas = [...new Set(described.flatMap((session) => session.serviceAreas))];
  const usd = writeUsd({
    serviceId,
    serviceClass: service.serviceClass,
    names: (service.names ?? []).flatMap((name) => (for5gMag ? nameFor5gMag(name) : name)),
    languages: service.languages ?? [],
    requiredCapabilities: service.requiredCapabilities ?? [],
    receiveOnly,
    isPart: service.isSaFile,
    radio: receiveOnly ? radio : [],
    // The schema admits no availability without a frequency; without one the delivery methods carry the areas.
    availability: radio.length > 0 ? [{ serviceAreas, earfcns: radio.map(({ earfcn }) => earfcn) }] : [],
    deliveryMethods: sessions.map((one) =>
      isLean && !one.isAside && radio.length > 0 ? { ...one, serviceAreas: [] } : one,
    ),
    appServices: tuning ? [tuning.standIn, ...appServices] : appServices,
    mpdUri: (mpd ?? appServices.find(({ mimeType }) => for5gMag && isHls(mimeType)))?.uri,
    scheduleUri: add('schedule', 'schedule.xml', schedule),
    fecDescriptionUri: fec.repair && addSdp('fec.sdp', fec.repair),
    mood: sessions.some(({ isOnDemand, cancelled }) => isOnDemand && !cancelled) ? MOOD : undefined,
    consumptionReportingUri:
      consumptionReporting &&
      add('procedures', 'consumption.xml', writeProcedures({ consumptionReport: consumptionReporting })),
  });
  return [textFragment('usd', `${locationPrefix}usd.xml`, usd), ...others, ...(tuning?.fragments ?? [])];
}

function firstIndexOf({ id, occurrences }: SessionAnnouncement): number {
  return occurrences?.sessions.some(({ recurrence }) => recurrence) ? FIRST_RECURRING_INDEX + indexRunOf(id) : id;
}

/** Periodic Datacasting is written as occurrences, so it cannot stand beside the session's own, or be cancelled. */
function announcedDatacasting({ datacasting, cancelled, occurrences }: SessionAnnouncement): Datacasting | undefined {
  return cancelled || (occurrences && datacasting?.mode === 'scheduled-and-periodic') ? undefined : datacasting;
}

function checkedAreas(areas: number[]): number[] {
  const wrong = areas.find((area) => !Number.isInteger(area) || area < 0 || area > MAX_SERVICE_AREA);
  if (wrong === undefined) return areas;
  throw new AnnouncementError(`The service area ${wrong} must be a whole number from 0 to ${MAX_SERVICE_AREA}`);
}

/** One for each entry point, however many sessions carry it. The schema admits no group of fewer than two patterns. */
export function appServicesOf(deliveries: ApplicationDelivery[]): AppService[] {
  const byUri = new Map<string, AppService>();
  for (const { entryPoints, identicalContent = [], alternativeContent = [] } of deliveries) {
    for (const { uri, mimeType } of entryPoints) {
      const app = byUri.get(uri) ?? { uri, mimeType, identicalContent: [], alternativeContent: [] };
      byUri.set(uri, app);
      app.identicalContent.push(...identicalContent.filter((group) => group.length > 1));
      app.alternativeContent.push(...alternativeContent.filter((group) => group.length > 1));
    }
  }
  return [...byUri.values()];
}
