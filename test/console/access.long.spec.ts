// Who gets into the console, what its cookie opens, and the lists that it reads.
import { hashSecret } from '@bmsc/http';
import { runCli } from '../support/cli';
import { connectToDatabase, queryLab } from '../support/database';
import { Lab, nowSeconds, useLab } from '../support/lab';
import { clientOf, controlUrl, enrol } from '../support/providers';

const lab = useLab();

type Headers = Record<string, string>;

const newLink = async () => (await lab.operator.call<any>('POST', '/console-links')).url;
const secretOf = (link: string) => link.trim().split('#sign-in=')[1];
const send = (method: string, path: string, headers: Headers, body?: object, to = lab) =>
  clientOf(to).request<any>(method, controlUrl(to, path), body, headers);
const statusOf = async (...request: Parameters<typeof send>) => (await send(...request)).status;
const exchange = (secret: string, to = lab) => send('POST', '/console/api/sign-in', {}, { secret }, to);

async function signedIn(secret = lab.file.operatorToken, to = lab) {
  const { headers, body } = await exchange(secret, to);
  const cookie = { Cookie: headers['set-cookie']![0].split(';')[0] };
  const operator = { ...cookie, 'X-Bmsc-Csrf': body.csrf };
  return { cookie, operator, asLab: { ...operator, 'X-Bmsc-Provider': 'lab' } };
}

it('serves the page under a strict policy, with files of its own alone', async () => {
  expect((await send('GET', '/', {})).headers.location).toBe('/console/');
  const page = await clientOf(lab).request<string>('GET', controlUrl(lab, '/console/services/lab/1'));
  expect(page.headers['content-security-policy']).toMatch(/^default-src 'none';.*frame-ancestors 'none'$/);
  expect(page.headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:/);
  const files = [...page.body.matchAll(/(?:src|href)="([^"]*)"/g)].map(([, path]) => path);
  expect(files.length).toBeGreaterThan(2);
  for (const path of files)
    expect([path, await statusOf('GET', path, {})]).toEqual([expect.stringMatching(/^\/console\//), 200]);
  expect(await statusOf('GET', '/console/assets/absent.js', {})).toBe(404);
});

it('lets one of many in by a link, and stores no secret', async () => {
  const secret = secretOf((await runCli(['console', '--data-dir', lab.dataDir])).stdout);
  const stored = async () =>
    JSON.stringify(
      await queryLab(lab, 'SELECT t::text FROM console_links t UNION SELECT t::text FROM console_sign_ins t'),
    );
  expect(await stored()).toContain(hashSecret(secret));
  expect(await stored()).not.toContain(secret);
  const answers = await Promise.all(Array.from({ length: 8 }, () => exchange(secret)));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 401, 401, 401, 401, 401, 401, 401]);
  const { headers, body } = answers.find(({ status }) => status === 200)!;
  const [pair, ...attributes] = headers['set-cookie']![0].split('; ');
  expect(attributes).toEqual(expect.arrayContaining(['HttpOnly', 'Secure', 'SameSite=Strict']));
  expect(await stored()).not.toMatch(new RegExp(`${pair.split('=')[1]}|${body.csrf}`));
});

it("refuses a link or a sign-in that has expired, and a provider's token", async () => {
  const secret = secretOf(await newLink());
  const { cookie } = await signedIn();
  await queryLab(lab, 'UPDATE console_links SET expires_ms = $1', [Date.now()]);
  await queryLab(lab, 'UPDATE console_sign_ins SET expires_ms = $1', [Date.now()]);
  expect((await exchange(secret)).status).toBe(401);
  expect((await exchange(lab.file.token)).status).toBe(401);
  const { status, headers } = await send('GET', '/operator/v1/overview', cookie);
  expect([status, headers['www-authenticate']]).toEqual([401, 'Bearer realm="bmsc"']);
});

it('changes nothing for the cookie alone, for another origin, or after sign-out', async () => {
  const [{ cookie, operator }, other] = [await signedIn(), await signedIn()];
  const add = (headers: Headers) => statusOf('POST', '/operator/v1/providers', headers, { name: 'new' });
  expect(await statusOf('GET', '/operator/v1/providers', cookie)).toBe(200);
  expect(await add(cookie)).toBe(401);
  expect(await add({ ...other.operator, ...cookie })).toBe(401);
  expect(await add({ 'X-Bmsc-Csrf': operator['X-Bmsc-Csrf'] })).toBe(401);
  expect(await add({ ...operator, 'Sec-Fetch-Site': 'same-site' })).toBe(403);
  expect(await statusOf('GET', '/operator/v1/providers', { ...cookie, 'Sec-Fetch-Site': 'cross-site' })).toBe(403);
  expect(await statusOf('POST', '/console/api/sign-out', cookie)).toBe(401);
  expect(await add({ ...operator, 'Sec-Fetch-Site': 'same-origin' })).toBe(201);
  expect(await statusOf('POST', '/console/api/sign-out', operator)).toBe(204);
  expect(await statusOf('GET', '/operator/v1/providers', operator)).toBe(401);
  expect(await statusOf('GET', '/operator/v1/providers', other.operator)).toBe(200);
});

it('acts for the provider that it names, which no token can', async () => {
  const { operator, asLab } = await signedIn();
  const other = await enrol(lab);
  const path = `/xmb/v1.0/services/${(await lab.service()).id}`;
  expect(await statusOf('GET', path, asLab)).toBe(200);
  expect(await statusOf('GET', path, operator)).toBe(403);
  for (const [name, status] of [
    [other.name, 404],
    ['nobody%00', 404],
    ['%', 400],
  ] as const) {
    expect(await statusOf('GET', path, { ...operator, 'X-Bmsc-Provider': name })).toBe(status);
  }
  expect(await statusOf('GET', path, { Authorization: `Bearer ${other.token}`, 'X-Bmsc-Provider': 'lab' })).toBe(403);
});

it("takes another process's link, and uploads in a process without the ingest role", async () => {
  const database = await connectToDatabase(lab);
  await database.end();
  const second = new Lab({
    DATABASE_URL: `postgres://bmsc:${database.password}@127.0.0.1:${database.port}/postgres`,
    BMSC_SPOOL_DIR: `${lab.dataDir}/spool`,
    BMSC_LAB_TOKEN: lab.file.token,
    BMSC_OPERATOR_TOKEN: lab.file.operatorToken,
  });
  await second.start({}, ['--role', 'api']);
  try {
    const { cookie, asLab } = await signedIn(secretOf(await newLink()), second);
    const session = await lab.pushSession();
    const put = (headers: Headers) =>
      statusOf('PUT', `/console/push/${session.id}/a.txt`, headers, Buffer.from('hi'), second);
    expect(await put({ Authorization: `Bearer ${lab.file.token}` })).toBe(404);
    expect(await put({ ...cookie, 'X-Bmsc-Provider': 'lab' })).toBe(401);
    expect(await put(asLab)).toBe(201);
    expect((await session.tuner.file('a.txt')).bytes.toString()).toBe('hi');
  } finally {
    await second.stop();
  }
});

it('outlines the sessions of all providers, and pages through their notifications', async () => {
  const [empty, service] = [await lab.service(), await lab.service({ 'service-names': ['News', 'Nouvelles'] })];
  const times = { 'session-start': nowSeconds() + 600, 'session-stop': null };
  const { id, view } = await lab.pushSession(times, { serviceId: service.id });
  const { address, port, bitrate } = view['x-bmsc'].bearer;
  const outline = { id, type: 'Files', state: 'Session Announced', paused: false, address, port, 'wire-kbps': bitrate };
  const sessions = [{ ...outline, start: times['session-start'], stop: null, label: null, loss: null }];
  const get = (path: string) => lab.operator.call<any[]>('GET', path);
  expect(await get('/overview')).toEqual([
    { id: service.id, provider: 'lab', label: null, name: 'News', system: 'mbms', sessions },
    { id: empty.id, provider: 'lab', label: null, name: null, system: 'mbms', sessions: [] },
  ]);
  expect(await get(`/overview?service=${empty.id}`)).toMatchObject([{ id: empty.id }]);

  await lab.xmb.deleteService(service.id);
  const query = `/notifications?session=${id}&class=session&limit=1`;
  const [last] = await get(query);
  expect(last).toMatchObject({
    service: { id: service.id, provider: 'lab', deleted: true },
    'message-information': { 'to-state': 'Session Terminated' },
  });
  expect(await get(`${query}&before=${last.id}`)).toMatchObject([
    { 'message-information': { 'to-state': 'Session Announced' } },
  ]);
  expect(await get(`/notifications?service=${service.id}&class=Critical`)).toEqual([]);
});

it("logs no secret, and ends links and sign-ins with the operator's token", async () => {
  const secret = secretOf(await newLink());
  await signedIn();
  const { stdout, stderr } = await lab.process.stop();
  expect(stderr).not.toContain(secretOf(/Console +(\S+)/.exec(stdout)![1]));
  lab.env.BMSC_OPERATOR_TOKEN = hashSecret(lab.file.operatorToken);
  await lab.start();
  expect((await exchange(secret)).status).toBe(401);
  expect(await queryLab(lab, 'SELECT * FROM console_sign_ins')).toEqual([]);
});
