// Notifications as a table, newest first.
import type { MessageClass } from '@bmsc/model';
import type { NoticeView } from '@bmsc/xmb-format';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useRead } from '../api/queries';
import { OPERATOR, type ApiError } from '../api/request';
import { serviceName } from '../services/service';
import { servicePage, sessionPage } from '../sessions/address';
import { Link } from '../shell/router';
import { Badge, type Tone } from '../ui/badge';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { formatBytes, formatClock, formatRate, formatTime, lastSegment } from '../ui/format';
import { Table } from '../ui/table';

export const TONE_OF_CLASS: Record<MessageClass, Tone> = {
  Critical: 'bad',
  Warning: 'warn',
  Information: 'info',
  Service: 'neutral',
  Session: 'neutral',
};

type Wanted = Partial<Record<'service' | 'session' | 'class' | 'before' | 'limit', string | number>>;

export function useNotifications(wanted: Wanted): UseQueryResult<NoticeView[], ApiError> {
  const query = new URLSearchParams(
    Object.entries(wanted).flatMap(([name, value]) => (value ? [[name, `${value}`]] : [])),
  );
  return useRead<NoticeView[]>({ path: `${OPERATOR}/notifications?${query}` });
}

const keysOf = (notice: NoticeView): Partial<Record<string, string>> => notice['message-information'];
const dateMsOf = (notice: NoticeView): number => Number(notice['message-information'].date);

function detailsOf(notice: NoticeView): string {
  const { 'file-url': url, 'file-size': size, 'incoming-bit-rate': rate, 'late-ms': late, ...keys } = keysOf(notice);
  return [
    keys['to-state'],
    keys['delivery-mode'],
    url && lastSegment(url),
    size && formatBytes(Number(size)),
    rate && formatRate(Number(rate)),
    late && `${late} ms late`,
    keys['bad-or-missing-parameters']?.replaceAll(',', ', '),
    keys.reason,
  ]
    .filter(Boolean)
    .join(' · ');
}

function Details({ notice }: { notice: NoticeView }): ReactNode {
  const details = detailsOf(notice);
  const fileUrl = keysOf(notice)['file-url'];
  return (
    <span className="muted" title={fileUrl ? `${details}\n${fileUrl}` : details}>
      {details}
    </span>
  );
}

function SourceOf({ notice: { service, session } }: { notice: NoticeView }): ReactNode {
  const at = { provider: service.provider, serviceId: service.id };
  const name = serviceName(service.id, service.name) + (session ? ` #${session}` : '');
  if (service.deleted) return <span className="muted">{name} (deleted)</span>;
  return <Link to={session ? sessionPage({ ...at, id: session }) : servicePage(at)}>{name}</Link>;
}

export function NotificationTable({ notices }: { notices: NoticeView[] }): ReactNode {
  return (
    <Table name="notifications" headings={['Time', 'Class', 'Name', 'Source', 'Details']}>
      {notices.map((notice) => (
        <tr key={notice.id}>
          <td className="muted">{formatTime(dateMsOf(notice))}</td>
          <td>
            <Badge tone={TONE_OF_CLASS[notice['message-class']]}>{notice['message-class']}</Badge>
          </td>
          <td>{notice['message-name']}</td>
          <td>
            <SourceOf notice={notice} />
          </td>
          <td>
            <Details notice={notice} />
          </td>
        </tr>
      ))}
    </Table>
  );
}

export function LatestNotifications({ service, session }: { service: number; session?: number }): ReactNode {
  const notices = useNotifications({ service, session, limit: 8 }).data;
  return (
    <Card title="Notifications" actions={<Link to={`/notifications?service=${service}`}>Show all</Link>} flush>
      {notices?.length === 0 && <EmptyState title="None yet">They come when a session changes its state.</EmptyState>}
      <ol className="latest">
        {notices?.map((notice) => (
          <li key={notice.id} className={`tone-${TONE_OF_CLASS[notice['message-class']]}`}>
            <span className="muted">{formatClock(dateMsOf(notice))}</span>
            <span className="name">{notice['message-name']}</span>
            <Details notice={notice} />
          </li>
        ))}
      </ol>
    </Card>
  );
}
