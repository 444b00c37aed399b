// What receivers have reported of a service, or of one of its sessions.
import type { ReportSummary } from '@bmsc/xmb-format';
import type { ReactNode } from 'react';
import { useRead } from '../api/queries';
import { serviceResource, type ServiceAddress } from '../sessions/address';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { Facts } from '../ui/facts';
import { formatBytes, formatCount } from '../ui/format';
import { outcomesOf, ShareChart } from './share-bar';

export const REPORTS_REFRESH_MS = 5000;

export function NoReports(): ReactNode {
  return (
    <EmptyState title="No reports yet">
      Turn on a session's reception reports under Edit. Then <code>bmsc client</code> reports what it receives, and{' '}
      <code>bmsc audience</code> plays many receivers at once.
    </EmptyState>
  );
}

function Charts({ summary: { reception, qoe, consumption } }: { summary: ReportSummary }): ReactNode {
  if (reception.reports + qoe.reports + consumption.reports === 0) return <NoReports />;
  const { broadcast, unicast } = consumption.audience.estimated;
  const audience = [
    { name: 'On broadcast', count: broadcast, colour: '--series-1' },
    { name: 'On unicast', count: unicast, colour: '--series-4' },
  ];
  const means = Object.entries(qoe.metrics).map(([name, { mean }]): [string, string] => [
    name,
    `${Number(mean.toPrecision(3))} on average`,
  ]);
  return (
    <div className="stack">
      {reception.reports > 0 && <ShareChart title="Files at receivers" shares={outcomesOf(reception)} />}
      {consumption.reports > 0 && <ShareChart title="The service's audience now, estimated" shares={audience} />}
      <Facts
        facts={{
          'Reception reports': formatCount(reception.reports),
          'Fetched by repair': formatBytes(reception['repair-bytes']),
          ...Object.fromEntries(means),
        }}
      />
    </div>
  );
}

export function ReportCard({ at, session }: { at: ServiceAddress; session?: number }): ReactNode {
  const path = `${serviceResource(at)}/report-summary${session ? `?session=${session}` : ''}`;
  const summary = useRead<ReportSummary>({ path, provider: at.provider }, REPORTS_REFRESH_MS).data;
  return <Card title="Reports">{summary && <Charts summary={summary} />}</Card>;
}
