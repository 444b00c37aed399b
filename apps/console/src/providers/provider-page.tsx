// One provider: its users and its entitlement.
import type { ProviderView } from '@bmsc/model';
import type { ReactNode } from 'react';
import { useRead } from '../api/queries';
import { ConfirmButton } from '../forms/confirm-button';
import { ResourceForm } from '../forms/resource-form';
import { Page } from '../shell/page';
import { Link, navigate } from '../shell/router';
import { Card } from '../ui/card';
import { ENTITLEMENT_GROUPS, providerResource } from './provider';
import { UsersCard } from './users-card';

export function ProviderPage({ name }: { name: string }): ReactNode {
  const path = providerResource(name);
  const { data: provider, error } = useRead<ProviderView>({ path }, 10_000);
  const frame = { title: name, trail: <Link to="/providers">Providers</Link>, problem: error };
  if (!provider || error?.status === 404) return <Page {...frame} />;
  const remove = (
    <ConfirmButton
      kind="danger"
      label="Remove provider"
      title={`Remove ${name}?`}
      request={() => ({ method: 'DELETE', path })}
      onDone={() => navigate('/providers')}
    >
      Its sessions end at once. Its services, credentials and notifications are deleted.
    </ConfirmButton>
  );
  return (
    <Page {...frame} actions={remove}>
      <UsersCard provider={name} />
      <Card title="Entitlement">
        <ResourceForm
          target={{ method: 'PATCH', path }}
          resource={provider}
          groups={ENTITLEMENT_GROUPS}
          submit="Save"
        />
      </Card>
    </Page>
  );
}
