// Whoever lacks the right gets nothing and changes nothing, on every route of the control port and of a push URL.
import { hashSecret } from '@bmsc/http';
import { issueCertificate } from '@bmsc/runtime';
import type { Connection } from '@bmsc/xmb-client';
import { queryLab } from '../support/database';
import { useLab } from '../support/lab';
import { fetchDocument, furnishedProvider, operationsOf } from '../support/openapi';
import { addUser, clientOf, controlUrl, enrol } from '../support/providers';
import { scratchFolder } from '../support/scratch';

const DAV_METHODS = 'OPTIONS PROPFIND PROPPATCH MKCOL GET HEAD PUT DELETE COPY MOVE LOCK UNLOCK'.split(' ');

interface Route {
  method: string;
  path: string;
  url: string;
  roles: string[];
}

const lab = useLab();
const scratch = scratchFolder();
let owner: Awaited<ReturnType<typeof furnishedProvider>>;
let routes: Route[];
let open: string[];

/** Who may do what is stated here, and not taken from the product. */
function rolesFor(method: string, path: string) {
  if (path.startsWith('/operator/')) return ['operator'];
  return method === 'GET' ? ['control', 'read-only'] : ['control'];
}

beforeAll(async () => {
  owner = await furnishedProvider(lab);
  const operations = operationsOf(await fetchDocument(lab));
  open = operations.filter(({ security }) => security.length === 0).map(({ path }) => path);
  const pushUrl = owner.session['files-session']['push-url']!;
  routes = [
    ...operations
      .filter(({ security }) => security.length > 0)
      .map(({ method, path }) => ({ method, path, url: owner.urlOf(path), roles: rolesFor(method, path) })),
    ...DAV_METHODS.flatMap((method) =>
      ['', 'kept.txt', 'new'].map((name) => ({
        method,
        path: `{push}/${name}`,
        url: pushUrl + name,
        roles: ['control', 'ingest-only'],
      })),
    ),
  ];
});

const TABLES = [
  'providers',
  'users',
  'tokens',
  'certificates',
  'areas',
  'services',
  'sessions',
  'bearers',
  'dist_sessions',
  'subscriptions',
];
const everything = () =>
  queryLab(
    lab,
    `${TABLES.map((table) => `SELECT t::text AS row FROM ${table} t UNION ALL`).join(' ')}
     SELECT (id, kind, name, content)::text FROM delivery_objects ORDER BY row`,
  );

function send(client: Connection, { method, path, url }: Route) {
  const headers: Record<string, string> = path.startsWith('{push}')
    ? { Destination: new URL('moved', url).href, Depth: '0' }
    : {};
  return client.request<any>(method, url, ['POST', 'PUT', 'PATCH'].includes(method) ? {} : undefined, headers);
}

/** `expected` gives the status of the refusal, or nothing for a route that this caller may use. */
async function expectNothing(client: Connection, expected: (route: Route) => number | undefined) {
  const before = await everything();
  const closed = routes.filter(expected);
  expect(closed.length).toBeGreaterThan(20);
  const answers = [];
  for (const route of closed) {
    const { status, headers } = await send(client, route);
    answers.push(`${route.method} ${route.path} ${status} ${headers['content-type']}`);
  }
  expect(answers).toEqual(
    closed.map((route) => `${route.method} ${route.path} ${expected(route)} application/problem+json`),
  );
  expect(await everything()).toEqual(before);
}

it('leaves open only health, metrics, the documents and the endpoints that check a secret themselves', () => {
  expect(
    open.filter(
      (path) =>
        !/^\/(healthz|readyz|metrics|openapi\.json|docs(\/.+)?|oauth2\/(token|revoke)|console\/api\/(sign-in|sign-out|standing))$/.test(
          path,
        ),
    ),
  ).toEqual([]);
});

it('aims at resources that exist, and that the right roles can read', async () => {
  for (const role of ['control', 'read-only', 'ingest-only', 'operator']) {
    const client = role === 'operator' ? lab.operator : (await addUser(lab, owner.name, role)).xmb;
    const reads = routes.filter(({ method, roles }) => method === 'GET' && roles.includes(role));
    for (const route of reads.filter(({ path }) => !/(reports|viewers)\/\{|\{push\}\/(new)?$/.test(path))) {
      expect([role, route.path, (await send(client, route)).status]).toEqual([role, route.path, 200]);
    }
  }
});

const strangers: Record<string, () => Promise<Connection>> = {
  'no credentials': async () => clientOf(lab),
  'an unknown token': async () => clientOf(lab, { token: hashSecret(owner.token) }),
  'an expired token': async () => {
    const { token, xmb } = await addUser(lab, owner.name);
    await queryLab(lab, 'UPDATE tokens SET expires_ms = $1 WHERE hash = $2', [Date.now(), hashSecret(token)]);
    return xmb;
  },
  'a revoked token': async () => {
    const { token, secrets, xmb } = await addUser(lab, owner.name);
    await clientOf(lab).call('POST', controlUrl(lab, '/oauth2/revoke'), { token, ...secrets });
    return xmb;
  },
  "another authority's certificate in the provider's name": async () =>
    clientOf(lab, await issueCertificate({ dataDir: scratch.path() }, { commonName: owner.name, usage: 'client' })),
  'a certificate of our authority that is not registered': async () =>
    clientOf(lab, await issueCertificate(lab, { commonName: owner.name, usage: 'client' })),
  'an expired certificate': async () => {
    const { certificate: cert, key, fingerprint } = await lab.operator.call<any>('POST', `${owner.path}/certificates`);
    await queryLab(lab, 'UPDATE certificates SET not_after_ms = $1 WHERE fingerprint = $2', [Date.now(), fingerprint]);
    return clientOf(lab, { cert, key });
  },
};

it.each(Object.keys(strangers))('gives nothing for %s', async (name) => {
  await expectNothing(await strangers[name](), () => 401);
});

const beyond = (role: string) => (route: Route) => (route.roles.includes(role) ? undefined : 403);

it.each(['control', 'read-only', 'ingest-only'])('keeps the role %s within its rights', async (role) => {
  await expectNothing((await addUser(lab, owner.name, role)).xmb, beyond(role));
  const { certificate: cert, key } = await lab.operator.call<any>('POST', `${owner.path}/certificates`, { role });
  await expectNothing(clientOf(lab, { cert, key }), beyond(role));
});

it("keeps the operator's token off xMB", () => expectNothing(lab.operator, beyond('operator')));

it('hides all that a provider has from another', async () => {
  const { xmb } = await enrol(lab);
  await expectNothing(xmb, (route) => beyond('control')(route) ?? (route.path.includes('{') ? 404 : undefined));
  for (const route of routes.filter(({ method, path }) => method === 'GET' && /^\/xmb[^{]*$/.test(path))) {
    expect((await send(xmb, route)).body).toEqual([]);
  }
  expect(await xmb.notifications(owner.service.id)).toEqual([]);
  const own = await xmb.createService();
  for (const path of [owner.service['service-id'], `${own.id}/sessions/${owner.session.id}`]) {
    expect((await xmb.request('DELETE', `/services/${path}`)).status).toBe(404);
  }
});
