// A session's associated delivery procedures: the provider's choices, completed by the operator's settings.
import { DASH_METRICS, repairUrl } from '@bmsc/adp';
import type { Procedure, Procedures, RankedServer } from '@bmsc/announcement';
import type { UnicastAccess } from '@bmsc/flute';
import {
  listedEtag,
  qoeWishAt,
  type ReceptionReportingChoices,
  type ReceptionReportingTerms,
  type RepairChoices,
  type RepairTerms,
  segmentRetentionOf,
} from '@bmsc/model';
import type { Environment, Settings } from '@bmsc/runtime';
import type { QoeRequest } from '@bmsc/sdp';
import type { ObjectRow, SessionRow } from '@bmsc/store';
import { locationOnAir } from './location-on-air';

/** A receiver may notice the end of a transmission late, and its request takes time too. */
const WINDOW_MARGIN_SECONDS = 60;
const SENDS_OBJECTS = ['Files', 'Application'];

type Session = Pick<SessionRow, 'id' | 'config'>;

function ownRepairUri({ urls }: Environment, sessionId: number): string {
  return `${urls.unicast}/repair/${sessionId}`;
}

/** Repair by broadcast takes place in the session itself, as TS 26.346 9.3.7.3 recommends. */
export function repairSdpUri(environment: Environment, sessionId: number): string {
  return `${ownRepairUri(environment, sessionId)}/session.sdp`;
}

function operatorsRepairUris(environment: Environment, sessionId: number): string[] {
  const outside =
    environment.settings.repairServers?.map((uri) => uri.replaceAll('{session}', String(sessionId))) ?? [];
  return outside.length > 0 ? outside : [ownRepairUri(environment, sessionId)];
}

/** The provider's list, by priority. */
function rankedServers({ id, config }: Session, environment: Environment): RankedServer[] | undefined {
  return config.repair?.servers
    ?.flatMap(({ uri, priority, symbols, byteRanges, untilSeconds }) =>
      (uri ? [uri] : operatorsRepairUris(environment, id)).map((one) => ({
        uri: one,
        priority,
        symbols,
        byteRanges,
        untilSeconds,
      })),
    )
    .sort((a, b) => a.priority - b.priority);
}

export function repairOf({ id, config }: Session, environment: Environment): RepairTerms {
  const { settings } = environment;
  const chosen: RepairChoices = config.repair ?? {};
  const enabled = SENDS_OBJECTS.includes(config.type) && (chosen.enabled ?? settings.repair);
  const live = config.type === 'Application';
  // A player waits for about a segment, so the back-off that suits files would repair it too late.
  const usual = live
    ? { offset: 0, period: 1 }
    : { offset: settings.repairOffsetSeconds, period: settings.repairPeriodSeconds };
  const { offsetSeconds: offset = usual.offset, periodSeconds: period = usual.period } = chosen;
  const ranked = rankedServers({ id, config }, environment)?.flatMap(({ uri, symbols }) => (symbols ? uri : []));
  const window = live
    ? Math.max(segmentRetentionOf({ config }, settings), offset + period + 1)
    : Math.max(settings.repairWindowSeconds, offset + period + WINDOW_MARGIN_SECONDS);
  return {
    enabled,
    offsetSeconds: offset,
    periodSeconds: period,
    windowSeconds: chosen.windowSeconds ?? window,
    byteRanges: config.mbs !== undefined || (chosen.byteRanges ?? false),
    servers: chosen.servers,
    groups: chosen.groups,
    broadcastAfter: chosen.broadcastAfter,
    serviceUris: enabled ? (ranked ?? operatorsRepairUris(environment, id)) : [],
  };
}

/** What a file's FDT entry says of unicast (TS 26.348 table 5.4-5). */
export function unicastAccessOf(file: ObjectRow, session: Session, environment: Environment): UnicastAccess {
  const { entry, location, content, encoded, validators } = file;
  const repair = repairOf(session, environment);
  // Ranges count the bytes on air, and the provider's server does not have our gzip form.
  const atProvider = entry?.byteRange === true && !encoded;
  const query = {
    fileUri: locationOnAir(location, session, environment.settings),
    contentMd5: (encoded ?? content)?.md5,
    blocks: [],
  };
  // TS 26.517 6.2.1 has no Alternate-Content-Location: receivers ask the announced server for byte ranges.
  const [first, second] = session.config.mbs
    ? []
    : [
        ...(atProvider ? [location] : []),
        ...(repair.enabled && repair.byteRanges
          ? [repairUrl(`${ownRepairUri(environment, session.id)}/file`, query)]
          : []),
      ];
  const fetchedEtag = atProvider ? /^"[!#-~]{1,254}"$/.exec(validators['If-None-Match'] ?? '')?.[0] : undefined;
  const etag = listedEtag(entry) ?? fetchedEtag;
  const groups = new Set(repair.groups?.flatMap(({ id, prefix }) => (location.startsWith(prefix) ? id : [])));
  return {
    ...(first && { byteRangeUris: [first] }),
    ...(second && { backupByteRangeUris: [second] }),
    ...(groups.size > 0 && { groups: [...groups] }),
    ...(etag && { etag }),
    ...(entry?.unicastAvailable && { unicastAvailable: true }),
  };
}

/** QoE metrics travel in statistical reports, so asking for them turns those on. */
export function receptionReportingOf(
  { id, config }: Session,
  { settings, urls }: Environment,
  nowMs = Date.now(),
): ReceptionReportingTerms {
  const chosen: ReceptionReportingChoices = config.receptionReporting ?? {};
  const qoe = qoeWishAt(config.qoeMetrics, settings.reportSamplePercent, nowMs);
  const usual = config.mbs ? 'none' : settings.receptionReportType;
  const type = chosen.type ?? (qoe && !usual.startsWith('StaR') ? 'StaR-only' : usual);
  return {
    type,
    // Every receiver acknowledges (TS 26.346 9.4.3).
    samplePercent: type === 'RAck' ? 100 : (chosen.samplePercent ?? qoe?.samplePercent ?? settings.reportSamplePercent),
    offsetSeconds: chosen.offsetSeconds ?? settings.reportOffsetSeconds,
    periodSeconds: chosen.periodSeconds ?? settings.reportPeriodSeconds,
    intervalSeconds: chosen.intervalSeconds ?? qoe?.intervalSeconds,
    forceTimeIndependence: chosen.forceTimeIndependence ?? false,
    serviceUris: type === 'none' ? [] : [`${urls.unicast}/reports/reception/${id}`],
  };
}

/** A report that falls due as a metric's period ends still has its back-off to wait. */
export function takesReceptionReports(session: Session, environment: Environment, nowMs: number): boolean {
  const { type, offsetSeconds, periodSeconds } = receptionReportingOf(session, environment, nowMs);
  const dueSinceMs = nowMs - (offsetSeconds + periodSeconds) * 1000;
  const endsMs = session.config.qoeMetrics.map(({ stopSeconds = Infinity }) => stopSeconds * 1000);
  const asked = (endMs: number): boolean => receptionReportingOf(session, environment, endMs - 1).type !== 'none';
  return type !== 'none' || endsMs.some((endMs) => endMs > dueSinceMs && endMs <= nowMs && asked(endMs));
}

/** A player's metric is asked for in the procedure description, and any other in the SDP (TS 26.346 9.4.8.2). */
const isOfPlayer = (name: string): boolean => DASH_METRICS.includes(name);

export function qoeRequestOf({ config }: Session, settings: Settings): QoeRequest | undefined {
  const wish = qoeWishAt(config.qoeMetrics, settings.reportSamplePercent, Date.now());
  const intervalSeconds = config.receptionReporting?.intervalSeconds ?? wish?.intervalSeconds;
  return wish && { metrics: wish.names.filter((name) => !isOfPlayer(name)), periodic: intervalSeconds !== undefined };
}

function backOff({ serviceUris, offsetSeconds, periodSeconds }: RepairTerms | ReceptionReportingTerms): Procedure {
  return { serviceUris, offsetSeconds, randomPeriodSeconds: periodSeconds };
}

/** What receivers are told. */
export function sessionProcedures(session: Session, environment: Environment): Procedures {
  const repair = repairOf(session, environment);
  const reporting = receptionReportingOf(session, environment);
  const metrics =
    qoeWishAt(session.config.qoeMetrics, reporting.samplePercent, Date.now())?.names.filter(isOfPlayer) ?? [];
  return {
    ...(repair.enabled && { fileRepair: { ...backOff(repair), ranked: rankedServers(session, environment) } }),
    ...(repair.enabled && repair.broadcastAfter && { broadcastRepairSdpUri: repairSdpUri(environment, session.id) }),
    ...(reporting.type !== 'none' && {
      receptionReport: {
        ...backOff(reporting),
        reportType: reporting.type,
        samplePercent: reporting.samplePercent,
        intervalSeconds: reporting.intervalSeconds,
        forceTimeIndependence: reporting.forceTimeIndependence,
        ...(metrics.length > 0 && { dashQoe: { metrics, samplePercent: 100 } }),
      },
    }),
  };
}
