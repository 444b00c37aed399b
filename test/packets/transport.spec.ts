// Transport-Mode sessions over plain UDP: Proxy and Forward-only, from xMB to the air and the announcement.
import { readRepairFlows } from '@bmsc/sdp';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { proxy, untilBound, usePackets, userPlane } from '../support/packets';
import { enrol, refusal } from '../support/providers';
import { tuneToSach } from '../support/sach';

const lab = useLab({ BMSC_NO_DATA_SECONDS: '1' });
const { hear, socket, session } = usePackets(lab);

const TEMPLATE = `\ufeffSDP:
v=0
o=- 0 0 IN IP4 192.0.2.1
s=Télé <5> & "007"
c=IN IP4 192.0.2.1
t=0 0
a=x-own:007 1e3
m=video 5004 RTP/AVP 96
a=rtpmap:96 H264/90000
a=rtcp:5007 IN IP4 192.0.2.1
m=application 9 udp *

`;
const FLOWS = [{ 'media-index': 1 }, { 'media-index': 0 }, { 'media-index': 0, 'port-offset': 3 }];

const create = async (properties: any) => lab.xmb.createSession((await lab.service()).id, properties) as Promise<any>;
const deliveryOf = (view: any) => JSON.parse(view['transport-mode-session']['delivery-session-description-parameters']);

describe('a Proxy session', () => {
  it('rewrites the ports of its template, relays each flow, and is announced', async () => {
    const sach = await tuneToSach(lab);
    const { service, view, bearer, ports, sdp } = await session(proxy(TEMPLATE, FLOWS));
    const { address, port } = bearer;
    expect(sdp.split('\r\n').filter((line) => !/^(o=|t=|b=|a=mbms-mode)/.test(line))).toEqual([
      'v=0',
      's=Télé <5> & "007"',
      `c=IN IP4 ${address}/1`,
      'a=source-filter: incl IN IP4 * 127.0.0.1',
      'a=x-own:007 1e3',
      `m=video ${port} RTP/AVP 96`,
      'a=rtpmap:96 H264/90000',
      `a=rtcp:${port + 3}`,
      `m=application ${port + 4} udp *`,
      '',
    ]);
    expect([port % 2, ports[1] % 2, ports[2] - ports[1], view['x-bmsc'].ingest.host]).toEqual([0, 0, 3, '127.0.0.1']);
    expect(deliveryOf(view)).toEqual({
      tmgi: bearer.tmgi,
      sdp,
    });

    const heard = await Promise.all([4, 0, 3].map((offset) => hear(address, port + offset)));
    const send = socket();
    const payloads = [Buffer.from('data'), Buffer.alloc(1472, 1), Buffer.from('report')];
    for (const [flow, payload] of payloads.entries()) await send(payload, ports[flow]);
    await eventually(() => expect(heard).toEqual(payloads.map((payload) => [payload])));

    const announced = (await sach.service(service)).service;
    expect(announced.kind).toBe('transport');
    expect(announced.sessions[0].sdp?.flows).toMatchObject([{ address, port, tmgi: bearer.tmgi }, { port: port + 4 }]);
  });

  it('waits for its template, survives GET and PUT, and gives its ports back to another type', async () => {
    const { id: serviceId } = await lab.service();
    const { id } = await lab.xmb.createSession(serviceId, { 'session-start': nowSeconds(), ...userPlane({}) } as any);
    const update = (properties: any): Promise<any> => lab.xmb.updateSession(serviceId, id, properties);
    expect(await update({})).toMatchObject({
      'session-state': 'Session Idle',
      'x-bmsc': {
        missing: [expect.stringMatching(/\.user-plane-parameters$/)],
        ingest: { security: 'dtls', ports: [] },
        fec: { scheme: 'none' },
      },
    });
    const ready = await update({
      'session-start': nowSeconds() + 600,
      ...proxy(TEMPLATE),
      'x-bmsc': { ingest: { security: 'none' } },
    });
    expect(ready['x-bmsc'].ingest.ports).toHaveLength(3);
    expect((await update(ready))['x-bmsc'].ingest).toEqual(ready['x-bmsc'].ingest);
    expect((await update({ 'session-type': 'Files' }))['x-bmsc'].ingest).toBeUndefined();
  });

  it('opens its ports before its start, relays nothing until then, and can still take another type', async () => {
    const { service, bearer, ports, update } = await session({ ...proxy(), 'session-start': nowSeconds() + 9 });
    const heard = await hear(bearer.address, bearer.port);
    const send = socket();
    await send('early', ports[0]);
    await update({ 'session-start': nowSeconds() });
    await send('on time', ports[0]);
    await eventually(() => expect(heard.map(String)).toEqual(['on time']));

    const other = await session({ ...proxy(), 'session-start': nowSeconds() + 9 }, service.id);
    const tuner = await lab.tune({ ...other.bearer, tsi: 7 });
    const files = {
      'session-type': 'Files',
      'files-session': { 'ingest-mode': 'Push' },
      'x-bmsc': { bearer: { tsi: 7 } },
    };
    await lab.xmb.push(await other.update({ ...files, 'session-start': nowSeconds() }), 'a.txt', Buffer.from('a file'));
    await eventually(() => tuner.files.length === 1);
  });

  it('is policed at its rate, and warns of too much, too large and nothing', async () => {
    const { service, bearer, ports } = await session({ ...proxy(), 'max-ingest-bitrate': 200 });
    const heard = await hear(bearer.address, bearer.port);
    const send = socket();
    const startMs = Date.now();
    await send(Buffer.alloc(1473), ports[0]);
    for (let count = 0; count < 200; count++) await send(Buffer.alloc(1000), ports[0]);
    const [warning] = await lab.notified(service.id, 'incoming-bitrate-exceed-session-capacity');
    expect(Number(warning['incoming-bit-rate'])).toBeGreaterThan(200);
    expect((await lab.notified(service.id, 'session-badly-configured'))[0].reason).toMatch(/1473 bytes.*room for 1472/);
    await eventually(() => heard.length >= 10);
    expect(heard.length * 1028 * 8).toBeLessThan(bearer.bitrate * (Date.now() - startMs + 100));
    await lab.notified(service.id, 'no-incoming-data');
    expect(heard.length).toBeLessThan(100);
  });

  it('keeps its protection within max-delay, and sends repair when the source pauses', async () => {
    const fec = 'a=FEC-declaration:0 encoding-id=1';
    const { bearer, ports, flows } = await session({ ...proxy(), 'max-delay': 400, fec });
    expect(flows.map(({ protocol }) => protocol)).toEqual(['FEC/UDP', 'UDP/MBMS-REPAIR']);
    const [repair] = readRepairFlows(flows);
    expect(repair).toMatchObject({ minBufferMs: 300, flows: [{ id: 1, address: bearer.address, port: bearer.port }] });
    const [source, repairs] = [await hear(bearer.address, bearer.port), await hear(repair.address, repair.port)];
    await socket()(Buffer.alloc(1472, 1), ports[0]);
    await eventually(() => source.length > 0 && repairs.length > 0);
    expect([source[0].length, repairs[0].readUInt16BE(0), repairs[0].readUInt16BE(4)]).toEqual([
      1476,
      source[0].readUInt16BE(1472),
      18,
    ]);
  });

  it('shares a bearer on ports of its own, and no port with another bearer', async () => {
    const owner = await session({ ...proxy(TEMPLATE), 'resource-sharing-ind': true });
    const { address, port } = owner.bearer;
    const guest = await session({ ...proxy(), 'resource-sharing-id': owner.url });
    expect(guest.bearer).toMatchObject({ address, port: port + 4, tmgi: owner.bearer.tmgi });
    const heard = await hear(address, port + 4);
    await socket()('shared', guest.ports[0]);
    await eventually(() => expect(heard.map(String)).toEqual(['shared']));
    const files = { 'session-start': nowSeconds(), 'x-bmsc': { bearer: { address, port: port + 1 } } };
    expect(await refusal(create(files))).toMatch(`409 x-bmsc.bearer: ${address} port ${port + 1} is in use`);
  });

  it('goes on at the same ports after a restart', async () => {
    const { bearer, ports } = await session();
    const heard = await hear(bearer.address, bearer.port);
    await lab.process.stop();
    await lab.start();
    await untilBound(ports[0]);
    await socket()('again', ports[0]);
    await eventually(() => expect(heard.map(String)).toEqual(['again']));
    await lab.xmb.deleteService((await lab.xmb.call<any[]>('GET', '/services')).at(-1).id);
  });
});

describe('a Forward-only session', () => {
  const sdpFor = (group: string) =>
    `v=0\no=- 7 7 IN IP4 192.0.2.1\ns=Own\nc=IN IP4 ${group}/8\nt=0 0\nm=video 21004 RTP/AVP 33\n`;
  const ipPacket = (group: string, port: number, text: string) => {
    const header = Buffer.from([
      0x45,
      0,
      0,
      28 + text.length,
      0,
      1,
      0,
      0,
      8,
      17,
      0,
      0,
      192,
      0,
      2,
      1,
      ...group.split('.').map(Number),
    ]);
    return Buffer.concat([header, Buffer.from([0, 9, port >> 8, port, 0, 8 + text.length, 0, 0]), Buffer.from(text)]);
  };
  const group = `239.77.${lab.sachPort >> 8}.${lab.sachPort % 256}`;

  it('takes the group of its ready-made SDP, and forwards only what is addressed to it', async () => {
    const sach = await tuneToSach(lab);
    const { service, bearer, ports, sdp } = await session(proxy(sdpFor(group), undefined, 'Forward-only'));
    expect(bearer).toMatchObject({ address: group, port: 21_004 });
    expect(sdp.replace(/a=mbms-mode.*\r\n/, '')).toBe(sdpFor(group).replaceAll('\n', '\r\n'));
    const [media, control] = [await hear(group, 21_004), await hear(group, 21_005)];
    const send = socket();
    await send('no IP packet', ports[0]);
    await send(ipPacket(group, 21_004, 'cut').subarray(0, -1), ports[0]);
    await send(ipPacket('239.77.0.0', 21_004, 'foreign'), ports[0]);
    await send(ipPacket(group, 21_004, 'media'), ports[0]);
    await send(ipPacket(group, 21_005, 'control'), ports[0]);
    await eventually(() => expect([media, control].map(String)).toEqual(['media', 'control']));
    expect((await lab.notified(service.id, 'session-badly-configured'))[0].reason).toMatch(/^A packet .* dropped/);
    expect((await sach.service(service)).service.sessions[0].sdp?.flows).toMatchObject([
      { address: group, tmgi: bearer.tmgi },
    ]);
    const neighbour = { 'session-start': nowSeconds(), 'x-bmsc': { bearer: { address: group } } };
    expect(await refusal(create(neighbour))).toMatch('Forward-only takes a whole group');
  });

  it('is the default, and without an SDP gives the TMGI alone', async () => {
    const { view, bearer, ports } = await session({ 'session-type': 'Transport-Mode' });
    expect(ports).toHaveLength(1);
    expect(deliveryOf(view)).toEqual({ tmgi: bearer.tmgi });
  });
});

describe('a Transport-Mode session is refused', () => {
  const forward = (sdp: string) => proxy(sdp, undefined, 'Forward-only');
  it.each([
    ['must begin with the line v=0', proxy('m=video 1 udp 33')],
    ['line 2 of the SDP is "hello"', proxy('v=0\nhello')],
    ['must be like m=video', proxy('v=0\nm=video 9 TCP/RTP/AVP 96')],
    ['flows[0]: its media index must be below 2', proxy(TEMPLATE, [{ 'media-index': 2 }])],
    ['flows: has no entry with media index 1', proxy(TEMPLATE, [{ 'media-index': 0 }])],
    ['repeats an earlier flow', proxy(TEMPLATE, [...FLOWS, FLOWS[0]])],
    ['one multicast group', forward(TEMPLATE)],
    ['takes a whole group', forward('v=0\nc=IN IP4 224.0.0.120\nm=video 9 udp 33')],
    ['needs the Proxy mode', { ...forward(''), 'x-bmsc': { fec: { scheme: 'raptor' } } }],
    ['at least 40 ms with FEC', { ...proxy(), 'max-delay': 10, 'x-bmsc': { fec: { redundancy: 10 } } }],
    ['leaves no room', { ...proxy(TEMPLATE), 'x-bmsc': { bearer: { port: 65_534 } } }],
    [
      'access-url: must be empty when the type is "embedded"',
      userPlane({ 'session-description-type': 'embedded', 'session-description-access-url': 'http://127.0.0.1:1/' }),
    ],
    ['is for packet sessions', { 'x-bmsc': { ingest: { security: 'none' } } }],
  ])('with: %s', async (reason, properties) => {
    expect(await refusal(create(properties))).toContain(reason);
  });

  it('plain UDP without the entitlement, and the type without the feature', async () => {
    const { xmb, path } = await enrol(lab);
    const { id } = await xmb.createService();
    const plain: any = { ...proxy(), 'x-bmsc': { ingest: { security: 'none' } } };
    expect(await refusal(xmb.createSession(id, plain))).toMatch(/^403 x-bmsc.ingest.security: .*allow-udp/);
    await lab.operator.call('PATCH', path, { entitlement: { 'allow-udp': true } });
    await xmb.createSession(id, plain);
    const files = await xmb.call<any>('POST', '/services', {}, { '3gpp-Required-Features': 'FilePull' });
    expect(await refusal(xmb.createSession(files.id, plain))).toMatch(/^403 .*feature Transport/);
  });
});
