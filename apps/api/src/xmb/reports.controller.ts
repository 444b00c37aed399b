// The report resources (TS 29.116 5.2.3.2), and our own: all of a provider's reports, and a service's sums.
import { Described, Needs, Provider, SchemaPipe } from '@bmsc/http';
import { field, REPORT_KINDS, resource } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { ProviderRow } from '@bmsc/store';
import {
  reportSchema,
  reportSummarySchema,
  showReport,
  XMB_ROOT,
  type ReportSummary,
  type ReportView,
} from '@bmsc/xmb-format';
import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { PAGE_FIELDS, SERVICE_FIELD, SESSION_FIELD } from '../http/page';
import { ReportsService, type AnonymousReport, type ReportQuery } from '../reports/reports.service';

const providerQuery = resource({
  service: SERVICE_FIELD,
  session: SESSION_FIELD,
  type: field.choice(REPORT_KINDS).optional(),
  ...PAGE_FIELDS,
});
const serviceQuery = resource({ type: field.choice(['reception', 'consumption']).optional(), ...PAGE_FIELDS });
const sessionQuery = resource({ type: field.choice(['reception', 'qoe']).optional(), ...PAGE_FIELDS });
const summaryQuery = resource({ session: SESSION_FIELD });

@Controller(XMB_ROOT)
@Needs('read')
export class ReportsController {
  constructor(
    private readonly reports: ReportsService,
    private readonly environment: Environment,
  ) {}

  @Get('services/:service/reports')
  @Described({ summary: "List a service's reports, but not those of QoE", query: serviceQuery, answer: [reportSchema] })
  async listOfService(
    @Provider() provider: ProviderRow,
    @Param('service') service: string,
    @Query(new SchemaPipe(serviceQuery)) query: ReportQuery,
  ): Promise<ReportView[]> {
    return (await this.reports.list(provider, { service }, query)).map(this.show);
  }

  @Get('services/:service/reports/:id')
  @Described({ summary: 'Read a report of a service', answer: reportSchema })
  async getOfService(
    @Provider() provider: ProviderRow,
    @Param('service') service: string,
    @Param('id') id: string,
  ): Promise<ReportView> {
    return this.show(await this.reports.find(provider, { service }, id));
  }

  @Get('services/:service/sessions/:session/reports')
  @Described({ summary: "List a session's reports", query: sessionQuery, answer: [reportSchema] })
  async listOfSession(
    @Provider() provider: ProviderRow,
    @Param('service') service: string,
    @Param('session') session: string,
    @Query(new SchemaPipe(sessionQuery)) query: ReportQuery,
  ): Promise<ReportView[]> {
    return (await this.reports.list(provider, { service, session }, query)).map(this.show);
  }

  @Get('services/:service/sessions/:session/reports/:id')
  @Described({ summary: 'Read a report of a session', answer: reportSchema })
  async getOfSession(
    @Provider() provider: ProviderRow,
    @Param('service') service: string,
    @Param('session') session: string,
    @Param('id') id: string,
  ): Promise<ReportView> {
    return this.show(await this.reports.find(provider, { service, session }, id));
  }

  @Get('services/:service/report-summary')
  @Described({
    summary: "Sum up a service's reports, with its audience now",
    query: summaryQuery,
    answer: reportSummarySchema,
  })
  summary(
    @Provider() provider: ProviderRow,
    @Param('service') service: string,
    @Query(new SchemaPipe(summaryQuery)) query: { session?: number },
  ): Promise<ReportSummary> {
    return this.reports.summary(provider, service, query.session);
  }

  @Get('reports')
  @Described({ summary: "List receivers' reports, oldest first", query: providerQuery, answer: [reportSchema] })
  async list(
    @Provider() provider: ProviderRow,
    @Query(new SchemaPipe(providerQuery)) query: ReportQuery,
  ): Promise<ReportView[]> {
    return (await this.reports.list(provider, {}, query)).map(this.show);
  }

  @Get('reports/:id')
  @Described({ summary: 'Read a report', answer: reportSchema })
  async get(@Provider() provider: ProviderRow, @Param('id') id: string): Promise<ReportView> {
    return this.show(await this.reports.find(provider, {}, id));
  }

  @Get('reports/:id/document')
  @Described({ summary: "Read a report's XML, which is at its report-url", answer: 'application/*' })
  async document(@Provider() provider: ProviderRow, @Param('id') id: string, @Res() response: Response): Promise<void> {
    const { mediaType, xml } = await this.reports.find(provider, {}, id);
    response.setHeader('Content-Type', mediaType).end(xml);
  }

  private readonly show = (report: AnonymousReport): ReportView =>
    showReport(report, report.xml, this.environment.urls.api);
}
