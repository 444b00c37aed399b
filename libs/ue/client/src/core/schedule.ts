// What a service's SDPs and schedule say about now: its period, its files, and the bearers to listen to.
import {
  activePeriod,
  endsAfter,
  nthOccurrence,
  type Period,
  type ReceivedService,
  type ReceivedSession,
  type RecurringSession,
} from '@bmsc/announcement';
import type { SessionId } from '@bmsc/flute';
import { formatEndpoint, type ListenOptions } from '@bmsc/udp';
import type { AdmittedSession } from './filtering';
import { isHere } from './service-areas';

export interface FluteBearer extends Pick<ListenOptions, 'address' | 'port' | 'source' | 'sourceFilter'> {
  tsi?: number;
  /** Of its session's current or next period. Without one, it is on air. */
  startSeconds?: number;
}

export interface FluteSession {
  bearer: FluteBearer;
  session: AdmittedSession;
  period: Period;
  /** The names of the QoE metrics that its SDP asks for. */
  qoeMetrics?: string[];
  /** It carries packets in place of files, and `bearer` is its first flow. */
  isStream?: boolean;
}

/** A bearer is left this long after its session's stop, since two clocks differ. */
const LINGER_SECONDS = 5;

/** The current or next period. Without a schedule fragment, the times of the SDPs count. */
export function servicePeriod(service: ReceivedService, nowSeconds: number): Period | undefined {
  return service.schedule ? activePeriod(service.schedule, nowSeconds) : comingSessions(service, nowSeconds)[0]?.period;
}

/** The files that have a delivery ahead of them, or no stated time. */
export function scheduledFiles(service: ReceivedService | undefined, nowSeconds: number): string[] {
  const files = (service?.schedule?.files ?? []).filter(
    ({ cancelled, deliveries = [] }) =>
      !cancelled && (deliveries.length === 0 || deliveries.some((period) => endsAfter(period, nowSeconds))),
  );
  return [...new Set(files.map(({ uri }) => uri))];
}

/** Those of every session that is not over and is broadcast here, the earliest first. */
export function fluteBearers(service: ReceivedService, nowSeconds: number): FluteBearer[] {
  return fluteSessions(service, nowSeconds).map(({ bearer }) => bearer);
}

export function fluteSessions(service: ReceivedService, nowSeconds: number): FluteSession[] {
  return comingSessions(service, nowSeconds - LINGER_SECONDS).flatMap(({ session, period: lingering }) => {
    // An occurrence that has begun takes the place of the one that has just ended.
    const next = sessionPeriod(service, session, nowSeconds);
    const period = next && next.startSeconds <= nowSeconds ? next : lingering;
    return ((isHere(session) && session.sdp?.flows) || [])
      .filter(({ protocol }) => protocol.startsWith('FLUTE'))
      .map(({ address, port, tsi, source, sourceFilter, qoeMetrics }) => ({
        bearer: { address, port, tsi, source, sourceFilter, startSeconds: period.startSeconds },
        session,
        period,
        qoeMetrics,
      }));
  });
}

/** The packet sessions, for their reports. */
export function streamSessions(service: ReceivedService, nowSeconds: number): FluteSession[] {
  return comingSessions(service, nowSeconds).flatMap(({ session, period }) => {
    const flow = session.sdp?.flows.find(({ port, protocol }) => port > 0 && !/^FLUTE|MBMS-REPAIR$/i.test(protocol));
    if (!flow) return [];
    const { address, port, source } = flow;
    return { bearer: { address, port, source }, session, period, isStream: true };
  });
}

export function isOnAir(service: ReceivedService, id: SessionId, nowSeconds: number): boolean {
  return comingSessions(service, nowSeconds).some(
    ({ session, period }) => period.startSeconds <= nowSeconds && isHere(session) && carries(session, id),
  );
}

/** Whether it is on air, but only in service areas where the receiver is not. */
export function isOutOfArea(service: ReceivedService | undefined, nowSeconds: number): boolean {
  const coming = service ? comingSessions(service, nowSeconds) : [];
  const begun = coming.filter(({ period }) => period.startSeconds <= nowSeconds);
  return begun.length > 0 && !begun.some(({ session }) => isHere(session));
}

export function carries({ sdp }: ReceivedSession, { flow, tsi }: SessionId): boolean {
  return sdp?.flows.some((one) => one.tsi === tsi && flow.endsWith(` ${formatEndpoint(one)}`)) ?? false;
}

export function comingSessions(
  service: ReceivedService,
  nowSeconds: number,
): { session: ReceivedSession; period: Period }[] {
  return service.sessions
    .flatMap((session) => {
      const period = sessionPeriod(service, session, nowSeconds);
      return period ? [{ session, period }] : [];
    })
    .sort((a, b) => a.period.startSeconds - b.period.startSeconds);
}

function hasIndex(entries: RecurringSession[], index: number): boolean {
  return entries.some((one) => one.index !== undefined && index >= one.index && nthOccurrence(one, index - one.index));
}

function sessionPeriod(
  { schedule }: ReceivedService,
  { sdp, sdpUri }: ReceivedSession,
  nowSeconds: number,
): Period | undefined {
  if (!sdp) return undefined;
  const sessions = schedule?.sessions.filter((entry) => (entry.sdpUri ?? sdpUri) === sdpUri) ?? [];
  if (schedule && sessions.length > 0) {
    const isUnindexed = sessions.some(({ index }) => index === undefined);
    const overrides = schedule.overrides.filter(
      ({ index }) => hasIndex(sessions, index) || (isUnindexed && !hasIndex(schedule.sessions, index)),
    );
    return activePeriod({ ...schedule, sessions, overrides }, nowSeconds);
  }
  const period = { startSeconds: sdp.startSeconds ?? 0, stopSeconds: sdp.stopSeconds };
  return endsAfter(period, nowSeconds) ? period : undefined;
}
