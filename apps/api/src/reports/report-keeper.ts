// Tells providers that reports have come, not more often than the operator allows, and bounds the reports' tables.
import { Environment, Store, Workers, type Change } from '@bmsc/platform';
import type { ReportKind } from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { tellOfReports } from './notices';

const NOTIFY_PACE = { everyMs: 1000, whileAny: 'SELECT FROM report_notices WHERE pending' };
const TRIM_PACE = { everyMs: 10_000, whileAny: 'SELECT FROM reports UNION ALL SELECT FROM consumers' };
const HOUR_MS = 3_600_000;
/** For each service. */
const MAX_BYTES = 64 * 2 ** 20;
const MAX_CONSUMERS = 200_000;

@Injectable()
export class ReportKeeper {
  /** Only services with a newer report than this can have passed a bound. */
  private checkedId = 0;

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    workers: Workers,
  ) {
    workers.loop({ name: 'reports', ...NOTIFY_PACE }, () => store.change((change) => this.notify(change)));
    workers.loop({ name: 'reports', ...TRIM_PACE }, () => this.trim());
  }

  private async notify(change: Change): Promise<void> {
    const due = await change.db.query<{ providerId: number; serviceId: number; id: number; kind: ReportKind }[]>(
      `WITH told AS (
         UPDATE report_notices SET pending = false, told_ms = $1 WHERE (service_id, session_id, kind) IN (
           SELECT service_id, session_id, kind FROM report_notices WHERE pending AND told_ms <= $2 FOR UPDATE SKIP LOCKED)
         RETURNING *)
       SELECT provider_id AS "providerId", service_id AS "serviceId", session_id AS id, kind
       FROM told JOIN services ON services.id = service_id`,
      [change.nowMs, change.nowMs - this.environment.settings.reportNotificationSeconds * 1000],
    );
    for (const { kind, ...session } of due) {
      const source = session.id === 0 ? { providerId: session.providerId, id: session.serviceId } : session;
      tellOfReports(change, source, kind);
    }
  }

  private async trim(): Promise<void> {
    const { db } = this.store;
    const { reportRetentionHours, reportLimit } = this.environment.settings;
    await db.query('DELETE FROM reports WHERE received_ms < $1', [Date.now() - reportRetentionHours * HOUR_MS]);
    await db.query(
      'DELETE FROM consumers WHERE ctid IN (SELECT ctid FROM consumers WHERE until_ms < $1 FOR UPDATE SKIP LOCKED)',
      [Date.now()],
    );
    const busy = await db.query<{ serviceId: number; lastId: number }[]>(
      'SELECT service_id AS "serviceId", max(id) AS "lastId" FROM reports WHERE id > $1 GROUP BY 1',
      [this.checkedId],
    );
    for (const { serviceId } of busy) {
      await db.query(
        `DELETE FROM reports WHERE service_id = $1 AND id <= (
           SELECT max(id) FROM (
             SELECT id, row_number() OVER newest AS place, sum(octet_length(body)) OVER newest AS bytes
             FROM reports WHERE service_id = $1 WINDOW newest AS (ORDER BY id DESC)) AS ranked
           WHERE place > $2 OR bytes > ${MAX_BYTES})`,
        [serviceId, reportLimit],
      );
      await db.query(
        `DELETE FROM consumers WHERE ctid IN (
           SELECT ctid FROM consumers WHERE service_id = $1 ORDER BY until_ms DESC OFFSET ${MAX_CONSUMERS})`,
        [serviceId],
      );
    }
    this.checkedId = busy.reduce((last, { lastId }) => Math.max(last, lastId), this.checkedId);
  }
}
