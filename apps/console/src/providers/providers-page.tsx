// The content providers, and the form that adds one.
import type { ProviderView } from '@bmsc/model';
import type { ReactNode } from 'react';
import { useRead } from '../api/queries';
import { OPERATOR } from '../api/request';
import { FormButton } from '../forms/form-button';
import { Page } from '../shell/page';
import { Link, navigate } from '../shell/router';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { formatBytes, formatCount, formatRate } from '../ui/format';
import { Table } from '../ui/table';
import { ENTITLEMENT_GROUPS, providerPage } from './provider';

const PROVIDERS = `${OPERATOR}/providers`;

const plain = (text: string): ReactNode => <span className="muted">{text}</span>;
const limit = (value: number | undefined, format: (value: number) => string): ReactNode =>
  value === undefined ? plain('No limit') : format(value);

function ProviderRow({ name, entitlement }: ProviderView): ReactNode {
  return (
    <tr>
      <td>
        <Link to={providerPage(name)}>{name}</Link>
      </td>
      <td>{limit(entitlement['max-bitrate-kbps'], formatRate)}</td>
      <td>{limit(entitlement['max-services'], formatCount)}</td>
      <td>{limit(entitlement['storage-bytes'], formatBytes)}</td>
      <td>{entitlement.areas ? entitlement.areas.join(', ') || plain('None') : plain('All')}</td>
      <td>{entitlement.hosts.join(', ') || plain('None')}</td>
    </tr>
  );
}

export function ProvidersPage(): ReactNode {
  const { data: providers, error } = useRead<ProviderView[]>({ path: PROVIDERS }, 10_000);
  const add = (
    <FormButton<ProviderView>
      kind="primary"
      title="Add a provider"
      target={{ method: 'POST', path: PROVIDERS }}
      resource={{}}
      groups={[{ entries: [{ path: 'name', label: 'Name' }] }, ...ENTITLEMENT_GROUPS]}
      submit="Add"
      onDone={({ name }) => navigate(providerPage(name))}
    >
      Add provider
    </FormButton>
  );
  return (
    <Page title="Providers" actions={add} problem={error}>
      <Card title="Entitlements" flush>
        {providers?.length === 0 ? (
          <EmptyState title="There is no provider">Choose Add provider. Every service belongs to one.</EmptyState>
        ) : (
          <Table name="providers" headings={['Provider', 'Rate', 'Services', 'Storage', 'Areas', 'Hosts']}>
            {providers?.map((provider) => (
              <ProviderRow key={provider.name} {...provider} />
            ))}
          </Table>
        )}
      </Card>
    </Page>
  );
}
