// Shows the page that the path names, to an operator who is signed in.
import { useEffect, useState, type ReactNode } from 'react';
import { useStanding } from '../api/queries';
import { BearerPage } from '../bearers/bearer-page';
import { BearersPage } from '../bearers/bearers-page';
import { NotificationsPage } from '../notifications/notifications-page';
import { OverviewPage } from '../overview/overview-page';
import { ProviderPage } from '../providers/provider-page';
import { ProvidersPage } from '../providers/providers-page';
import { ReportsPage } from '../reports/reports-page';
import { NewServicePage } from '../services/new-service-page';
import { ServicePage } from '../services/service-page';
import { NewSessionPage } from '../sessions/new-session-page';
import { SessionPage } from '../sessions/session-page';
import { EmptyState } from '../ui/empty-state';
import { Layout } from './layout';
import { Page } from './page';
import { Link, usePath } from './router';
import { followLink, SignIn } from './sign-in';

/** Each page gets the decoded groups of its pattern. */
const ROUTES: [RegExp, (...parts: string[]) => ReactNode][] = [
  [/^\/$/, () => <OverviewPage />],
  [/^\/new$/, () => <NewServicePage />],
  [/^\/bearers$/, () => <BearersPage />],
  [/^\/bearers\/(\d{1,9})$/, (id) => <BearerPage id={Number(id)} />],
  [/^\/notifications$/, () => <NotificationsPage />],
  [/^\/reports$/, () => <ReportsPage />],
  [/^\/providers$/, () => <ProvidersPage />],
  [/^\/providers\/([^/]+)$/, (name) => <ProviderPage name={name} />],
  [/^\/services\/([^/]+)\/(\d+)$/, (provider, id) => <ServicePage provider={provider} serviceId={Number(id)} />],
  [
    /^\/services\/([^/]+)\/(\d+)\/new$/,
    (provider, id) => <NewSessionPage provider={provider} serviceId={Number(id)} />,
  ],
  [
    /^\/services\/([^/]+)\/(\d+)\/sessions\/(\d+)$/,
    (provider, serviceId, id) => <SessionPage provider={provider} serviceId={Number(serviceId)} id={Number(id)} />,
  ],
];

function decoded(parts: string[]): string[] | undefined {
  try {
    return parts.map(decodeURIComponent);
  } catch {
    return undefined;
  }
}

function pageAt(path: string): ReactNode {
  for (const [pattern, page] of ROUTES) {
    const match = pattern.exec(path);
    const parts = match && decoded(match.slice(1));
    if (parts) return page(...parts);
  }
  return (
    <Page title="Not found">
      <EmptyState title="There is no such page">
        Go to the <Link to="/">overview</Link>.
      </EmptyState>
    </Page>
  );
}

const firstLink = followLink();

function Gate({ linkProblem }: { linkProblem?: string }): ReactNode {
  const { data, error } = useStanding();
  const path = usePath();
  if (data?.['signed-in']) return <Layout>{pageAt(path)}</Layout>;
  return (data ?? error) && <SignIn problem={error?.message ?? linkProblem} />;
}

export function App(): ReactNode {
  const [link, setLink] = useState<{ problem?: string }>();
  useEffect(() => {
    const settle = (problem?: string): void => setLink({ problem });
    // A link that is pasted into a tab of the console does not load the page anew.
    const follow = (): void => void followLink().then(settle);
    void firstLink.then(settle);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return link && <Gate linkProblem={link.problem} />;
}
