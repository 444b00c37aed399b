// Consumption reporting: what a service's receivers are asked for, and the audience that their reports show.
import type { ConsumptionReporting } from '@bmsc/announcement';
import { announcedInterval, isCollecting, type Audience } from '@bmsc/provisioning';
import type { EntityManager } from 'typeorm';
import type { Environment } from '../environment';
import type { ServiceRow } from '../store/entities';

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
  db: EntityManager,
  service: Pick<ServiceRow, 'id' | 'config'>,
  nowMs: number,
): Promise<Audience> {
  const [reporting] = await db.query<Audience['reporting'][]>(
    `SELECT count(*) FILTER (WHERE path = 'broadcast') AS broadcast, count(*) FILTER (WHERE path = 'unicast') AS unicast
     FROM consumers WHERE service_id = $1 AND until_ms > $2`,
    [service.id, nowMs],
  );
  const percent = service.config.consumptionReporting?.samplePercent || 100;
  const scaled = (count: number): number => Math.round((count * 100) / percent);
  return { reporting, estimated: { broadcast: scaled(reporting.broadcast), unicast: scaled(reporting.unicast) } };
}
