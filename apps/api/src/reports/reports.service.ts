// Finds the reports of a provider, a service or a session, as the provider may see them.
import { setImmediate } from 'node:timers/promises';
import { anonymousDocument } from '@bmsc/adp';
import type { ReportKind } from '@bmsc/model';
import { Store, type ProviderRow, type ReportRow, type ReportScope } from '@bmsc/store';
import type { ReportSummary } from '@bmsc/xmb-format';
import { Injectable } from '@nestjs/common';
import { notFound, toId, toSerial } from '../http/ids';
import { serviceIdOf, type Page } from '../http/page';
import { findService } from '../sessions/services/find-service';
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
  return { ...report, ...anonymousDocument(body) };
}

@Injectable()
export class ReportsService {
  constructor(private readonly store: Store) {}

  /** Oldest first. */
  async list(provider: ProviderRow, path: ReportPath, query: ReportQuery): Promise<AnonymousReport[]> {
    const serviceId = await serviceIdOf(this.store, provider, query.service);
    const scope = { serviceId, sessionId: query.session, kind: query.type, ...(await this.scopeOf(provider, path)) };
    const reports: AnonymousReport[] = [];
    for (const row of await this.store.reports.page(scope, query.after, query.limit, MAX_PAGE_BYTES)) {
      reports.push(anonymous(row));
      // A whole page of XML would hold up the event loop for seconds.
      await setImmediate();
    }
    return reports;
  }

  async find(provider: ProviderRow, path: ReportPath, id: string): Promise<AnonymousReport> {
    const row = await this.store.reports.find(await this.scopeOf(provider, path), toSerial(id));
    if (!row) throw notFound('report', id);
    return anonymous(row);
  }

  async summary(provider: ProviderRow, service: string, sessionId: number | undefined): Promise<ReportSummary> {
    return summarize(this.store, await findService(this.store, provider, service), sessionId);
  }

  private async scopeOf(provider: ProviderRow, { service, session }: ReportPath): Promise<ReportScope> {
    const providerId = provider.id;
    if (service === undefined) return { providerId };
    const { id: serviceId } = await findService(this.store, provider, service);
    // TS 29.116 5.2.3.2.2 has QoE reports under sessions alone.
    if (session === undefined) return { providerId, serviceId, exceptKind: 'qoe' };
    const sessionId = toId(session);
    if (!(await this.store.sessions.findOwn({ serviceId }, sessionId))) throw notFound('session', session);
    return { providerId, serviceId, sessionId };
  }
}
