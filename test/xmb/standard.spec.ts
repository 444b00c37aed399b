// Services and sessions as TS 29.116 has them: what is ignored, what a PUT replaces, and what may change on air.
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { startOrigin } from '../support/origin';
import { ask } from '../support/repair';

const lab = useLab();
const request = (method: string, path: string, body?: object, headers?: Record<string, string>) =>
  lab.xmb.request<any>(method, path, body, headers);

it('ignores an unknown property and says so, unless it is a slip or the handling is strict', async () => {
  const path = `/services/${(await lab.service()).id}/sessions`;
  const made = await request('POST', path, { 'max-ingest-bitrate': 64.5, 'acme-tier': 'gold' });
  expect(made).toMatchObject({
    status: 201,
    body: { 'max-ingest-bitrate': 64.5, 'x-bmsc': { ignored: ['acme-tier'] } },
  });
  expect(made.body).not.toHaveProperty('acme-tier');
  expect((await request('GET', `${path}/${made.body.id}`)).body['x-bmsc']).not.toHaveProperty('ignored');

  expect(await request('POST', path, { 'acme-tier': 'gold' }, { Prefer: 'handling=strict' })).toMatchObject({
    status: 400,
    body: { code: 400, 'invalid-params': [{ name: 'acme-tier' }] },
  });
  expect(await request('POST', path, { 'file-session': {} })).toMatchObject({
    status: 400,
    body: { message: expect.stringContaining('"files-session"') },
  });
  expect((await request('GET', path)).body).toHaveLength(1);
});

it("sends the file of a session that was given in the table's flat form", async () => {
  const origin = await startOrigin();
  try {
    const files = [{ 'file-url': origin.serve('/flat.txt', 'flat'), 'file-repeatition-duration': 2 }];
    const session = await lab.session({
      'session-type': 'Files',
      'ingest-mode': 'Pull',
      'file-list': files,
      'sdp-url': '',
    });
    expect((await session.tuner.file('flat.txt')).bytes.toString()).toBe('flat');
    await lab.notified(session.serviceId, 'file-successfully-sent');
    const view = await session.get();
    expect(view).not.toHaveProperty('file-list');
    expect(view['files-session']['file-list']).toMatchObject([
      { 'file-status': 'sent', 'file-repeatition-duration': 0 },
    ]);
  } finally {
    await origin.close();
  }
});

it('announces any service-id that is free, and refuses the rest', async () => {
  const uri = 'https://news.example/tv?region=north&hd=1';
  const service = await lab.service({ 'service-id': uri });
  await lab.pushSession({}, { serviceId: service.id });
  await eventually(async () =>
    (await ask(`${lab.file.unicast}/announcement`)).text.includes(uri.replace('&', '&amp;')),
  );
  expect((await request('GET', `/services/${encodeURIComponent(uri)}`)).body.id).toBe(service.id);

  const other = await lab.service();
  for (const [given, status] of [
    [uri, 409],
    ['news', 400],
    ['urn:bmsc:sach', 409],
  ] as const) {
    const refused = { status, body: { 'invalid-params': [{ name: 'service-id' }] } };
    expect(await request('POST', '/services', { 'service-id': given })).toMatchObject(refused);
    expect(await request('PATCH', `/services/${other.id}`, { 'service-id': given })).toMatchObject(refused);
  }
  expect((await lab.xmb.getService(other.id))['service-id']).toBe(other['service-id']);
});

it('keeps the record of a session on air true', async () => {
  const session = await lab.pushSession();
  const start = session.view['session-start'];
  const moved = async () => (await request('PATCH', session.path, { 'session-start': start - 100 })).status;
  expect(await moved()).toBe(409);
  await session.update({ 'x-bmsc': { paused: true } });
  expect(await moved()).toBe(409);
  await session.update({ 'x-bmsc': { paused: false } });

  await eventually(() => nowSeconds() >= start + 2);
  const before = nowSeconds();
  const ended = await session.update({ 'session-stop': start + 1 });
  expect(ended).toMatchObject({ 'session-state': 'Session Terminated', 'session-start': start });
  expect(ended['session-stop']).toBeGreaterThanOrEqual(before);
  expect(ended['session-stop']).toBeLessThanOrEqual(nowSeconds());
});

it.each([
  {
    'files-session': {
      'file-list': [{ 'file-url': 'http://a.example/a', 'file-earliest-fetch-time': 4e9, 'e-tag': 'v1' }],
    },
  },
  { 'application-session': { 'application-entry-point-url': 'http://a.example/a.mpd' }, 'max-delay': 50.5 },
  { 'streaming-session': { 'time-shifting': 1.5 }, 'header-compression': [{ ipv4addr: '239.1.1.1' }], 'max-cid': 300 },
  { 'transport-mode-session': {}, 'mc-extension': {}, 'session-stop': null },
])('changes nothing when %j is read and PUT back', async (properties) => {
  const sessions = `/services/${(await lab.service()).id}/sessions`;
  const path = `${sessions}/${(await request('POST', sessions, properties)).body.id}`;
  const read = (await request('GET', path)).body;
  const { status, body } = await request('PUT', path, read, { Prefer: 'handling=strict' });
  const withoutSdp = (view: any) => ({ ...view, 'x-bmsc': { ...view['x-bmsc'], sdp: undefined } });
  expect({ status, body: withoutSdp(body) }).toEqual({ status: 200, body: withoutSdp(read) });
});

it('lets the derived GBR follow the rate after a PUT of what was read', async () => {
  const { id } = await lab.service();
  const read = await lab.xmb.createSession(id, { 'max-ingest-bitrate': 100, 'mc-extension': {} });
  const { body } = await request('PUT', `/services/${id}/sessions/${read.id}`, { ...read, 'max-ingest-bitrate': 1000 });
  expect(body['mc-extension'].gbr).toBe(body['x-bmsc'].bearer.bitrate);
  expect(body['mc-extension'].gbr).toBeGreaterThan(1000);
});

it('fits the rate of a session that has chosen none to its GBR', async () => {
  const { id } = await lab.service();
  const { bitrate } = (await lab.xmb.createSession(id, { 'mc-extension': { gbr: 100 } }))['x-bmsc'].bearer;
  expect(bitrate).toBeGreaterThan(95);
  expect(bitrate).toBeLessThanOrEqual(100);
});

it('answers a DELETE with the ids of what it has deleted', async () => {
  const { id } = await lab.service();
  const session = (await request('POST', `/services/${id}/sessions`)).body['session-res-id'];
  expect(await request('DELETE', `/services/${id}/sessions/${session}`)).toMatchObject({
    status: 200,
    body: { 'service-res-id': id, 'session-res-id': session },
  });
  expect(await request('DELETE', `/services/${id}`)).toMatchObject({ status: 200, body: { 'service-res-id': id } });
});
