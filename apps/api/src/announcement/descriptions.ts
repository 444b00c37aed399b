// Writes the fragments of a provider's service, and those of the SACH itself.
import {
  SACH_SERVICE_CLASS,
  writeMbsFragments,
  writeProfiledFragments,
  type Carriage,
  type Fragment,
  type ScheduledFile,
  type ServiceAnnouncement,
} from '@bmsc/announcement';
import { consumptionReportingOf } from '@bmsc/descriptions';
import { isMbs, SACH_SERVICE_URI } from '@bmsc/model';
import type { Environment, Settings } from '@bmsc/runtime';
import { writeFluteSdp } from '@bmsc/sdp';
import { ANNOUNCEMENT_PATH, SACH_ID, tmgiOf, type AnnouncedSession, type ServiceRow } from '@bmsc/store';
import { sourceAddress } from '@bmsc/udp';
import type { SachForm } from './sach-form';
import type { WrittenFragment } from './versions';

export interface Description {
  fragments: WrittenFragment[];
  sessions: AnnouncedSession[];
}

/** What is said of a service in one place: on the SACH, or in one SA file. */
export interface Edition {
  isSaFile: boolean;
  /** Of its file, unless a `5g-mag` session of its own rules that out. */
  form: SachForm;
  locationPrefix: string;
  maxBytes: number;
}

function radioOf(settings: Settings): ServiceAnnouncement['radio'] {
  const { radioEarfcn: earfcn, radioSubcarrierSpacingKhz, radioBandwidthMhz } = settings;
  return [{ earfcn, subcarrierSpacingKhz: Number(radioSubcarrierSpacingKhz), bandwidthMhz: Number(radioBandwidthMhz) }];
}

export const isFor5gMag = (sessions: AnnouncedSession[]): boolean =>
  sessions.some(({ profile }) => profile === '5g-mag');

function carriageOf(sessions: AnnouncedSession[], { isSaFile, form }: Edition): Carriage {
  const isPlain = isFor5gMag(sessions);
  const coming = sessions.filter(({ cancelledUntilMs }) => cancelledUntilMs === undefined);
  return {
    isSaFile,
    isCompressed: form === 'gzip' && !isPlain,
    isTransparent: sessions.every(({ transparent }) => transparent),
    keepsDownloadProfile: !isPlain && !coming.some(({ isEncoded, hasFileGroups }) => isEncoded || hasFileGroups),
    hasWholePresentation: (coming.length > 0 ? coming : sessions).every(
      ({ application, fragments, lacksFragments }) => !application || (fragments && !lacksFragments),
    ),
  };
}

function mediaOf(sessions: AnnouncedSession[]): Fragment[] {
  const media = new Map(sessions.flatMap((session) => session.fragments ?? []).map((one) => [one.location, one]));
  return [...media.values()].map(({ base64, ...fragment }) => ({ ...fragment, body: Buffer.from(base64, 'base64') }));
}

function mpdOf({ profile, application, fragments }: AnnouncedSession): Buffer | undefined {
  const fragment = fragments?.find(({ location }) => location === application?.entryPoints[0]?.uri);
  return fragment && profile === '5g-mag' ? Buffer.from(fragment.base64, 'base64') : undefined;
}

/** A service that is too large loses its manifests, then its file schedule, and then its last sessions. */
export function describeService(
  service: ServiceRow,
  sessions: AnnouncedSession[],
  files: Map<number, ScheduledFile[]>,
  edition: Edition,
  environment: Environment,
): Description {
  const { names, languages, receiveOnly, system, serviceClass } = service.config;
  // xMB gives two lists and no link between them.
  const languageOf = (index: number): string | undefined =>
    languages.length === names.length ? languages[index] : languages.length === 1 ? languages[0] : undefined;
  const { isSaFile, locationPrefix, maxBytes } = edition;
  const announcement: ServiceAnnouncement = {
    serviceId: service.uri,
    locationPrefix,
    isSaFile,
    profile: edition.form === '5g-mag' || isFor5gMag(sessions) ? '5g-mag' : '3gpp',
    serviceClass,
    names: names.map((name, index) => ({ name, lang: languageOf(index) })),
    languages,
    receiveOnly,
    radio: radioOf(environment.settings),
    consumptionReporting: consumptionReportingOf(service, environment),
    sessions: sessions.map((session) => ({
      ...session,
      mpd: mpdOf(session),
      awaitsManifests: session.application && !session.fragments,
      cancelled: session.cancelledUntilMs !== undefined,
      files: session.cancelledUntilMs === undefined ? files.get(session.id) : undefined,
    })),
  };
  const media = mediaOf(sessions);
  const { fragments, departures } = isMbs(system)
    ? { fragments: [...writeMbsFragments(announcement), ...media], departures: [] }
    : writeProfiledFragments(announcement, media, carriageOf(sessions, edition));
  if (departures.length > 0)
    environment.log.debug({ serviceId: service.id, departures }, 'A service is outside its announcement profile');
  const bare = sessions.map((session) => ({ ...session, fragments: undefined }));
  const fits = fragments.reduce((sum, { body }) => sum + body.length, 0) <= maxBytes;
  if (fits) return { fragments, sessions: bare };
  if (media.length > 0) return describeService(service, bare, files, edition, environment);
  if ([...files.values()].some(({ length }) => length > 0))
    return describeService(service, sessions, new Map(), edition, environment);
  if (sessions.length === 1) return { fragments, sessions };
  return describeService(
    service,
    sessions.slice(0, Math.ceil(sessions.length * 0.75) - 1),
    files,
    edition,
    environment,
  );
}

/** The bootstrap: all that a receiver needs to tune to the SACH. */
export function describeSach({ settings, urls }: Environment, isCompressed: boolean): Description {
  const { sachAddress: address, sachPort: port, sachRateKbps: bitrateKbps, ttl } = settings;
  // Receivers in that mode take no other channel, and the others take this one too (TS 26.346 5.2.3.1).
  const receiveOnly = settings.receiveOnlyPlmn !== 'own';
  const name = 'Service announcement channel';
  const always = { id: SACH_ID, startSeconds: 0, stopSeconds: null };
  const sdp = writeFluteSdp({
    ...always,
    name,
    version: 1,
    source: sourceAddress(address, settings.interface),
    address,
    port,
    ttl,
    tsi: 0,
    tmgi: tmgiOf(settings.sachServiceId, receiveOnly, settings),
    bitrateKbps,
    fec: { scheme: 'none', redundancyPercent: 0 },
    profile: '3gpp',
  });
  const announcement = {
    serviceId: SACH_SERVICE_URI,
    locationPrefix: `${urls.unicast}/${ANNOUNCEMENT_PATH}/${SACH_ID}/`,
    serviceClass: SACH_SERVICE_CLASS,
    names: [{ name, lang: 'en' }],
    receiveOnly,
    radio: receiveOnly ? radioOf(settings) : [],
    sessions: [{ ...always, sdp }],
  };
  const carriage = { isSaFile: false, isTransparent: false, keepsDownloadProfile: true, hasWholePresentation: true };
  return { fragments: writeProfiledFragments(announcement, [], { ...carriage, isCompressed }).fragments, sessions: [] };
}
