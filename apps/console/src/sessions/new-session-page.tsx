// A new session of a service, from a template.
import type { SessionView } from '@bmsc/xmb-format';
import { useState, type ReactNode } from 'react';
import { ResourceForm } from '../forms/resource-form';
import { ServiceTrail, useService } from '../services/service';
import { Page } from '../shell/page';
import { navigate, useSearch } from '../shell/router';
import { Card } from '../ui/card';
import { serviceResource, sessionPage, type ServiceAddress } from './address';
import { sessionGroups } from './session-entries';
import { TemplatePicker } from './template-picker';
import { templateOf, TEMPLATES } from './templates';

export function NewSessionPage(at: ServiceAddress): ReactNode {
  const { data: service, error } = useService(at);
  const given = useSearch().get('template');
  const [template, setTemplate] = useState(templateOf(given));
  // The service is there already, so what a template would make of it is no choice any more.
  const templates = TEMPLATES.filter((own) => !own.service || own.key === given);
  return (
    <Page title="New session" trail={<ServiceTrail at={at} service={service} />} problem={error}>
      {service && (
        <div className="wizard">
          <TemplatePicker templates={templates} chosen={template} onChoose={setTemplate} />
          <Card title={given ? 'Step 2 of 2: the session' : 'Session'}>
            <ResourceForm<SessionView>
              target={{ method: 'POST', path: `${serviceResource(at)}/sessions`, provider: at.provider }}
              resource={template.session}
              groups={sessionGroups(template.session, service['x-bmsc'].system === 'mbms')}
              submit="Create session"
              onDone={({ id }) => navigate(sessionPage({ ...at, id: Number(id) }), 'replaceState')}
            />
          </Card>
        </div>
      )}
    </Page>
  );
}
