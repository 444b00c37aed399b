// Sums up the reports of a service, or of one of its sessions. The sums outlast the reports themselves.
import { readAudience, type ServiceRow } from '@bmsc/platform';
import type { ReportSummary } from '@bmsc/xmb-format';
import type { EntityManager } from 'typeorm';

const QOE = 'qoe.';

export async function summarize(
  db: EntityManager,
  service: Pick<ServiceRow, 'id' | 'config'>,
  sessionId: number | undefined,
): Promise<ReportSummary> {
  const rows = await db.query<{ name: string; values: number; sum: number }[]>(
    `SELECT name, sum(count)::bigint AS "values", sum(sum) AS sum FROM report_sums
     WHERE service_id = $1 AND (session_id = coalesce($2, session_id) OR name = 'consumption') GROUP BY name ORDER BY name`,
    [service.id, sessionId ?? null],
  );
  const sumOf = (wanted: string): number => rows.find(({ name }) => name === wanted)?.sum ?? 0;
  const metrics = rows
    .filter(({ name }) => name.startsWith(QOE))
    .map(({ name, values, sum }) => [name.slice(QOE.length), { values, sum, mean: sum / values }] as const);
  return {
    reception: {
      reports: sumOf('reception'),
      'files-received': sumOf('files-received'),
      'files-failed': sumOf('files-failed'),
      'by-broadcast': sumOf('by-broadcast'),
      'by-fec': sumOf('by-fec'),
      'by-repair': sumOf('by-repair'),
      'repair-bytes': sumOf('repair-bytes'),
    },
    qoe: { reports: sumOf('qoe'), metrics: Object.fromEntries(metrics) },
    consumption: { reports: sumOf('consumption'), audience: await readAudience(db, service, Date.now()) },
  };
}
