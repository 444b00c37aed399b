// One session: its properties and content, its bearer's instruments, and what was notified and reported of it.
import type { SessionView } from '@bmsc/xmb-format';
import type { ReactNode } from 'react';
import { useRead } from '../api/queries';
import { LatestNotifications } from '../notifications/notification-table';
import { ReportCard } from '../reports/report-card';
import { ServiceTrail, useService } from '../services/service';
import { Page } from '../shell/page';
import { Card } from '../ui/card';
import { Facts } from '../ui/facts';
import { formatRate, formatTime } from '../ui/format';
import { Notice } from '../ui/notice';
import { sessionResource, type SessionAddress } from './address';
import { ContentCard } from './content-card';
import { Instruments } from './instruments';
import { SessionActions } from './session-actions';
import { standingOf, StateBadge } from './state-badge';

const NAME_OF_SCHEME = { none: 'None', raptor: 'Raptor', raptorq: 'RaptorQ' };

function factsOf(session: SessionView): Record<string, ReactNode> {
  const { 'session-start': start = 0, 'session-stop': stop, 'x-bmsc': own } = session;
  const { address, port, tsi, tmgi, bitrate = 0 } = own.bearer;
  const { scheme = 'none', redundancy } = own.fec;
  const mode = (session['files-session'] ?? session['application-session'])?.['ingest-mode'];
  return {
    Type: mode ? `${session['session-type']}, ${mode.toLowerCase()}` : session['session-type'],
    Start: formatTime(start * 1000),
    Stop: stop ? formatTime(stop * 1000) : 'No end',
    Bearer: <code>{`${address}:${port}`}</code>,
    TMGI: <code>{tmgi}</code>,
    TSI: tsi === undefined ? undefined : <code>{tsi}</code>,
    'Rate on the wire': formatRate(bitrate),
    FEC: NAME_OF_SCHEME[scheme] + (scheme === 'none' ? '' : `, ${redundancy} %`),
    Areas: `${session['geographical-area'].join(', ') || 'default'} (SAI ${own.sais?.join(', ')})`,
    Label: own.label ?? undefined,
  };
}

function troublesOf({ 'x-bmsc': { missing = [], problems = [], manifest, preempted } }: SessionView): string[] {
  const lacking = missing.length > 0 && `The session stays idle until it has: ${missing.join(', ')}.`;
  const waiting = preempted && 'A session of higher priority has taken its capacity. It goes on when there is room.';
  return [lacking, waiting, manifest?.reason, ...problems].flatMap((trouble) => trouble || []);
}

export function SessionPage(at: SessionAddress): ReactNode {
  const { data: session, error } = useRead<SessionView>({ path: sessionResource(at), provider: at.provider });
  const service = useService(at).data;
  const frame = { title: `Session ${at.id}`, trail: <ServiceTrail at={at} service={service} />, problem: error };
  if (!session || error?.status === 404) return <Page {...frame} />;
  return (
    <Page
      {...frame}
      status={<StateBadge standing={standingOf(session['session-state']!, session['x-bmsc'].paused)} />}
      actions={<SessionActions at={at} session={session} mbms={service?.['x-bmsc'].system === 'mbms'} />}
    >
      {troublesOf(session).map((trouble) => (
        <Notice key={trouble} tone="warn">
          {trouble}
        </Notice>
      ))}
      <div className="columns">
        <Card title="Properties">
          <Facts facts={factsOf(session)} />
        </Card>
        <ContentCard at={at} session={session} />
      </div>
      <Instruments at={at} session={session} />
      <div className="columns">
        <LatestNotifications service={at.serviceId} session={at.id} />
        <ReportCard at={at} session={at.id} />
      </div>
    </Page>
  );
}
