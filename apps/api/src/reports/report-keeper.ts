// Tells providers that reports have come, not more often than the operator allows, and bounds the reports' tables.
import { Workers } from '@bmsc/jobs';
import { Environment } from '@bmsc/runtime';
import { Store, WHILE_REPORTS_KEPT, WHILE_REPORTS_UNTOLD, type UnitOfWork } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { tellOfReports } from './notices';

const NOTIFY_PACE = { everyMs: 1000, whileAny: WHILE_REPORTS_UNTOLD };
const TRIM_PACE = { everyMs: 10_000, whileAny: WHILE_REPORTS_KEPT };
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

  private async notify(change: UnitOfWork): Promise<void> {
    const pauseMs = this.environment.settings.reportNotificationSeconds * 1000;
    const due = await change.reportTallies.takeUntold(change.nowMs, pauseMs);
    for (const { providerId, serviceId, sessionId, kind } of due) {
      const source = sessionId === 0 ? { providerId, id: serviceId } : { providerId, serviceId, id: sessionId };
      tellOfReports(change, source, kind);
    }
  }

  private async trim(): Promise<void> {
    const { reports, consumers } = this.store;
    const { reportRetentionHours, reportLimit } = this.environment.settings;
    await reports.deleteOlderThan(Date.now() - reportRetentionHours * HOUR_MS);
    await consumers.deleteLapsed(Date.now());
    const busy = await reports.servicesWithNewer(this.checkedId);
    for (const { serviceId } of busy) {
      await reports.keepNewest(serviceId, reportLimit, MAX_BYTES);
      await consumers.keepNewest(serviceId, MAX_CONSUMERS);
    }
    this.checkedId = busy.reduce((last, { lastId }) => Math.max(last, lastId), this.checkedId);
  }
}
