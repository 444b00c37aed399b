// Finds the reports of a provider, a service or a session, as the provider may see them.
import { setImmediate } from 'node:timers/promises';
import { ReportRow, Repositories, SessionRow, Store, type ProviderRow } from '@bmsc/platform';
import {
  anonymousConsumptionReport,
  anonymousReceptionReport,
  CONSUMPTION_REPORT_TYPE,
  RECEPTION_REPORT_TYPE,
} from '@bmsc/procedures';
import type { ReportKind } from '@bmsc/provisioning';
import type { ReportSummary } from '@bmsc/xmb-format';
import { Injectable } from '@nestjs/common';
import { And, Any, ArrayContains, MoreThan, Not, type FindOperator, type FindOptionsWhere } from 'typeorm';
import { notFound, toId, toSerial } from '../http/ids';
import { serviceIdOf, type Page } from '../http/page';
import { findService } from '../services/find-service';
import { summarize } from './summary';

/** A page ends early, after the report that takes it past this. */
const MAX_PAGE_BYTES = 16 * 2 ** 20;

/** What a path names: all of a provider's reports, a service's, or a session's. */
export interface ReportPath {
  service?: string;
  session?: string;
}

export interface ReportQuery extends Page {
  service?: string;
  session?: number;
  type?: ReportKind;
}

export interface AnonymousReport extends Omit<ReportRow, 'body'> {
  xml: string;
  mediaType: string;
}

function anonymous({ body, ...report }: ReportRow): AnonymousReport {
  return report.kinds.includes('consumption')
    ? { ...report, xml: anonymousConsumptionReport(body), mediaType: CONSUMPTION_REPORT_TYPE }
    : { ...report, xml: anonymousReceptionReport(body), mediaType: RECEPTION_REPORT_TYPE };
}

@Injectable()
export class ReportsService {
  constructor(private readonly store: Store) {}

  /** Oldest first. */
  async list(provider: ProviderRow, path: ReportPath, query: ReportQuery): Promise<AnonymousReport[]> {
    const { db } = this.store;
    const serviceId = await serviceIdOf(db, provider, query.service);
    const sizes = await db
      .createQueryBuilder(ReportRow, 'report')
      .select('report.id', 'id')
      .addSelect('octet_length(report.body)', 'bytes')
      .where({
        id: MoreThan(query.after),
        ...(serviceId && { serviceId }),
        ...(query.session && { sessionId: query.session }),
        ...(await this.scopeOf(provider, path, query.type)),
      })
      .orderBy('report.id')
      .limit(query.limit)
      .getRawMany<{ id: number; bytes: number }>();
    let total = 0;
    const ids = sizes.filter(({ bytes }) => (total += bytes) - bytes < MAX_PAGE_BYTES).map(({ id }) => id);
    const reports: AnonymousReport[] = [];
    for (const row of await db.find(ReportRow, { where: { id: Any(ids) }, order: { id: 'ASC' } })) {
      reports.push(anonymous(row));
      // A whole page of XML would hold up the event loop for seconds.
      await setImmediate();
    }
    return reports;
  }

  async find(provider: ProviderRow, path: ReportPath, id: string): Promise<AnonymousReport> {
    const row = await this.store.db.findOneBy(ReportRow, { ...(await this.scopeOf(provider, path)), id: toSerial(id) });
    if (!row) throw notFound('report', id);
    return anonymous(row);
  }

  async summary(provider: ProviderRow, service: string, sessionId: number | undefined): Promise<ReportSummary> {
    const { db } = this.store;
    return summarize(db, await findService(new Repositories(db), provider, service), sessionId);
  }

  private async scopeOf(
    provider: ProviderRow,
    { service, session }: ReportPath,
    kind?: ReportKind,
  ): Promise<FindOptionsWhere<ReportRow>> {
    const { db } = this.store;
    const ofKind = ArrayContains(kind ? [kind] : []) as FindOperator<ReportKind>;
    if (service === undefined) return { providerId: provider.id, kinds: ofKind };
    const { id: serviceId } = await findService(new Repositories(db), provider, service);
    // TS 29.116 5.2.3.2.2 has QoE reports under sessions alone.
    if (session === undefined) return { serviceId, kinds: And(ofKind, Not<ReportKind>(ArrayContains(['qoe']))) };
    const sessionId = toId(session);
    if (!(await db.existsBy(SessionRow, { id: sessionId, serviceId }))) throw notFound('session', session);
    return { serviceId, sessionId, kinds: ofKind };
  }
}
