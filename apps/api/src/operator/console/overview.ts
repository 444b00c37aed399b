// Reads the operator's lists across all providers.
import { CLASS_OF_EVENT, type EventName, type MessageClass } from '@bmsc/model';
import { Store } from '@bmsc/store';
import { showNotification, type NoticeView, type ServiceOutline, type ServiceReports } from '@bmsc/xmb-format';
import { Injectable } from '@nestjs/common';
import { summarize } from '../../reports/summary';

export const MAX_SUMMARIES = 100;

export interface NoticeFilter {
  service?: number;
  session?: number;
  class?: MessageClass;
  before?: number;
  limit: number;
}

@Injectable()
export class Overview {
  constructor(private readonly store: Store) {}

  services(serviceId: number | undefined): Promise<ServiceOutline[]> {
    return this.store.overview.services(serviceId);
  }

  async notifications(wanted: NoticeFilter): Promise<NoticeView[]> {
    const rows = await this.store.overview.notifications({
      serviceId: wanted.service,
      sessionId: wanted.session,
      names: (Object.keys(CLASS_OF_EVENT) as EventName[]).filter((name) => CLASS_OF_EVENT[name] === wanted.class),
      beforeId: wanted.before,
      limit: wanted.limit,
    });
    return rows.map((row) => ({ ...showNotification(row), service: row.service, session: row.sessionId }));
  }

  reportSummaries(): Promise<ServiceReports[]> {
    return this.store.read(async (db) => {
      const services = await db.overview.servicesWithReports(MAX_SUMMARIES);
      const summaries: ServiceReports[] = [];
      for (const { config, ...service } of services) {
        summaries.push({ service, ...(await summarize(db, { id: service.id, config }, undefined)) });
      }
      return summaries;
    });
  }
}
