// Writes the fragments of a provider's service, and those of the SACH itself.
import {
  CAPABILITY,
  formatTmgi,
  writeMbsFragments,
  writeServiceFragments,
  type ScheduledFile,
  type ServiceAnnouncement,
} from '@bmsc/announcement';
import { consumptionReportingOf } from '@bmsc/descriptions';
import { isMbs, SACH_SERVICE_URI } from '@bmsc/model';
import type { Environment, Settings } from '@bmsc/runtime';
import { writeFluteSdp } from '@bmsc/sdp';
import { SACH_ID, type AnnouncedSession, type ServiceRow } from '@bmsc/store';
import { sourceAddress } from '@bmsc/udp';
import type { WrittenFragment } from './versions';

export interface Description {
  fragments: WrittenFragment[];
  sessions: AnnouncedSession[];
}

/** What is said of a service in one place: on the SACH, or in one SA file. */
export interface Edition {
  isSaFile: boolean;
  locationPrefix: string;
  maxBytes: number;
}

function radioOf(settings: Settings): ServiceAnnouncement['radio'] {
  const { radioEarfcn: earfcn, radioSubcarrierSpacingKhz, radioBandwidthMhz } = settings;
  return [{ earfcn, subcarrierSpacingKhz: Number(radioSubcarrierSpacingKhz), bandwidthMhz: Number(radioBandwidthMhz) }];
}

export const isFor5gMag = (sessions: AnnouncedSession[]): boolean =>
  sessions.some(({ profile }) => profile === '5g-mag');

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
  const fragments = (isMbs(system) ? writeMbsFragments : writeServiceFragments)({
    serviceId: service.uri,
    locationPrefix,
    isSaFile,
    profile: isFor5gMag(sessions) ? '5g-mag' : '3gpp',
    serviceClass,
    names: names.map((name, index) => ({ name, lang: languageOf(index) })),
    languages,
    requiredCapabilities: [
      isSaFile ? CAPABILITY.announcementProfile1c : CAPABILITY.announcementProfile1b,
      ...(sessions.every(({ transparent }) => transparent) ? [CAPABILITY.transparentDelivery] : []),
    ],
    receiveOnly,
    // Profile 1c has the service areas beside a frequency only.
    radio: receiveOnly || isSaFile ? radioOf(environment.settings) : [],
    consumptionReporting: consumptionReportingOf(service, environment),
    sessions: sessions.map((session) => ({
      ...session,
      cancelled: session.cancelledUntilMs !== undefined,
      files: session.cancelledUntilMs === undefined ? files.get(session.id) : undefined,
    })),
  });
  const media = new Map(sessions.flatMap((session) => session.fragments ?? []).map((one) => [one.location, one]));
  for (const { base64, ...fragment } of media.values())
    fragments.push({ ...fragment, body: Buffer.from(base64, 'base64') });
  const bare = sessions.map((session) => ({ ...session, fragments: undefined }));
  const fits = fragments.reduce((sum, { body }) => sum + body.length, 0) <= maxBytes;
  if (fits) return { fragments, sessions: bare };
  if (media.size > 0) return describeService(service, bare, files, edition, environment);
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
export function describeSach(settings: Settings): Description {
  const { sachAddress: address, sachPort: port, sachRateKbps: bitrateKbps, ttl, mcc, mnc } = settings;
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
    tmgi: formatTmgi({ mcc, mnc, serviceId: settings.sachServiceId }),
    bitrateKbps,
    fec: { scheme: 'none', redundancyPercent: 0 },
    profile: '3gpp',
  });
  const fragments = writeServiceFragments({
    serviceId: SACH_SERVICE_URI,
    locationPrefix: 'file:///sach/',
    names: [{ name, lang: 'en' }],
    requiredCapabilities: [CAPABILITY.announcementProfile1b],
    sessions: [{ ...always, sdp }],
  });
  return { fragments, sessions: [] };
}
