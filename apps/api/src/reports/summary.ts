// Sums up the reports of a service, or of one of its sessions. The sums outlast the reports themselves.
import { readAudience } from '@bmsc/descriptions';
import type { Repositories, ServiceRow } from '@bmsc/store';
import type { ReportSummary } from '@bmsc/xmb-format';

const QOE = 'qoe.';

export async function summarize(
  db: Repositories,
  service: Pick<ServiceRow, 'id' | 'config'>,
  sessionId: number | undefined,
): Promise<ReportSummary> {
  const rows = await db.reportTallies.sums(service.id, sessionId);
  const sumOf = (wanted: string): number => rows.find(({ name }) => name === wanted)?.sum ?? 0;
  const metrics = rows
    .filter(({ name }) => name.startsWith(QOE))
    .map(({ name, count, sum }) => [name.slice(QOE.length), { values: count, sum, mean: sum / count }] as const);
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
