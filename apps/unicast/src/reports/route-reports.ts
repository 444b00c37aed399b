// Finds the session that each report of a request is about. One request may cover several services (TS 26.346 9.4.6).
import { writeReceptionReport, type AnyReport, type ReceptionReport, type StatisticalReport } from '@bmsc/adp';
import { Problem, quote } from '@bmsc/model';
import type { SessionRow } from '@bmsc/store';
import { MAX_REPORTS, type ReportDocument } from './read-message';

export type ReportedSession = Pick<SessionRow, 'id' | 'serviceId' | 'providerId' | 'tsi' | 'state'>;

/** Every session here asks for reception reports now. */
export interface Recipients {
  /** That of the request's URL, and the id of its service. */
  addressed: ReportedSession;
  serviceUri: string;
  /** The request is multipart, which alone can hold acknowledgements of several sessions. */
  isGathered: boolean;
  ofService(uri: string): Promise<ReportedSession[]>;
  withTsi(tsi: number): Promise<ReportedSession[]>;
}

export interface RoutedReport extends ReportDocument<AnyReport> {
  session: ReportedSession;
}

export interface Routing {
  routed: RoutedReport[];
  /** Why the others are not stored. */
  skipped: string[];
}

/** Of a sessionId such as `192.0.2.1:7`. */
function tsiOf(sessionId = ''): number | undefined {
  const digits = /:(\d{1,9})$/.exec(sessionId)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export async function routeReports(documents: ReportDocument<AnyReport>[], recipients: Recipients): Promise<Routing> {
  const counts = documents.map(({ report }) => (report.kind === 'statistics' ? report.reports.length || 1 : 1));
  if (counts.reduce((sum, count) => sum + count, 0) > MAX_REPORTS) {
    throw new Problem(413, `A request may hold ${MAX_REPORTS} reports at most.`);
  }
  if (documents.every(({ report }) => report.kind === 'dash')) {
    throw new Problem(
      400,
      'The request holds no receptionReport. A DASH QoE report goes beside one, as multipart/mixed.',
    );
  }
  const routings: (Routing | undefined)[] = [];
  for (const { report, body } of documents) {
    routings.push(report.kind === 'dash' ? undefined : await routeReception({ report, body }, recipients));
  }
  const all = documents.map(
    (document, at) =>
      routings[at] ?? besideReport(document, routings.slice(0, at).findLast(Boolean) ?? routings.find(Boolean)),
  );
  return { routed: all.flatMap(({ routed }) => routed), skipped: [...new Set(all.flatMap(({ skipped }) => skipped))] };
}

/** A DASH QoE report names no service, so it is about the session of the reception report before it. */
function besideReport(document: ReportDocument<AnyReport>, neighbour: Routing | undefined): Routing {
  const isClear = neighbour?.routed.length === 1 && neighbour.skipped.length === 0;
  if (isClear) return { routed: [{ ...document, session: neighbour.routed[0].session }], skipped: [] };
  return {
    routed: [],
    skipped: ['A DASH QoE report must follow a reception report of one session that asks for reports.'],
  };
}

async function routeReception(
  { report, body }: ReportDocument<ReceptionReport>,
  recipients: Recipients,
): Promise<Routing> {
  const { addressed } = recipients;
  if (report.kind === 'acknowledgement') {
    // It names no service. A TSI need be unique on its own bearer only.
    const sessionId = recipients.isGathered ? report.files.at(0)?.sessionId : undefined;
    const tsi = tsiOf(sessionId) ?? addressed.tsi;
    const named = tsi === addressed.tsi ? [addressed] : await recipients.withTsi(tsi);
    if (named.length === 1) return { routed: [{ report, body, session: named[0] }], skipped: [] };
    const reason = `The report's sessionId is ${quote(sessionId ?? '')}, which is not that of one session that asks for reception reports now.`;
    return { routed: [], skipped: [reason] };
  }
  const shares = new Map<number, { session: ReportedSession; reports: StatisticalReport[] }>();
  const skipped: string[] = [];
  for (const part of report.reports) {
    const session = await sessionOf(part, recipients);
    if (session) shares.set(session.id, { session, reports: [...(shares.get(session.id)?.reports ?? []), part] });
    else
      skipped.push(
        `The report's serviceId is ${quote(part.serviceId ?? '')}, and no such session asks for reception reports now.`,
      );
  }
  if (skipped.length === 0 && [...shares.keys()].every((id) => id === addressed.id)) {
    return { routed: [{ report, body, session: addressed }], skipped };
  }
  // A provider sees its own share alone, and not the address of another's session.
  const routed = [...shares.values()].map(({ session, reports }): RoutedReport => {
    const share = { ...report, reports: reports.map((part) => ({ ...part, serviceURI: undefined })) };
    return { session, report: share, body: writeReceptionReport(share) };
  });
  return { routed, skipped };
}

/** The session with the report's TSI, else the addressed one, else the service's latest that has begun. */
async function sessionOf(
  { serviceId, sessionType, qoe }: StatisticalReport,
  recipients: Recipients,
): Promise<ReportedSession | undefined> {
  const { addressed, serviceUri } = recipients;
  const tsi = sessionType === 'streaming' ? undefined : tsiOf(qoe?.media.at(0)?.sessionId);
  const isOwn = serviceId === undefined || serviceId === serviceUri;
  if (isOwn && (tsi === undefined || tsi === addressed.tsi)) return addressed;
  const asking = await recipients.ofService(serviceId ?? serviceUri);
  const named = asking.findLast((session) => session.tsi === tsi);
  if (named ?? isOwn) return named ?? addressed;
  if (tsi !== undefined) return undefined;
  const latest = (state: ReportedSession['state']): ReportedSession | undefined =>
    asking.findLast((session) => session.state === state);
  return latest('Session Active') ?? latest('Session Terminated');
}
