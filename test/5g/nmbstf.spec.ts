// The Nmbstf API as an MBSF uses it. Every answer and notification is checked against the 3GPP OpenAPI files.
import { once } from 'node:events';
import { connect } from 'node:http2';
import { issueCertificate } from '@bmsc/runtime';
import { listen } from '@bmsc/udp';
import { commandsUnder, runAsReader } from '../support/docs';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { needs } from '../support/needs';
import {
  checkAnswer,
  eventsIn,
  objects,
  overHttp2,
  startSubscriber,
  startUpf,
  useDistSessions,
} from '../support/nmbstf';
import { startOrigin, useOrigin } from '../support/origin';
import { clientOf, controlUrl, enrol } from '../support/providers';

const lab = useLab({ BMSC_NMBSTF_PORT: '0' });
const origin = useOrigin();
const { attempt, create, closing } = useDistSessions(lab);

const PUSH = objects('SINGLE', 'PUSH');
const WAITING = { ...PUSH, distSessionState: 'INACTIVE' };
const [ON, OFF] = ['SESSION_ACTIVATED', 'SESSION_DEACTIVATED'];
const replace = (path: string, value: unknown) => ({ op: 'replace', path, value });
const faultOf = ({ status, body }: any) => [status, body.invalidParams?.[0].param, body.detail];

needs('shared', 'curl').it('is driven by curl from creation to deletion, as the manual shows', async () => {
  const [spare, other] = await Promise.all(
    [0, 1].map(() => listen({ address: '127.0.0.1', port: 0 }, () => undefined)),
  );
  const free = await startOrigin();
  await Promise.all([spare.close(), other.close(), free.close()]);
  const commands = commandsUnder('docs/nmbstf.md', '## Walk-through').replace(
    /^UPF=.*$/m,
    `UPF=${spare.port} UE=${other.port} MBSF=${new URL(free.url).port}`,
  );
  const { code, stdout, stderr } = await runAsReader(lab, commands).finished;
  expect({ code, stderr }).toMatchObject({ code: 0 });
  expect(stdout).toContain('Hello, 5G.');
  const notifications = stdout.match(/\{"reportList.*/g)!.map((line) => JSON.parse(line));
  expect(eventsIn(notifications)).toEqual([ON, OFF]);
  expect(await lab.xmb.call('GET', '/services')).toEqual([]);
});

needs('shared').describe('a distribution session', () => {
  it('is a 5G service with one session on xMB, and each face shows what the other changed', async () => {
    const fecInformation = { fecScheme: 'urn:ietf:rmt:fec:encoding:6', fecOverHead: 30 };
    const session = await create({ ...WAITING, fecInformation, mbr: '1.5 Mbps' });
    expect(session.created).toMatchObject({ distSessionId: 'one', distSessionState: 'INACTIVE', fecInformation });
    expect(await session.get()).toEqual(session.created);
    const own = (await session.onXmb())['x-bmsc'];
    expect(own).toMatchObject({ fec: { scheme: 'raptorq', redundancy: 30 }, mbs: { 'operating-mode': 'single' } });
    expect(own.bearer.bitrate).toBeLessThanOrEqual(1500);
    expect(own.bearer.bitrate).toBeGreaterThan(1495);

    await lab.xmb.call('PATCH', session.xmbPath, { 'x-bmsc': { fec: { redundancy: 5 }, bearer: { tsi: 77 } } });
    const { body } = await session.patch({ op: 'test', path: '/mbr', value: '1500 Kbps' }, replace('/mbr', '800 Kbps'));
    expect(body.fecInformation.fecOverHead).toBe(5);
    expect((await session.onXmb())['x-bmsc']).toMatchObject({ 'max-wire-bitrate': 800, bearer: { tsi: 77 } });

    expect((await overHttp2('DELETE', session.url)).status).toBe(204);
    expect((await overHttp2('GET', session.url)).status).toBe(404);
    expect(await lab.xmb.call('GET', '/services')).toEqual([]);
  });

  it('goes through its states', async () => {
    const session = await create({ ...PUSH, distSessionState: 'ESTABLISHED' });
    expect(session.created.distSessionState).toBe('ESTABLISHED');
    expect((await session.patch(replace('/distSessionState', 'DEACTIVATING'))).status).toBe(409);
    expect([await session.become('ACTIVE'), await session.become('DEACTIVATING')]).toEqual(['ACTIVE', 'DEACTIVATING']);
    expect((await session.get()).distSessionState).toBe('INACTIVE');
  });

  it('changes nothing when a patch fails', async () => {
    const session = await create(WAITING);
    const before = await session.onXmb();
    const start = replace('/distSessionState', 'ACTIVE');
    const refusals = [
      await session.patch(start, { op: 'remove', path: '/maxDelay' }),
      await session.patch(start, { op: 'remove', path: '/mbUpfTunAddr' }),
      await session.patch(start, replace('/mbUpfTunAddr/portNumber', lab.firstPacketPort)),
      await overHttp2('PATCH', session.url, { distSessionState: 'ACTIVE' }),
    ];
    expect(refusals.map(faultOf)).toEqual([
      [400, '/maxDelay', expect.stringContaining('failed operation index= 1')],
      [400, '/mbUpfTunAddr', 'mbUpfTunAddr: is required'],
      [403, '/mbUpfTunAddr', expect.stringContaining('belongs to the BM-SC itself')],
      [400, '', expect.stringContaining('must be a list')],
    ]);
    expect(await session.onXmb()).toEqual(before);
  });

  it('is refused with the name of the property at fault, and leaves no service', async () => {
    const fec = (id: number, more: object) => ({
      fecInformation: { fecScheme: `urn:ietf:rmt:fec:encoding:${id}`, fecOverHead: 10, ...more },
    });
    const packets = (mode: string, more: object = {}) => ({
      objDistributionData: undefined,
      pktDistributionData: { pktDistributionOperatingMode: mode, mbStfIngestAddr: {}, ...more },
    });
    const ids = '/objDistributionData/objAcquisitionIdsPull';
    const cases: [object, string][] = [
      [{ mbr: '5 MBps' }, '/mbr'],
      [{ ...packets('PACKET_PROXY'), mbr: '2 Kbps' }, '/mbr'],
      [{ maxDelay: 100 }, '/maxDelay'],
      [{ dscpMarking: 'EF' }, '/dscpMarking'],
      [{ distSessionID: 'x' }, '/distSessionID'],
      [{ objDistributionData: undefined }, ''],
      [
        { upTrafficFlowInfo: { destIpAddr: { ipv4Addr: '127.0.0.1' }, portNumber: 1 } },
        '/upTrafficFlowInfo/destIpAddr/ipv4Addr',
      ],
      [fec(0, {}), '/fecInformation/fecOverHead'],
      [fec(5, {}), '/fecInformation/fecScheme'],
      [fec(1, { additionalParams: [{ paramName: 'a', paramValue: 'b' }] }), '/fecInformation/additionalParams'],
      [{ ...packets('PACKET_PROXY'), ...fec(6, {}) }, '/fecInformation'],
      [objects('SINGLE', 'PULL'), ids],
      [objects('SINGLE', 'PULL', { objAcquisitionIdsPull: ['a.txt'] }), `${ids}/0`],
      [objects('CAROUSEL', 'PULL', { objAcquisitionIdsPull: [`${origin.url}/a`, `${origin.url}/b`] }), ids],
      [objects('SINGLE', 'PUSH', { objAcquisitionIdPush: 'a' }), '/objDistributionData/objAcquisitionIdPush'],
      [objects('SINGLE', 'PUSH', { objIngestBaseUrl: origin.url }), '/objDistributionData/objIngestBaseUrl'],
      [packets('PACKET_PROXY', { pktIngestMethod: 'MULTICAST' }), '/pktDistributionData/mbStfIngestAddr/afSsm'],
    ];
    const found = [];
    for (const [properties] of cases)
      found.push(faultOf((await attempt({ ...WAITING, ...properties })).answer).slice(0, 2));
    expect(found).toEqual(cases.map(([, pointer]) => [400, `/distSession${pointer}`]));
    expect(await lab.xmb.call('GET', '/services')).toEqual([]);
  });
});

needs('shared').describe('the ports', () => {
  it("serve it on the control port too, under the provider's entitlement", async () => {
    const { xmb, path } = await enrol(lab);
    const url = controlUrl(lab, '/nmbstf-distsession/v1/dist-sessions');
    const distSession = {
      ...WAITING,
      distSessionId: 'a',
      mbr: '2 Mbps',
      mbUpfTunAddr: closing(await startUpf(lab)).address,
    };
    const post = async (entitlement: object, client = xmb) => {
      await lab.operator.call('PATCH', path, { entitlement });
      const answer = await client.request<any>('POST', url, { distSession });
      checkAnswer('POST', url, answer);
      return answer;
    };
    expect((await post({}, clientOf(lab))).status).toBe(401);
    expect(faultOf(await post({}))).toEqual([
      403,
      '/distSession/mbUpfTunAddr',
      expect.stringContaining('not among the hosts'),
    ]);
    expect(faultOf(await post({ hosts: ['127.0.0.1'], 'max-bitrate-kbps': 1000 })).slice(0, 2)).toEqual([
      403,
      '/distSession/mbr',
    ]);
    const { status, headers } = await post({ 'max-bitrate-kbps': null, 'not-after': 4e9 });
    expect([status, headers.location]).toEqual([201, expect.stringMatching(`^${url}/\\d+$`)]);
    expect(
      (await overHttp2('GET', `${lab.file.nmbstf}/dist-sessions/${headers.location!.split('/').at(-1)}`)).status,
    ).toBe(404);

    await lab.operator.call('PATCH', path, { entitlement: { hosts: [] } });
    expect((await xmb.request('PATCH', headers.location!, [replace('/distSessionState', 'ACTIVE')])).status).toBe(403);
    await lab.operator.call('DELETE', path);
  });

  it('reach nothing but this API over cleartext', async () => {
    const paths = [
      '/xmb/v1.0/services',
      '/operator/v1/providers',
      '/openapi.json',
      '/nmbstf-distsession/v1/../../xmb/v1.0/services',
    ];
    for (const path of paths) expect((await overHttp2('GET', lab.file.nmbstf!, undefined, path)).status).toBe(404);
    const { status, headers } = await overHttp2('PUT', `${lab.file.nmbstf}/dist-sessions/1`, {});
    expect([status, headers.allow]).toEqual([405, 'GET, PATCH, DELETE']);
    expect((await overHttp2('POST', `${lab.file.nmbstf}/dist-sessions`, Buffer.alloc(17 << 20, ' '))).status).toBe(413);
  });

  it('end the answer to a method that HTTP does not have', async () => {
    const session = connect(new URL(lab.file.nmbstf!).origin);
    const stream = session.request({ ':method': 'FOO', ':path': '/' }, { endStream: true });
    const [[headers]] = await Promise.all([once(stream, 'response'), once(stream.resume(), 'end')]);
    session.destroy();
    expect(headers[':status']).toBe(400);
  });

  it('count the cleartext one among our own', async () => {
    const answer = await (await create(WAITING)).subscribe(`${lab.file.nmbstf}/dist-sessions`);
    expect(faultOf(answer)).toEqual([
      403,
      '/subscription/notifyUri',
      expect.stringContaining('belongs to the BM-SC itself'),
    ]);
  });
});

needs('shared').describe('a subscription', () => {
  it('hears its events in order, through failures, and holds up no other', async () => {
    const [failing, sound] = [closing(await startSubscriber()), closing(await startSubscriber())];
    const session = await create(WAITING);
    failing.statuses.push(503, 503);
    await session.subscribe(failing.url, { notifyCorrelationId: 'mine' });
    await session.subscribe(sound.url, { eventList: [OFF] });
    await session.become('ACTIVE');
    await overHttp2('DELETE', session.url);
    await sound.heard(OFF);
    await failing.heard(ON, ON, ON, OFF);
    expect(failing.bodies[3].reportList.notifyCorrelationId).toBe('mine');
    const pulled = await lab.xmb.notifications(Number(session.xmbPath.split('/')[2]));
    expect(JSON.stringify(pulled)).not.toContain('reportList');
  });

  it('reaches HTTP/1.1 and TLS too', async () => {
    const tls = await issueCertificate(lab, { commonName: 'mbsf', usage: 'server', hosts: ['127.0.0.1'] });
    const [secure, old] = [closing(await startSubscriber(tls)), closing(await startOrigin(tls))];
    const session = await create(WAITING);
    for (const url of [secure.url, old.serve('/status', ''), origin.serve('/status', '')]) await session.subscribe(url);
    await session.become('ACTIVE');
    await secure.heard(ON);
    for (const server of [old, origin]) {
      await eventually(() =>
        expect(eventsIn(server.requestsTo('/status').map(({ body }) => JSON.parse(body)))).toEqual([ON]),
      );
    }
  });

  it('is changed, ended, and expires', async () => {
    const [first, second] = [closing(await startSubscriber()), closing(await startSubscriber())];
    const session = await create(WAITING);
    const subscribe = async (more?: object) =>
      (await session.subscribe(first.url, more)).body.subscription.distSessionSubscUri;
    const expiryTime = new Date(Date.now() + 3_600_000).toISOString().replace(/\.\d+/, '');
    const [moved, ended, expiring] = [
      await subscribe({ expiryTime }),
      await subscribe(),
      await subscribe({ expiryTime }),
    ];
    expect((await session.subscribe(first.url, { expiryTime: '2020-01-01T00:00:00Z' })).status).toBe(400);
    expect((await overHttp2('PATCH', moved, [replace('/notifyUri', second.url)])).body).toEqual({
      eventList: [ON, OFF],
      expiryTime,
      distSessionSubscUri: moved,
    });
    expect((await overHttp2('DELETE', ended)).status).toBe(204);
    await eventually(async () => {
      const soon = replace('/expiryTime', new Date(Date.now() + 2000).toISOString());
      expect((await overHttp2('PATCH', expiring, [soon])).status).toBe(200);
    });
    const probe = [{ op: 'test', path: '/eventList/0', value: ON }];
    await eventually(async () => expect((await overHttp2('PATCH', expiring, probe)).status).toBe(404));
    await session.become('ACTIVE');
    await session.become('INACTIVE');
    await second.heard(ON, OFF);
    expect(first.bodies).toEqual([]);
  });

  it('hears of an object that cannot be fetched', async () => {
    const subscriber = closing(await startSubscriber());
    const pull = objects('SINGLE', 'PULL', { objAcquisitionIdsPull: [origin.serve('/there', 'x')] });
    const session = await create(pull);
    await session.subscribe(subscriber.url, { eventList: ['DATA_INGEST_FAILURE'] });
    await session.patch({
      op: 'add',
      path: '/objDistributionData/objAcquisitionIdsPull/-',
      value: `${origin.url}/absent`,
    });
    await subscriber.heard('DATA_INGEST_FAILURE');
  });
});
