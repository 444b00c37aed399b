// The operator's views across all providers. Some rows come as the operator API shows them, since they may be many.
import type { BearerView, EventName, SessionState, SessionType, ServiceConfig } from '@bmsc/model';
import type { EntityManager } from 'typeorm';
import type { NotificationRow } from '../entities';
import { OF_XMB } from './notifications';

export interface ServiceHeading {
  id: number;
  provider: string;
  name: string | null;
}

export interface OutlinedSession {
  id: number;
  label: string | null;
  type: SessionType;
  state: SessionState;
  paused: boolean;
  start: number;
  stop: number | null;
  address: string;
  port: number;
  'wire-kbps': number;
  loss: number | null;
}

export interface OutlinedService extends ServiceHeading {
  label: string | null;
  system: ServiceConfig['system'];
  sessions: OutlinedSession[];
}

export interface NoticeSearch {
  serviceId?: number;
  sessionId?: number;
  /** With none, any will do. */
  names: EventName[];
  beforeId?: number;
  limit: number;
}

export type Notice = Pick<NotificationRow, 'id' | 'name' | 'keys' | 'dateMs' | 'serviceId' | 'sessionId'> & {
  service: ServiceHeading & { deleted: boolean };
};

export interface BearerFilter {
  id?: number;
  session?: number;
}

/** What shows that a service or a session has changed. */
export interface ResourceVersion {
  id: number;
  provider: string;
  version: number;
  'service-res-id'?: number;
  bearer?: number;
  'session-state'?: SessionState;
}

export interface Totals {
  services: number;
  unpushedNotifications: number;
  sessions: Partial<Record<SessionState, number>>;
}

const SERVICE_NAME = "services.config->'names'->>0";
const WITH_PROVIDER = 'JOIN providers ON providers.id = provider_id';

export class OverviewRepository {
  constructor(private readonly db: EntityManager) {}

  /** One service or all, newest first. */
  services(serviceId: number | undefined): Promise<OutlinedService[]> {
    return this.db.query(
      `SELECT services.id, providers.name AS provider, ${SERVICE_NAME} AS name,
         services.config->>'label' AS label, services.config->>'system' AS system, coalesce(own.sessions, '[]') AS sessions
       FROM services ${WITH_PROVIDER} LEFT JOIN (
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

  /** Newest first. */
  servicesWithReports(limit: number): Promise<(ServiceHeading & { config: ServiceConfig })[]> {
    return this.db.query(
      `SELECT services.id, providers.name AS provider, ${SERVICE_NAME} AS name, config FROM services ${WITH_PROVIDER}
       WHERE services.id IN (SELECT service_id FROM report_sums) ORDER BY services.id DESC LIMIT $1`,
      [limit],
    );
  }

  /** Newest first. */
  notifications({ serviceId, sessionId, names, beforeId, limit }: NoticeSearch): Promise<Notice[]> {
    return this.db.query(
      `SELECT own.id, own.name, keys, date_ms AS "dateMs", service_id AS "serviceId", session_id AS "sessionId",
         json_build_object('id', service_id, 'provider', providers.name, 'name', ${SERVICE_NAME},
           'deleted', services.id IS NULL) AS service
       FROM (SELECT * FROM notifications
             WHERE subscription_id = $1 AND ($2::int IS NULL OR service_id = $2) AND ($3::int IS NULL OR session_id = $3)
               AND ($4::text[] = '{}' OR name = ANY($4)) AND ($5::bigint IS NULL OR id < $5)
             ORDER BY id DESC LIMIT $6) own
         JOIN providers ON providers.id = own.provider_id LEFT JOIN services ON services.id = service_id
       ORDER BY own.id DESC`,
      [OF_XMB, serviceId, sessionId, names, beforeId, limit],
    );
  }

  /** Those that are in use or booked. */
  bearers({ id, session }: BearerFilter): Promise<BearerView[]> {
    return this.db.query(
      `SELECT bearers.id, providers.name AS provider, address, port, tmgi, sais, payload_kbps AS "payload-kbps",
         wire_kbps AS "wire-kbps", booked_kbps AS "booked-kbps", coalesce(lease_until > now(), false) AS held,
         json_agg(json_build_object('id', sessions.id, 'service-res-id', service_id, 'tsi', tsi, 'session-state', state,
           'session-start', start_ms / 1000, 'session-stop', stop_ms / 1000) ORDER BY sessions.id) AS sessions
       FROM bearers JOIN providers ON providers.id = bearers.provider_id JOIN sessions ON bearer_id = bearers.id
       WHERE state <> 'Session Terminated' AND ($1::int IS NULL OR bearers.id = $1)
         AND ($2::int IS NULL OR bearers.id = (SELECT bearer_id FROM sessions WHERE id = $2 AND state <> 'Session Terminated'))
       GROUP BY bearers.id, providers.name ORDER BY bearers.id`,
      [id, session],
    );
  }

  /** The owner is the sender that holds the lease now, if one does. */
  async leaseOf(kind: 'bearer' | 'sach', id: number): Promise<{ owner: string | null } | undefined> {
    const [lease] = await this.db.query<{ owner: string | null }[]>(
      `SELECT CASE WHEN lease_until > now() THEN lease_owner END AS owner
       FROM ${kind === 'sach' ? 'sach' : 'bearers'} WHERE id = $1`,
      [id],
    );
    return lease;
  }

  serviceVersions(): Promise<ResourceVersion[]> {
    return this.db.query(`SELECT services.id, name AS provider, version FROM services ${WITH_PROVIDER}`);
  }

  sessionVersions(): Promise<ResourceVersion[]> {
    return this.db.query(
      `SELECT sessions.id, name AS provider, version, service_id AS "service-res-id", bearer_id AS bearer,
         state AS "session-state" FROM sessions ${WITH_PROVIDER}`,
    );
  }

  async totals(): Promise<Totals> {
    const [totals] = await this.db.query<Totals[]>(
      `SELECT (SELECT count(*) FROM services) AS services,
         (SELECT count(*) FROM notifications WHERE push_url IS NOT NULL) AS "unpushedNotifications",
         (SELECT coalesce(json_object_agg(state, count), '{}')
          FROM (SELECT state, count(*) FROM sessions GROUP BY 1) AS each) AS sessions`,
    );
    return totals;
  }
}
