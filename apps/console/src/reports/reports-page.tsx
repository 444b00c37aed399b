// How files were completed at the receivers: in all, and for each service.
import type { ReportSummary, ServiceReports } from '@bmsc/xmb-format';
import type { ReactNode } from 'react';
import { useRead } from '../api/queries';
import { OPERATOR } from '../api/request';
import { serviceName } from '../services/service';
import { servicePage } from '../sessions/address';
import { Page } from '../shell/page';
import { Link } from '../shell/router';
import { Card } from '../ui/card';
import { formatBytes, formatCount } from '../ui/format';
import { Table } from '../ui/table';
import { NoReports, REPORTS_REFRESH_MS } from './report-card';
import { outcomesOf, ShareBar, ShareChart } from './share-bar';

type Reception = ReportSummary['reception'];

function add(one: Reception, other: Reception): Reception {
  const sums = Object.entries(one).map(([name, count]) => [name, count + other[name as keyof Reception]]);
  return Object.fromEntries(sums) as Reception;
}

function ServiceRow({ service, reception, consumption }: ServiceReports): ReactNode {
  const { broadcast, unicast } = consumption.audience.estimated;
  return (
    <tr>
      <td>
        <Link to={servicePage({ provider: service.provider, serviceId: service.id })}>
          {serviceName(service.id, service.name)}
        </Link>
      </td>
      <td>
        <ShareBar shares={outcomesOf(reception)} />
      </td>
      <td>{formatCount(reception['files-received'])}</td>
      <td>{formatCount(reception['files-failed'])}</td>
      <td>{formatBytes(reception['repair-bytes'])}</td>
      <td>{consumption.reports > 0 ? formatCount(broadcast + unicast) : '–'}</td>
    </tr>
  );
}

export function ReportsPage(): ReactNode {
  const { data, error } = useRead<ServiceReports[]>({ path: `${OPERATOR}/report-summaries` }, REPORTS_REFRESH_MS);
  return (
    <Page title="Reports" problem={error}>
      {data && (
        <Card title="In all">
          {data.length === 0 ? (
            <NoReports />
          ) : (
            <ShareChart title="Files at receivers" shares={outcomesOf(data.map((own) => own.reception).reduce(add))} />
          )}
        </Card>
      )}
      {data?.[0] && (
        <Card title="By service" flush>
          <Table name="reports" headings={['Service', 'Files', 'Complete', 'Failed', 'Repaired', 'Audience']}>
            {data.map((reports) => (
              <ServiceRow key={reports.service.id} {...reports} />
            ))}
          </Table>
        </Card>
      )}
    </Page>
  );
}
