// The operator manages providers, users and areas, and looks at the bearers.
import { eventually } from '../support/eventually';
import { nowSeconds, sessionUrl, useLab } from '../support/lab';
import { enrol, refusal } from '../support/providers';

const lab = useLab();
const call = (method: string, path: string, body?: object) => lab.operator.call<any>(method, path, body);

describe('providers', () => {
  it('start out unlimited, but with no host to pull from', async () => {
    const { status, headers, body } = await lab.operator.request('POST', '/providers', { name: 'Télé 5' });
    expect([status, body]).toEqual([201, { name: 'Télé 5', entitlement: { hosts: [], 'allow-http': false } }]);
    expect(await call('GET', new URL(headers.location!, lab.file.xmb).href)).toEqual(body);
    expect(await call('GET', '/providers')).toContainEqual(body);
  });

  it.each(['PUT', 'PATCH'])('keep what a %s leaves out, and lose a limit that is null', async (method) => {
    const { path } = await enrol(lab, { 'max-services': 1, 'storage-bytes': 5 });
    await call(method, path, { entitlement: { 'max-services': null, hosts: ['*.Example.com'] } });
    const entitlement = { 'storage-bytes': 5, hosts: ['*.example.com'], 'allow-http': false };
    expect((await call('GET', path)).entitlement).toEqual(entitlement);
  });

  it.each<[string, string, object | undefined, RegExp]>([
    ['POST', '/providers', undefined, /^400 name: is required/],
    ['POST', '/providers', { name: '../x' }, /^400 name: must be letters/],
    ['POST', '/providers', { name: 'lab' }, /^409 name: there is already a provider "lab"/],
    ['PATCH', '/providers/lab', { name: 'other' }, /^400 name: cannot change/],
    ['PATCH', '/providers/lab', { entitlement: { 'max-service': 1 } }, /^400 .*nearest.*"max-services"/],
    ['PATCH', '/providers/lab', { entitlement: { hosts: ['http://a/'] } }, /^400 entitlement.hosts\[0\]/],
    ['PATCH', '/providers/lab', { entitlement: { areas: ['atlantis'] } }, /^400 .*"atlantis" is no area/],
    ['PATCH', '/providers/lab', { entitlement: { 'not-before': 9, 'not-after': 8 } }, /^400 .*must lie after/],
    ['GET', '/providers/l%00ab', undefined, /^404 There is no provider/],
    ['POST', '/providers/lab/users', { name: 'lab' }, /^409 name: there is already a user/],
    ['POST', '/providers/lab/users', { name: 'x', role: 'operator' }, /^400 role: must be one of/],
    ['DELETE', '/providers/lab/users/nobody', undefined, /^404 There is no user "nobody"/],
    ['POST', '/providers/lab/certificates', { certificate: '' }, /^400 certificate: must be PEM/],
    ['POST', '/providers/lab/certificates', { certificate: '-----BEGIN CERTIFICATE-----AAAA' }, /^400 .*damaged/],
    ['PUT', '/areas/x', {}, /^400 sais: is required/],
    ['PUT', '/areas/SAI-3', { sais: [3] }, /^400 name: .*read as an SAI/],
    ['PUT', '/areas/a%00', { sais: [3] }, /^400 name: .*control characters/],
    ['PUT', '/areas/x', { sais: [3], 'capacity-kbps': 1, 'reserved-kbps': 2 }, /^400 reserved-kbps/],
  ])('%s %s %j is refused with its cause', async (method, path, body, cause) => {
    expect(await refusal(call(method, path, body))).toMatch(cause);
  });

  it('are taken off the air and locked out when they are deleted', async () => {
    const { name, path, xmb } = await enrol(lab);
    const { id: serviceId } = await xmb.createService();
    const files = {
      'session-start': nowSeconds(),
      'files-session': { 'ingest-mode': 'Push', 'carousel-mode': 'back-to-back' },
    } as const;
    const session = await xmb.createSession(serviceId, { ...files, 'max-ingest-bitrate': 100 });
    await xmb.push(session, 'a.txt', Buffer.from('hello'));
    const bearers = async () => (await call('GET', '/bearers')).filter((bearer: any) => bearer.provider === name);
    await eventually(async () => (await bearers())[0].held);
    await call('DELETE', path);
    expect(await bearers()).toEqual([]);
    expect(await refusal(xmb.getService(serviceId))).toMatch(/^401/);
    await call('POST', '/providers', { name });
    expect(await call('GET', `${path}/users`)).toEqual([]);
  });
});

describe('areas', () => {
  it('are created, changed in any letter case, and deleted', async () => {
    const put = (name: string, body: object) => lab.operator.request('PUT', `/areas/${name}`, body);
    expect((await put('North', { sais: [10], cells: ['ECGI-0A1'], 'capacity-kbps': 5 })).status).toBe(201);
    const area = { name: 'North', sais: [10, 11], cells: ['0A1'], 'reserved-kbps': 0 };
    expect((await put('north', { sais: ['10', 11], 'capacity-kbps': null })).status).toBe(200);
    expect(await call('GET', '/areas/NORTH')).toEqual(area);
    expect(await refusal(call('PUT', '/areas/south', { sais: [12], cells: ['a1'] }))).toMatch(/^409 cells: .*"North"/);
    await call('DELETE', '/areas/north');
    expect((await call('GET', '/areas')).map(({ name }: any) => name)).toEqual(['default']);
  });

  it('keep what live sessions use', async () => {
    await call('PUT', '/areas/east', { sais: [20, 21], cells: ['E1'] });
    const { id: serviceId } = await lab.service();
    const named = await lab.xmb.createSession(serviceId, { 'geographical-area': ['east'] });
    const byCell = await lab.xmb.createSession(serviceId, { 'geographical-area': ['ECGI-e1'] });
    const both = `session ${named.id} of lab, session ${byCell.id} of lab`;
    expect(await refusal(call('DELETE', '/areas/east'))).toMatch(new RegExp(`^409 .*: ${both}`));
    expect(await refusal(call('PUT', '/areas/east', { sais: [20] }))).toContain(both);
    expect(await refusal(call('PUT', '/areas/east', { cells: [] }))).toContain(`: session ${byCell.id} of lab.`);
    const booked = named['x-bmsc'].bearer.bitrate! * 2;
    const narrow = call('PUT', '/areas/east', { 'capacity-kbps': booked - 1 });
    expect(await refusal(narrow)).toContain(`409 ${booked} kbit/s are booked in SAI 20`);
    await call('PUT', '/areas/east', { sais: [20, 21, 22], 'capacity-kbps': booked });
    await lab.xmb.deleteService(serviceId);
    await call('DELETE', '/areas/east');
  });
});

it('lists a bearer with its sessions and rates, and whether a sender holds it', async () => {
  const { id: serviceId } = await lab.service();
  const push = { 'files-session': { 'ingest-mode': 'Push' } } as const;
  const first = await lab.xmb.createSession(serviceId, {
    ...push,
    'resource-sharing-ind': true,
    'max-ingest-bitrate': 500,
  });
  const second = await lab.xmb.createSession(serviceId, {
    ...push,
    'resource-sharing-id': sessionUrl(lab, serviceId, first.id),
  });
  const { address, port, tmgi, bitrate } = first['x-bmsc'].bearer;
  const sessions = [first, second].map(({ id, 'x-bmsc': own }) => ({ id: Number(id), tsi: own.bearer.tsi }));
  const rates = { 'payload-kbps': 500, 'wire-kbps': bitrate, 'booked-kbps': bitrate };
  expect(await call('GET', '/bearers')).toMatchObject([
    { provider: 'lab', address, port, tmgi, sais: [1], ...rates, held: false, sessions },
  ]);
  await lab.xmb.updateSession(serviceId, second.id, { 'session-start': nowSeconds() });
  await eventually(async () => (await call('GET', '/bearers'))[0].held);
});

it("keeps the operator's changes to lab over a restart, until lab-hosts itself changes", async () => {
  const restarted = async () => {
    await lab.process.stop();
    await lab.start();
    return (await call('GET', '/providers/lab')).entitlement;
  };
  const entitlement = { hosts: ['cdn.example'], 'allow-http': false, 'allow-udp': false, 'max-services': 7 };
  await call('PATCH', '/providers/lab', { entitlement });
  expect(await restarted()).toEqual(entitlement);
  lab.env.BMSC_LAB_HOSTS = '127.0.0.1';
  expect(await restarted()).toEqual({ ...entitlement, hosts: ['127.0.0.1'] });
});
