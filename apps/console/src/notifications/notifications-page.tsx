// The notifications of all providers, a page at a time.
import { useState, type ReactNode } from 'react';
import { Page } from '../shell/page';
import { Link, useSearch } from '../shell/router';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { Select } from '../ui/select';
import { NotificationTable, TONE_OF_CLASS, useNotifications } from './notification-table';

const PAGE_SIZE = 100;

export function NotificationsPage(): ReactNode {
  const service = useSearch().get('service') ?? undefined;
  const [only, setOnly] = useState('');
  const [before, setBefore] = useState<string>();
  const { data: notices, error } = useNotifications({ service, class: only, before, limit: PAGE_SIZE });
  const controls = (
    <>
      {service && <Link to="/notifications">Show all services</Link>}
      <Select
        label="Class"
        value={only}
        options={[['', 'All classes'], ...Object.keys(TONE_OF_CLASS).map((name): [string, string] => [name, name])]}
        onChange={(name) => {
          setOnly(name);
          setBefore(undefined);
        }}
      />
      <div className="joined">
        <Button busy={!before} onClick={() => setBefore(undefined)}>
          Newest
        </Button>
        <Button busy={notices?.length !== PAGE_SIZE} onClick={() => setBefore(notices?.at(-1)?.id)}>
          Older
        </Button>
      </div>
    </>
  );
  return (
    <Page title="Notifications" problem={error}>
      <Card title={service ? `Of service ${service}` : 'Of all services'} actions={controls} flush>
        {notices?.length === 0 ? (
          <EmptyState title={only ? `No ${only.toLowerCase()} notifications` : 'No notifications'}>
            Providers are told here of states, files and faults. <Link to="/new">Create a service</Link> to see some.
          </EmptyState>
        ) : (
          <NotificationTable notices={notices ?? []} />
        )}
      </Card>
    </Page>
  );
}
