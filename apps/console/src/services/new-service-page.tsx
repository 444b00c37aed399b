// The first of the two steps to a broadcast: a template, and the service.
import type { ProviderView } from '@bmsc/model';
import type { ServiceView } from '@bmsc/xmb-format';
import { useState, type ReactNode } from 'react';
import { useRead } from '../api/queries';
import { OPERATOR, XMB } from '../api/request';
import { ResourceForm } from '../forms/resource-form';
import { servicePage } from '../sessions/address';
import { TemplatePicker } from '../sessions/template-picker';
import { TEMPLATES } from '../sessions/templates';
import { Page } from '../shell/page';
import { Link, navigate } from '../shell/router';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { Select } from '../ui/select';
import { SERVICE_GROUPS } from './service';

export function NewServicePage(): ReactNode {
  const { data: providers, error } = useRead<ProviderView[]>({ path: `${OPERATOR}/providers` }, false);
  const [template, setTemplate] = useState(TEMPLATES[0]);
  const [chosen, setChosen] = useState('lab');
  const names = providers?.map(({ name }) => name) ?? [];
  const provider = names.includes(chosen) ? chosen : names.at(0);
  const providerChoice = provider && (
    <>
      <span className="muted">On behalf of</span>
      <Select label="Provider" value={provider} options={names.map((name) => [name, name])} onChange={setChosen} />
    </>
  );
  return (
    <Page title="New service" trail={<Link to="/">Overview</Link>} problem={error}>
      <div className="wizard">
        <TemplatePicker templates={TEMPLATES} chosen={template} onChoose={setTemplate} />
        <Card title="Step 1 of 2: the service" actions={providerChoice}>
          {provider && (
            <ResourceForm<ServiceView>
              target={{ method: 'POST', path: `${XMB}/services`, provider }}
              resource={template.service ?? {}}
              groups={SERVICE_GROUPS}
              submit="Create service"
              onDone={({ id }) => navigate(`${servicePage({ provider, serviceId: id! })}/new?template=${template.key}`)}
            />
          )}
          {providers?.length === 0 && (
            <EmptyState title="There is no provider">
              A service belongs to one. <Link to="/providers">Add a provider</Link> first.
            </EmptyState>
          )}
        </Card>
      </div>
    </Page>
  );
}
