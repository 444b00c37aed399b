// A lab's OpenAPI document, its operations, and one of every resource to aim them at.
import { eventually } from './eventually';
import type { Json } from './json';
import type { Lab } from './lab';
import { clientOf, controlUrl, enrol } from './providers';

export const fetchDocument = (lab: Lab) => clientOf(lab).call<Json>('GET', controlUrl(lab, '/openapi.json'));

/** Those of the control port. */
export const operationsOf = (document: Json): Json[] =>
  Object.entries<Json>(document.paths).flatMap(([path, item]) =>
    Object.entries<Json>(item)
      .filter(([, { servers }]) => !servers)
      .map(([method, operation]) => ({ ...operation, path, method: method.toUpperCase() })),
  );

/** A provider with one of everything. A route with a new kind of resource in its path needs an entry in `ids`. */
export async function furnishedProvider(lab: Lab) {
  const provider = await enrol(lab, { hosts: ['127.0.0.1'] });
  const service = await provider.xmb.createService({ 'service-announcement-mode': 'Content Provider' });
  const session = await provider.xmb.createSession(service.id, { 'files-session': { 'ingest-mode': 'Push' } });
  await provider.xmb.push(session, 'kept.txt', Buffer.from('confidential'));
  await lab.operator.call('PUT', `/areas/${provider.name}`, { sais: [77] });
  const { fingerprint } = await lab.operator.call<Json>('POST', `${provider.path}/certificates`);
  // It is inactive, so nothing goes to its tunnel or to its subscriber.
  const created = async (url: string, body: object) =>
    (await provider.xmb.request('POST', url, body)).headers.location!;
  const distSession = await created(controlUrl(lab, '/nmbstf-distsession/v1/dist-sessions'), {
    distSession: {
      distSessionId: 'kept',
      distSessionState: 'INACTIVE',
      mbUpfTunAddr: { ipv4Addr: '127.0.0.1', portNumber: 5000 },
      mbr: '1 Mbps',
      objDistributionData: { objDistributionOperatingMode: 'SINGLE', objAcquisitionMethod: 'PUSH' },
    },
  });
  const subscription = await created(`${distSession}/subscriptions`, {
    subscription: { eventList: ['SESSION_ACTIVATED'], notifyUri: 'https://mbsf.invalid/' },
  });
  await eventually(async () => (await lab.operator.call<Json>('GET', '/bearers/0/documents')).fdts.length > 0);
  const ids: Record<string, string | number> = {
    services: service.id,
    sessions: session.id,
    notifications: (await provider.xmb.notifications(service.id))[0].id,
    reports: 1,
    'dist-sessions': distSession.split('/').at(-1)!,
    subscriptions: subscription.split('/').at(-1)!,
    providers: provider.name,
    users: provider.userPath.split('/').at(-1)!,
    certificates: fingerprint,
    areas: provider.name,
    bearers: 0,
    // A viewer needs a live channel, and test/console/watch.long.spec.ts has those.
    viewers: 'none',
    media: 'time',
  };
  const urlOf = (path: string) =>
    controlUrl(
      lab,
      path.replace(/([^/]*)\/\{\w+\}/g, (_, collection) => {
        if (!(collection in ids)) throw new Error(`furnishedProvider has no resource for ${path}`);
        return `${collection}/${ids[collection]}`;
      }) + (/\/(events|capture)$/.test(path) ? '?seconds=0.1' : ''),
    );
  return { ...provider, service, session, urlOf };
}
