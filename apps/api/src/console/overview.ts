// Reads the operator's lists across all providers.
import { OF_XMB, Store, type NotificationRow, type ServiceRow } from '@bmsc/platform';
import { CLASS_OF_EVENT, type MessageClass } from '@bmsc/provisioning';
import { showNotification, type NoticeView, type ServiceOutline, type ServiceReports } from '@bmsc/xmb-format';
import { Injectable } from '@nestjs/common';
import { summarize } from '../reports/summary';

export const MAX_SUMMARIES = 100;
const SERVICE_NAME = "services.config->'names'->>0";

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
    return this.store.db.query(
      `SELECT services.id, providers.name AS provider, ${SERVICE_NAME} AS name,
         services.config->>'label' AS label, services.config->>'system' AS system, coalesce(own.sessions, '[]') AS sessions
       FROM services JOIN providers ON providers.id = provider_id LEFT JOIN (
         SELECT service_id, json_agg(json_build_object('id', sessions.id, 'type', config->'type',
           'state', state, 'paused', config->'paused', 'start', start_ms / 1000,
           'stop', stop_ms / 1000, 'address', address, 'port', port, 'wire-kbps', wire_kbps,
           'label', config->'label', 'loss', config->'channel'->'loss')
           ORDER BY sessions.id DESC) AS sessions
         FROM sessions JOIN bearers ON bearers.id = bearer_id
         WHERE $1::int IS NULL OR service_id = $1 GROUP BY service_id) own ON service_id = services.id
       WHERE $1::int IS NULL OR services.id = $1 ORDER BY services.id DESC`,
      [serviceId],
    );
  }

  async notifications(wanted: NoticeFilter): Promise<NoticeView[]> {
    const names = Object.entries(CLASS_OF_EVENT).flatMap(([name, own]) => (own === wanted.class ? [name] : []));
    const rows = await this.store.db.query<(NotificationRow & Pick<NoticeView, 'service'>)[]>(
      `SELECT own.id, own.name, keys, date_ms AS "dateMs", service_id AS "serviceId", session_id AS "sessionId",
         json_build_object('id', service_id, 'provider', providers.name, 'name', ${SERVICE_NAME},
           'deleted', services.id IS NULL) AS service
       FROM (SELECT * FROM notifications
             WHERE subscription_id = $1 AND ($2::int IS NULL OR service_id = $2) AND ($3::int IS NULL OR session_id = $3)
               AND ($4::text[] = '{}' OR name = ANY($4)) AND ($5::bigint IS NULL OR id < $5)
             ORDER BY id DESC LIMIT $6) own
         JOIN providers ON providers.id = own.provider_id LEFT JOIN services ON services.id = service_id
       ORDER BY own.id DESC`,
      [OF_XMB, wanted.service, wanted.session, names, wanted.before, wanted.limit],
    );
    return rows.map((row) => ({ ...showNotification(row), service: row.service, session: row.sessionId }));
  }

  reportSummaries(): Promise<ServiceReports[]> {
    return this.store.snapshot(async (db) => {
      const services = await db.query<(ServiceReports['service'] & Pick<ServiceRow, 'config'>)[]>(
        `SELECT services.id, providers.name AS provider, ${SERVICE_NAME} AS name, config
         FROM services JOIN providers ON providers.id = provider_id
         WHERE services.id IN (SELECT service_id FROM report_sums) ORDER BY services.id DESC LIMIT $1`,
        [MAX_SUMMARIES],
      );
      const summaries: ServiceReports[] = [];
      for (const { config, ...service } of services) {
        summaries.push({ service, ...(await summarize(db, { id: service.id, config }, undefined)) });
      }
      return summaries;
    });
  }
}
