// The operator watches a live channel as a receiver gets it, from the control port.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { viewerSchema } from '@bmsc/model';
import { channelOn } from '../support/channel-origin';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { useOrigin } from '../support/origin';
import { controlUrl } from '../support/providers';

const lab = useLab();
const origin = useOrigin();
const viewers: string[] = [];
afterEach(() => Promise.all(viewers.splice(0).map((path) => lab.operator.request('DELETE', path))));

const get = (path: string, headers?: Record<string, string>) =>
  lab.operator.request<any>('GET', controlUrl(lab, path), undefined, headers);
const askToWatch = (session: unknown) => lab.operator.request<any>('POST', '/viewers', { session });

async function watch(session: number) {
  const { status, headers } = await askToWatch(session);
  expect(status).toBe(201);
  const path = controlUrl(lab, headers.location!);
  viewers.push(path);
  const read = async () => viewerSchema.strict().parse(await lab.operator.call('GET', path));
  const manifest = (await eventually(async () => (await read()).manifests[0] ?? false)).path;
  return { path, read, manifest, beside: (name: string) => manifest.replace(/[^/]*$/, name) };
}

async function watched(format: 'dash' | 'hls', application = {}, service = {}) {
  const channel = channelOn(origin, format);
  const serviceId = (await lab.service(service)).id;
  const session = await liveSession(lab, { ...channel.application, ...application }, {}, { serviceId });
  const viewer = await watch(session.id);
  await eventually(async () => (channel.next(), (await viewer.read()).state === 'playing'));
  return { channel, session, viewer };
}

it.each([
  ['dash', {}],
  ['hls', { 'service-announcement-mode': 'Content Provider' }],
  ['dash', { 'x-bmsc': { system: 'mbs-broadcast' } }],
] as const)('serves %s off the air, with every URL on the control port: %j', async (format, service) => {
  const { channel, session, viewer } = await watched(format, {}, service);
  const name = channel.next();
  await session.tuner.file(name);
  await eventually(async () => expect((await get(viewer.beside(name))).body).toBe(`${name} of run 1`));
  expect(await get(viewer.beside(name), { Range: 'bytes=0-2' })).toMatchObject({ status: 206, body: 'seg' });
  const { body } = await get(viewer.manifest);
  const named: string[] = body.match(/\/operator\/v1\/viewers\/[^"\s]+/g);
  expect(body).not.toMatch(/(^|")http:\/\/127\.0\.0\.1/m);
  expect((await get(named.at(-1)!)).status).toBe(200);
  expect((await viewer.read()).packets).toBeGreaterThan(0);
});

it('does not hide loss by fallback or repair', async () => {
  const { channel, session, viewer } = await watched('hls', { 'unicast-delivery': true });
  await session.update({ 'x-bmsc': { channel: { loss: 100 } } });
  await eventually(async () =>
    expect(await viewer.read()).toMatchObject({ state: 'stalled', reason: 'OUT_OF_COVERAGE' }),
  );
  const lost = channel.next();
  const sent = "SELECT 1 FROM delivery_objects WHERE session_id = $1 AND name LIKE '%' || $2 AND status = 'sent'";
  await eventually(async () => (await queryLab(lab, sent, [session.id, lost])).length > 0);
  await session.update({ 'x-bmsc': { channel: { loss: 0 } } });
  await eventually(async () => (channel.next(), (await viewer.read()).state === 'playing'));
  expect((await get(viewer.beside(lost))).status).toBe(404);
  expect((await get(viewer.beside(lost), { 'X-Bmsc-Missing': '204' })).status).toBe(204);
});

it("gives a provider's page as a download that cannot run", async () => {
  const { channel, viewer } = await watched('hls');
  const page = '<script>alert(1)</script>';
  channel.fault = (file, response) =>
    file.endsWith('.m4s') && response.writeHead(200, { 'Content-Type': 'text/html' }).end(page);
  const name = channel.next();
  await eventually(async () => expect((await get(viewer.beside(name))).body).toBe(page));
  for (const path of [viewer.beside(name), viewer.manifest]) {
    expect((await get(path)).headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': 'attachment',
      'content-security-policy': expect.stringMatching(/^sandbox;/),
      'x-content-type-options': 'nosniff',
    });
  }
});

it('takes eight viewers, and leaves the bearer with the last', async () => {
  const { session, viewer } = await watched('dash');
  const others = await Promise.all(Array.from({ length: 7 }, () => watch(session.id)));
  expect(await askToWatch(session.id)).toMatchObject({
    status: 429,
    body: { detail: '8 viewers are watching already.' },
  });
  const folders = () => readdirSync(join(lab.dataDir, 'receivers'));
  for (const { path } of others) await lab.operator.call('DELETE', path);
  expect([(await viewer.read()).id, folders().length]).toEqual([expect.any(String), 1]);
  await lab.operator.call('DELETE', viewer.path);
  expect([(await lab.operator.request('GET', viewer.path)).status, folders()]).toEqual([404, []]);
});

it('says why a session cannot be watched', async () => {
  const files = await lab.pushSession();
  const later = await lab.xmb.createSession(files.serviceId, {
    'application-session': channelOn(origin, 'hls').application,
  });
  const answers = await Promise.all([files.id, later.id, 2 ** 30, 'x'].map(askToWatch));
  expect(answers.map(({ status, body }) => `${status} ${body.detail}`)).toEqual([
    expect.stringMatching(/^409 session: must be an Application session/),
    expect.stringMatching(/^409 session: is not on air/),
    expect.stringMatching(/^404 session: there is no session/),
    expect.stringMatching(/^400 session: /),
  ]);
});
