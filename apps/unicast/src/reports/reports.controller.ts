// Takes receivers' reception reports (TS 26.346 9.4) and consumption reports (9.4A).
import { readAnyReport, readConsumptionReport } from '@bmsc/adp';
import { consumptionReportingOf, takesReceptionReports } from '@bmsc/descriptions';
import { Needs, readDocument } from '@bmsc/http';
import { Problem, quote } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import type { ServiceRow, SessionRow } from '@bmsc/store';
import { Controller, HttpCode, Param, Post, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Limits } from '../limits/limits';
import { Lookups } from '../limits/lookups';
import { UnicastMeter } from '../monitoring/unicast-meter';
import { consumerKey, digestReport, PATH_AFTER } from './digest';
import { findService, findSession, findSessionsOf, findSessionsWithTsi } from './find-reported';
import { readMessage, type ReportDocument } from './read-message';
import { ReportWriter } from './report-writer';
import { routeReports } from './route-reports';

/** A report is read on the event loop. This is room for more than a thousand files. */
const MAX_REPORT_BYTES = 256 * 1024;

const toId = (text: string): number => (/^\d{1,10}$/.test(text) && Number(text) < 2 ** 31 ? Number(text) : 0);

/** The right id is not told: it opens the service's files for repair, and the service may be off the SACH. */
function checkServiceId(given: string, { uri }: ServiceRow): void {
  if (given === uri) return;
  throw new Problem(400, `The report's serviceId is ${quote(given)}, and this address is for another service.`);
}

@Controller('reports')
@Needs('nothing')
export class ReportsController {
  constructor(
    private readonly environment: Environment,
    private readonly lookups: Lookups,
    private readonly limits: Limits,
    private readonly writer: ReportWriter,
    private readonly meter: UnicastMeter,
  ) {}

  @Post('reception/:session')
  @HttpCode(200)
  async reception(
    @Param('session') id: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<string | undefined> {
    this.limits.admit(response);
    const session = await findSession(this.lookups, toId(id));
    const service = session && (await findService(this.lookups, session.serviceId));
    if (!session || !service || !takesReceptionReports(session, this.environment, Date.now())) {
      throw new Problem(404, `There is no session ${quote(id)} that asks for reception reports now.`);
    }
    const documents = await this.read(response, readAnyReport);
    const receivedMs = Date.now();
    const asking = (sessions: SessionRow[]): SessionRow[] =>
      sessions.filter((one) => takesReceptionReports(one, this.environment, receivedMs));
    const { routed, skipped } = await routeReports(documents, {
      addressed: session,
      serviceUri: service.uri,
      isGathered: Boolean(response.req.is('multipart')),
      ofService: (uri) => findSessionsOf(this.lookups, uri).then(asking),
      withTsi: (tsi) => findSessionsWithTsi(this.lookups, tsi).then(asking),
    });
    if (routed.length === 0) throw new Problem(400, skipped[0]);
    await this.writer.write(
      routed.map(({ session: { id: sessionId, serviceId, providerId }, report, body }) => {
        const { samples, ...digest } = digestReport(report, receivedMs);
        return { row: { providerId, serviceId, sessionId, ...digest, receivedMs, body }, samples };
      }),
    );
    this.meter.reports.inc({ kind: 'reception' }, routed.length);
    if (skipped.length === 0) return undefined;
    response.type('text/plain');
    return skipped.map((reason) => `Not stored: ${reason}\r\n`).join('');
  }

  @Post('consumption/:service')
  @HttpCode(200)
  async consumption(@Param('service') id: string, @Res({ passthrough: true }) response: Response): Promise<void> {
    this.limits.admit(response);
    const service = await findService(this.lookups, toId(id));
    const asked = service && consumptionReportingOf(service, this.environment);
    if (!service || !asked)
      throw new Problem(404, `There is no service ${quote(id)} that asks for consumption reports now.`);
    if (response.req.is('multipart')) throw new Problem(415, 'Send each consumption report in a request of its own.');
    const [{ report, body }] = await this.read(response, readConsumptionReport);
    checkServiceId(report.serviceId, service);
    const receivedMs = Date.now();
    const seconds = Math.floor(report.timeSeconds ?? receivedMs / 1000);
    // A receiver stays in the audience through one lost report.
    const silenceSeconds = 2 * (asked.intervalSeconds ?? 0) + asked.randomPeriodSeconds;
    const owner = { providerId: service.providerId, serviceId: service.id, sessionId: null };
    await this.writer.write([
      {
        row: { ...owner, kinds: ['consumption'], startSeconds: seconds, endSeconds: seconds, receivedMs, body },
        samples: [],
        consumer: {
          client: consumerKey(report.clientId, response.req.socket.remoteAddress),
          path: PATH_AFTER[report.type],
          untilMs: receivedMs + silenceSeconds * 1000,
        },
      },
    ]);
    this.meter.reports.inc({ kind: 'consumption' });
  }

  private async read<Report>(response: Response, reader: (text: string) => Report): Promise<ReportDocument<Report>[]> {
    const bytes = await readDocument(response.req, MAX_REPORT_BYTES);
    this.limits.spend(response, bytes.length);
    return readMessage(bytes, response.req.get('Content-Type'), reader);
  }
}
