// Takes receivers' reception reports (TS 26.346 9.4) and consumption reports (9.4A).
import { createHash } from 'node:crypto';
import { ProcedureError, readConsumptionReport, readReceptionReport } from '@bmsc/adp';
import { consumptionReportingOf, takesReceptionReports } from '@bmsc/descriptions';
import { Needs, readDocument } from '@bmsc/http';
import { Problem, quote } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import type { ServiceRow } from '@bmsc/store';
import { charsetOf, decodeXml, XmlError } from '@bmsc/xml';
import { Controller, HttpCode, Param, Post, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Limits } from '../limits/limits';
import { Lookups } from '../limits/lookups';
import { UnicastMeter } from '../monitoring/unicast-meter';
import { digestReception, PATH_AFTER } from './digest';
import { findService, findSession } from './find-reported';
import { ReportWriter } from './report-writer';

/** A report is read on the event loop. This is room for more than a thousand files. */
const MAX_REPORT_BYTES = 256 * 1024;

const toId = (text: string): number => (/^\d{1,10}$/.test(text) && Number(text) < 2 ** 31 ? Number(text) : 0);

function checkServiceId(given: string | undefined, { uri }: ServiceRow): void {
  if (given === undefined || given === uri) return;
  throw new Problem(400, `The report's serviceId is ${quote(given)}, and this address is for ${quote(uri)}.`);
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
  async reception(@Param('session') id: string, @Res({ passthrough: true }) response: Response): Promise<void> {
    this.limits.admit(response);
    const session = await findSession(this.lookups, toId(id));
    const service = session && (await findService(this.lookups, session.serviceId));
    if (!session || !service || !takesReceptionReports(session, this.environment, Date.now())) {
      throw new Problem(404, `There is no session ${quote(id)} that asks for reception reports now.`);
    }
    const { report, body } = await this.read(response, readReceptionReport);
    if (report.kind === 'statistics') for (const { serviceId } of report.reports) checkServiceId(serviceId, service);
    const receivedMs = Date.now();
    const { samples, ...digest } = digestReception(report, receivedMs);
    const owner = { providerId: service.providerId, serviceId: service.id, sessionId: session.id };
    await this.writer.write({ row: { ...owner, ...digest, receivedMs, body }, samples });
    this.meter.reports.inc({ kind: 'reception' });
  }

  @Post('consumption/:service')
  @HttpCode(200)
  async consumption(@Param('service') id: string, @Res({ passthrough: true }) response: Response): Promise<void> {
    this.limits.admit(response);
    const service = await findService(this.lookups, toId(id));
    const asked = service && consumptionReportingOf(service, this.environment);
    if (!service || !asked)
      throw new Problem(404, `There is no service ${quote(id)} that asks for consumption reports now.`);
    const { report, body } = await this.read(response, readConsumptionReport);
    checkServiceId(report.serviceId, service);
    const receivedMs = Date.now();
    const seconds = Math.floor(report.timeSeconds ?? receivedMs / 1000);
    const identity = report.clientId ?? `at ${response.req.socket.remoteAddress}`;
    // A receiver stays in the audience through one lost report.
    const silenceSeconds = 2 * (asked.intervalSeconds ?? 0) + asked.randomPeriodSeconds;
    const owner = { providerId: service.providerId, serviceId: service.id, sessionId: null };
    await this.writer.write({
      row: { ...owner, kinds: ['consumption'], startSeconds: seconds, endSeconds: seconds, receivedMs, body },
      samples: [],
      consumer: {
        client: createHash('sha1').update(identity).digest('base64'),
        path: PATH_AFTER[report.type],
        untilMs: receivedMs + silenceSeconds * 1000,
      },
    });
    this.meter.reports.inc({ kind: 'consumption' });
  }

  /** Any Content-Type will do, since `curl -d` calls everything a form. */
  private async read<Report>(
    response: Response,
    reader: (text: string) => Report,
  ): Promise<{ report: Report; body: string }> {
    if (response.req.is('multipart'))
      throw new Problem(415, 'Send each report in a request of its own, not as multipart.');
    const bytes = await readDocument(response.req, MAX_REPORT_BYTES);
    this.limits.spend(response, bytes.length);
    try {
      const body = decodeXml(bytes, charsetOf(response.req.get('Content-Type')));
      return { report: reader(body), body };
    } catch (error) {
      if (error instanceof XmlError) throw new Problem(400, `The report cannot be read: ${error.message}.`);
      throw error instanceof ProcedureError ? new Problem(400, `${error.message}.`) : error;
    }
  }
}
