// Consumption reporting: what a service's receivers are asked for, and the audience that their reports show.
import type { ConsumptionReporting } from '@bmsc/announcement';
import { announcedInterval, isCollecting, type Audience } from '@bmsc/model';
import type { Environment } from '@bmsc/runtime';
import type { Repositories, ServiceRow } from '@bmsc/store';

/** Undefined when the provider has not asked for it, and outside its period. */
export function consumptionReportingOf(
  { id, config }: ServiceRow,
  { settings, urls }: Environment,
  nowMs = Date.now(),
): ConsumptionReporting | undefined {
  const wish = config.consumptionReporting;
  if (!wish || !isCollecting(wish, nowMs)) return undefined;
  const intervalSeconds = announcedInterval(wish.intervalSeconds);
  return {
    serviceUris: [`${urls.unicast}/reports/consumption/${id}`],
    offsetSeconds: 0,
    randomPeriodSeconds: Math.min(settings.reportPeriodSeconds, intervalSeconds),
    samplePercent: wish.samplePercent,
    intervalSeconds,
    location: 'MBMS SAI',
    reportClientId: true,
  };
}

export async function readAudience(
  db: Repositories,
  service: Pick<ServiceRow, 'id' | 'config'>,
  nowMs: number,
): Promise<Audience> {
  const { broadcast, unicast, requests } = await db.consumers.countByPath(service.id, nowMs);
  const percent = service.config.consumptionReporting?.samplePercent || 100;
  const scaled = (count: number): number => Math.round((count * 100) / percent);
  return {
    reporting: { broadcast, unicast: unicast + requests },
    estimated: { broadcast: scaled(broadcast), unicast: scaled(unicast) + requests },
  };
}
