// Services and sessions as resources: defaults, updates, errors and concurrency (TS 29.116 5.2.1 and 5.2.2).
import { nowSeconds, useLab } from '../support/lab';

const lab = useLab();
const call = (method: string, path: string, body?: any, headers?: any) =>
  lab.xmb.request<any>(method, path, body, headers);

describe('a service', () => {
  it('is created from an empty body with the defaults of table 5.3-1', async () => {
    const { status, headers, body } = await call('POST', '/services/');
    expect(status).toBe(201);
    expect(headers.location).toBe(`/xmb/v1.0/services/${body.id}`);
    expect(body).toMatchObject({
      'service-res-id': body.id,
      'service-id': expect.stringMatching(/^urn:/),
      'service-class': 'urn:bmsc:class:general',
      'service-languages': [],
      'service-names': [],
      'receive-only-mode': false,
      'service-announcement-mode': 'SACH',
      'push-notification-url': '',
      'push-notification-configuration': 'All',
    });
    expect(body).not.toHaveProperty('consumption-reporting-configuration');
    expect((await call('GET', `/services/${body['service-id']}`)).body.id).toBe(body.id);
    expect((await call('GET', '/services')).body.map(({ id }: any) => id)).toContain(body.id);
    const deleted = await call('DELETE', `/services/${body.id}`);
    expect([deleted.status, deleted.body]).toEqual([200, { 'service-res-id': body.id }]);
    expect((await call('GET', `/services/${body.id}`)).status).toBe(404);
  });

  it.each([
    ['PATCH', 'keeps', ['News']],
    ['PUT', 'resets', []],
  ])('under %s %s absent properties, and resets those that are null', async (method, _, names) => {
    const { id } = await lab.service({ 'service-names': ['News'], 'service-class': 'urn:x:news' });
    const { body } = await call(method, `/services/${id}`, {
      'service-languages': ['de'],
      'service-class': null,
      id: 77,
    });
    expect(body).toMatchObject({
      id,
      'service-names': names,
      'service-languages': ['de'],
      'service-class': 'urn:bmsc:class:general',
    });
  });

  it('negotiates features, and holds its sessions to them', async () => {
    const refused = await call('POST', '/services', {}, { '3gpp-Required-Features': 'FilePush, Teleport' });
    expect([refused.status, refused.body.detail]).toEqual([412, expect.stringContaining('Teleport')]);
    const features = { '3gpp-Required-Features': 'filepush', '3gpp-Optional-Features': 'FEC,Teleport' };
    const { headers, body } = await call('POST', '/services', {}, features);
    expect(headers['3gpp-accepted-features']).toBe('FilePush, FEC');
    const sessions = `/services/${body.id}/sessions`;
    expect((await call('POST', sessions, { 'files-session': { 'ingest-mode': 'Push' } })).status).toBe(201);
    const pull = await call('POST', sessions, {
      'files-session': { 'file-list': [{ 'file-url': 'http://127.0.0.1:1/' }] },
    });
    expect([pull.status, pull.body.detail]).toEqual([403, expect.stringContaining('FilePull')]);
  });
});

describe('a session', () => {
  it('is created from an empty body with the defaults of tables 5.4-1 and 5.4-5, and a bearer of its own', async () => {
    const service = await lab.service();
    const before = nowSeconds();
    const { status, headers, body } = await call('POST', `/services/${service.id}/sessions`);
    expect([status, headers.location]).toEqual([201, `/xmb/v1.0/services/${service.id}/sessions/${body.id}`]);
    expect(body['session-start']).toBeGreaterThanOrEqual(before + 3600);
    expect(body['session-start']).toBeLessThanOrEqual(nowSeconds() + 3600);
    expect(body).toMatchObject({
      id: expect.stringMatching(/^\d+$/),
      'session-res-id': Number(body.id),
      'session-stop': body['session-start'] + 3600,
      'max-ingest-bitrate': 0,
      'max-delay': -1,
      'session-state': 'Session Idle',
      'geographical-area': [],
      'session-type': 'Files',
      'resource-sharing-ind': false,
      'files-session': {
        'ingest-mode': 'Pull',
        'file-list': [],
        'carousel-mode': 'none',
        'carousel-scheduled-interval': 3600,
      },
      'x-bmsc': { profile: '3gpp', fec: { scheme: 'raptor', redundancy: 20 }, missing: ['files-session.file-list'] },
    });
    expect([body['files-session']['push-url'], body['resource-sharing-id'], body['mc-extension']]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    const { bearer, sdp } = body['x-bmsc'];
    expect(sdp).toContain(`m=application ${bearer.port} FLUTE/UDP 0`);
    expect(sdp).toContain(`a=flute-tsi:${bearer.tsi}`);
    expect(sdp).toContain(`b=AS:${bearer.bitrate}`);
    const other = (await lab.xmb.createSession(service.id))['x-bmsc'].bearer;
    for (const key of ['address', 'port', 'tsi', 'tmgi'] as const) expect(other[key]).not.toBe(bearer[key]);
  });

  it('survives GET, edit, PUT', async () => {
    const service = await lab.service();
    const { id } = await lab.xmb.createSession(service.id, {
      'mc-extension': {},
      'resource-sharing-ind': true,
      'files-session': { 'ingest-mode': 'Push' },
    });
    const path = `/services/${service.id}/sessions/${id}`;
    const before = (await call('GET', path)).body;
    const { status, body } = await call('PUT', path, { ...before, 'max-ingest-bitrate': 20_000 });
    expect(status).toBe(200);
    expect(body).toMatchObject({
      'max-ingest-bitrate': 20_000,
      'resource-sharing-ind': true,
      'mc-extension': { tmgi: before['x-bmsc'].bearer.tmgi },
    });
    expect(body['mc-extension'].gbr).toBeGreaterThan(24_000);
  });

  it('is not found under another service', async () => {
    const [one, other] = [await lab.service(), await lab.service()];
    const { id } = await lab.xmb.createSession(one.id);
    for (const path of [`${other.id}/sessions/${id}`, `${one.id}/sessions/x`, `${one.id}/sessions/${2 ** 40}`, '%00']) {
      expect((await call('GET', `/services/${path}`)).status).toBe(404);
    }
  });
});

describe('bodies as people save them', () => {
  const text =
    '{\r\n "max-bitrate": "2500", "session-type": "FILES",\r\n "files-session": {"ingest-mode": "push", "carousel-mode": "Back-To-Back", "display-base-url": "http://é.example/"}}';

  it.each([
    ['with a byte-order mark', Buffer.from(`\ufeff${text}`), 'application/json'],
    ['in UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le'), 'application/json'],
    ['in Latin-1, declared', Buffer.from(text, 'latin1'), 'application/json; charset=ISO-8859-1'],
    ['as curl -d labels them', Buffer.from(text), 'application/x-www-form-urlencoded'],
  ])('are read %s', async (_, bytes, type) => {
    const { body } = await call('POST', `/services/${(await lab.service()).id}/sessions`, bytes, {
      'Content-Type': type,
    });
    expect(body).toMatchObject({
      'max-ingest-bitrate': 2500,
      'session-type': 'Files',
      'files-session': {
        'ingest-mode': 'Push',
        'carousel-mode': 'back-to-back',
        'display-base-url': 'http://é.example/',
      },
    });
  });
});

describe('bad input', () => {
  it.each([
    [Buffer.from('{"max-bitrate": 5,}'), 400, /not valid JSON.*line 1, column 19/],
    [Buffer.from('['.repeat(5000) + ']'.repeat(5000)), 400, /nests deeper/],
    [Buffer.alloc(17 * 2 ** 20, ' '), 413, /larger than the limit/],
    [
      { 'max-bitrate': 5, 'session-stat': 1 },
      400,
      /session-stat: is unknown; the nearest known property is "session-sta/,
    ],
    [{ 'max-bitrate': 5, 'session-start': Date.now() }, 400, /session-start: \d+ looks like milliseconds/],
    [{ 'max-bitrate': 5, 'geographical-area': ['Atlantis'] }, 400, /"Atlantis" is no area/],
    [{ 'max-bitrate': 5, 'resource-sharing-id': 'nobody' }, 400, /resource-sharing-id: must be the URL of a session/],
    [
      { 'max-bitrate': 5, 'resource-sharing-id': '/xmb/v1.0/services/999/sessions/999' },
      400,
      /resource-sharing-id: you have no session 999/,
    ],
  ])('gets problem details and changes nothing (%#)', async (bad, status, detail) => {
    const service = await lab.service();
    const path = `/services/${service.id}/sessions/${(await lab.xmb.createSession(service.id)).id}`;
    const before = await call('GET', path);
    const answer = await call('PATCH', path, bad);
    expect(answer.headers['content-type']).toBe('application/problem+json');
    expect(answer.body).toMatchObject({
      status,
      code: status,
      detail: expect.stringMatching(detail),
      message: expect.stringMatching(detail),
      'invalid-params': expect.any(Array),
    });
    expect((await call('GET', path)).body).toEqual(before.body);
    expect((await call('POST', `/services/${service.id}/sessions`, bad)).status).toBe(status);
    expect((await call('GET', `/services/${service.id}/sessions`)).body).toHaveLength(1);
  });

  it('is answered the same way on a route that does not exist', async () => {
    expect((await call('GET', '/servces')).body).toMatchObject({
      status: 404,
      detail: 'There is no GET /xmb/v1.0/servces here.',
    });
    expect(await call('DELETE', '/services')).toMatchObject({ status: 405, headers: { allow: 'POST, GET' } });
    expect((await call('GET', '/services/%zz')).body).toMatchObject({
      status: 400,
      detail: expect.stringContaining('%25'),
    });
  });
});

describe('concurrent updates', () => {
  it('of different properties all take effect', async () => {
    const service = await lab.service();
    const { id } = await lab.xmb.createSession(service.id);
    const updates: any[] = [
      { 'max-ingest-bitrate': 77 },
      { 'session-stop': nowSeconds() + 9000 },
      { 'geographical-area': ['SAI-7'] },
      { 'x-bmsc': { profile: '5g-mag' } },
      { 'files-session': { 'carousel-scheduled-interval': 9 } },
    ];
    await Promise.all(updates.map((update) => lab.xmb.updateSession(service.id, id, update)));
    expect(await lab.xmb.getSession(service.id, id)).toMatchObject(Object.assign({}, ...updates));
  });

  it('under one If-Match let exactly one through', async () => {
    const service = await lab.service();
    const { id } = await lab.xmb.createSession(service.id);
    for (const path of [`/services/${service.id}/sessions/${id}`, `/services/${service.id}`]) {
      const { etag } = (await call('GET', path)).headers;
      const answers = await Promise.all(Array.from({ length: 8 }, () => call('PATCH', path, {}, { 'If-Match': etag })));
      expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(7).fill(412)]);
      expect((await call('DELETE', path, undefined, { 'If-Match': etag })).status).toBe(412);
    }
  });
});

it('takes max-delay on a Files session', async () => {
  const { status, body } = await call('POST', `/services/${(await lab.service()).id}/sessions`, { 'max-delay': 500 });
  expect([status, body['session-type'], body['max-delay']]).toEqual([201, 'Files', 500]);
});
