// What comes out of the MB-UPF tunnel in each operating mode of the Nmbstf API.
import { randomBytes, randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { listen } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { needs } from '../support/needs';
import { objects, startUpf, useDistSessions } from '../support/nmbstf';
import { useOrigin } from '../support/origin';

const lab = useLab({ BMSC_NMBSTF_PORT: '0' });
const origin = useOrigin();
const { create, closing } = useDistSessions(lab);

const BASE = 'http://news.example/';
const FLOW = { upTrafficFlowInfo: { destIpAddr: { ipv4Addr: '232.1.2.3' }, portNumber: 4000 } };
const PLAYLIST = '#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:2,\n0.ts\n';
const pull = (mode: string, ...ids: string[]) =>
  objects(mode, 'PULL', { objAcquisitionIdsPull: ids, objIngestBaseUrl: origin.url, objDistributionBaseUrl: BASE });
const push = (mode: string, more = {}) => objects(mode, 'PUSH', { objDistributionBaseUrl: BASE, ...more });

needs('shared').describe('objects', () => {
  it('are pulled, and reach both tunnels with their group, DSCP and FEC', async () => {
    const content = randomBytes(50_000);
    origin.serve('/a.bin', content);
    const gateway = closing(await startUpf(lab));
    const fecInformation = { fecScheme: 'urn:ietf:rmt:fec:encoding:1', fecOverHead: 50 };
    const wanted = pull('SINGLE', 'a.bin');
    const { upf, created } = await create({
      ...wanted,
      ...FLOW,
      fecInformation,
      dscpMarking: 'B8FC',
      mbmsGwTunAddr: gateway.address,
    });
    expect(created).toMatchObject(wanted);
    for (const tunnel of [upf, gateway]) expect((await tunnel.file(`${BASE}a.bin`)).equals(content)).toBe(true);
    expect(new Set(upf.packets.map(({ to, dscp }) => `${to} ${dscp}`))).toEqual(new Set(['232.1.2.3:4000 46']));
    const ofRaptor = () => upf.packets.filter(({ payload }) => payload[3] === 1 && payload.readUInt16BE(10) !== 0);
    await eventually(() =>
      expect(ofRaptor().reduce((sum, { payload }) => sum + payload.length, 0)).toBeGreaterThan(75_000),
    );
  });

  it('that differ only in their query stay apart, and the query stays off the air', async () => {
    const ids = ['one', 'two'].map((name) => `a.txt?signature=secret-${name}`);
    ids.forEach((id, index) => origin.serve(`/${id}`, `content ${index}`));
    const { upf, created } = await create(pull('SINGLE', ...ids));
    expect(created).toMatchObject(pull('SINGLE', ...ids));
    await eventually(() =>
      expect(upf.files.map(({ bytes }) => String(bytes)).sort()).toEqual(['content 0', 'content 1']),
    );
    expect(new Set(upf.files.map(({ location }) => location))).toEqual(
      new Set([`${BASE}a.txt`, expect.stringMatching(`^${BASE}a[^?]+txt$`)]),
    );
    expect(upf.packets.filter(({ payload }) => payload.includes('secret'))).toEqual([]);
  });

  it.each(['SINGLE', 'COLLECTION', 'CAROUSEL'])('are pushed in %s mode', async (mode) => {
    const session = await create({ ...push(mode), mbr: '200 Kbps' });
    expect(session.created).toMatchObject(push(mode));
    await session.push('a.txt', 'pushed');
    expect(String(await session.upf.file(`${BASE}a.txt`))).toBe('pushed');
    const copies = () => session.upf.packets.filter(({ payload }) => payload.includes('pushed')).length;
    if (mode === 'CAROUSEL') await eventually(() => expect(copies()).toBeGreaterThan(2));
    else expect(copies()).toBe(1);
  });

  it.each(['COLLECTION', 'CAROUSEL'])('are pulled by a manifest in %s mode', async (mode) => {
    const listed = ['x', 'y'].map((name) => ({ locator: origin.serve(`/set/${name}`, name) }));
    origin.serve('/manifest.json', JSON.stringify({ objects: listed }));
    const { upf, created } = await create({ ...pull(mode, 'manifest.json'), mbr: '200 Kbps' });
    expect(created).toMatchObject(pull(mode, 'manifest.json'));
    for (const name of ['x', 'y']) expect(String(await upf.file(`${BASE}set/${name}`))).toBe(name);
  });

  it('are pulled in STREAMING mode', async () => {
    origin.serve('/live/index.m3u8', PLAYLIST);
    origin.serve('/live/0.ts', 'segment');
    const { upf, created } = await create(pull('STREAMING', 'live/index.m3u8'));
    expect(created).toMatchObject(pull('STREAMING', 'live/index.m3u8'));
    expect(String(await upf.file(`${BASE}live/0.ts`))).toBe('segment');
    expect(String(await upf.file(`${BASE}live/index.m3u8`))).toContain('0.ts');
  });

  it.each([true, false])('are pushed in STREAMING mode (with a distribution base URL: %s)', async (rewritten) => {
    const base = rewritten ? `${origin.url}/shown/` : undefined;
    const session = await create(
      push('STREAMING', { objAcquisitionIdPush: 'index.m3u8', objDistributionBaseUrl: base }),
    );
    const { objAcquisitionIdPush, objDistributionBaseUrl, objIngestBaseUrl } = session.created.objDistributionData;
    expect([session.created.distSessionState, objAcquisitionIdPush, objDistributionBaseUrl]).toEqual([
      'ACTIVE',
      'index.m3u8',
      base,
    ]);
    await session.push('0.ts', 'segment');
    await session.push('index.m3u8', PLAYLIST);
    expect(String(await session.upf.file(`${base ?? objIngestBaseUrl}0.ts`))).toBe('segment');
  });

  it('wait through a pause, which does not close the FLUTE session', async () => {
    const session = await create({ ...push('SINGLE'), mbr: '40 Kbps' });
    const large = randomBytes(300_000);
    await session.push('first', 'done');
    await session.upf.file(`${BASE}first`);
    await session.push('large', large);
    await session.push('queued', 'behind');
    const { packets, files } = session.upf;
    await eventually(() => expect(packets.some(({ payload }) => payload.includes(large.subarray(0, 16)))).toBe(true));
    expect(await session.become('INACTIVE')).toBe('INACTIVE');
    await session.push('meanwhile', 'paused');
    await eventually(async () => {
      const before = packets.length;
      await new Promise((resolve) => setTimeout(resolve, 1000));
      expect(packets.length).toBe(before);
    });
    expect(files.map(({ location }) => location)).toEqual([`${BASE}first`]);

    await session.patch({ op: 'replace', path: '/mbr', value: '10 Mbps' });
    await session.become('ACTIVE');
    await session.upf.file(`${BASE}meanwhile`);
    expect(files.map(({ location }) => location.slice(BASE.length))).toEqual(['first', 'large', 'queued', 'meanwhile']);
    expect(files[1].bytes.equals(large)).toBe(true);
    expect(packets.filter(({ payload }) => payload.includes('done'))).toHaveLength(1);
    expect(packets.filter(({ payload }) => payload[1] & 2)).toEqual([]);
  });
});

needs('shared').describe('packets', () => {
  const packets = (mode: string, mbStfIngestAddr = {}, pktIngestMethod = 'UNICAST') => ({
    ...FLOW,
    pktDistributionData: { pktDistributionOperatingMode: mode, pktIngestMethod, mbStfIngestAddr },
  });
  const startSender = async () => closing(await listen({ address: '127.0.0.1', port: 0 }, () => undefined));
  const heard = (upf: { packets: { to: string; payload: Buffer }[] }) =>
    upf.packets.map(({ to, payload }) => `${to} ${payload}`);

  it('are proxied from the named sender only, and not while the session is inactive', async () => {
    const [af, stranger] = [await startSender(), await startSender()];
    const afEgressTunAddr = { ipv4Addr: '127.0.0.1', portNumber: af.port };
    const session = await create({ ...packets('PACKET_PROXY', { afEgressTunAddr }), maxDelay: 300 });
    const { ipv4Addr: address, portNumber: port } = session.created.pktDistributionData.mbStfIngestAddr.mbStfListenAddr;
    stranger.send(Buffer.from('foreign'), { address, port });
    af.send(Buffer.from('one'), { address, port });
    await eventually(() => expect(heard(session.upf)).toEqual(['232.1.2.3:4000 one']));

    await session.become('INACTIVE');
    await eventually(async () => {
      const before = session.upf.packets.length;
      af.send(Buffer.from('paused'), { address, port });
      await new Promise((resolve) => setTimeout(resolve, 500));
      expect(session.upf.packets.length).toBe(before);
    });
    await session.become('ACTIVE');
    af.send(Buffer.from('two'), { address, port });
    await eventually(() => expect(heard(session.upf).at(-1)).toBe('232.1.2.3:4000 two'));
  });

  it.each([FLOW.upTrafficFlowInfo, undefined])(
    'are forwarded untouched (with the flow %j)',
    async (upTrafficFlowInfo) => {
      const { upf, created } = await create({ ...packets('PACKET_FORWARD_ONLY'), upTrafficFlowInfo });
      const { ipv4Addr: address, portNumber: port } = created.pktDistributionData.mbStfIngestAddr.mbStfIngressTunAddr;
      const ip = Buffer.from('4500001e123400000911abcdc0000207e8010203' + '13881389000a0000' + '6869', 'hex');
      const elsewhere = Buffer.from(ip).fill(4, 19, 20);
      const sender = await startSender();
      for (const packet of [elsewhere, ip]) sender.send(packet, { address, port });
      const expected = upTrafficFlowInfo ? [ip] : [elsewhere, ip];
      await eventually(() => expect(upf.packets.map((packet) => packet.ip)).toEqual(expected));
    },
  );

  it('are taken from a source-specific group', async () => {
    const [group, portNumber] = [`232.9.${randomInt(256)}.${randomInt(1, 255)}`, randomInt(20_000, 30_000)];
    const afSsm = { ssm: { sourceIpAddr: { ipv4Addr: '127.0.0.1' }, destIpAddr: { ipv4Addr: group } }, portNumber };
    const { upf } = await create(packets('PACKET_PROXY', { afSsm }, 'MULTICAST'));
    const socket = createSocket('udp4').bind(0, '127.0.0.1');
    await once(socket, 'listening');
    socket.setMulticastInterface('127.0.0.1');
    socket.send('joined', portNumber, group, () => socket.close());
    await eventually(() => expect(heard(upf)).toEqual(['232.1.2.3:4000 joined']));
  });
});
