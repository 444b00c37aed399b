// The operator's instruments show what a plain socket and tshark find on the bearer.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { bearerMetrics, followEvents, heldBearerOf, openOperator, startCapture, sumOf } from '../support/instruments';
import { nowSeconds, useLab } from '../support/lab';
import { needs } from '../support/needs';
import { proxy, usePackets } from '../support/packets';
import { scratchFolder } from '../support/scratch';
import { malformedFrames, tsharkFields } from '../support/tshark';

const IP_AND_UDP_BYTES = 28;
const KINDS = ['source', 'repair', 'fdt'] as const;

const lab = useLab();
const packets = usePackets(lab);
const scratch = scratchFolder();

async function follow(query?: string) {
  const events = await followEvents(lab.file, query);
  packets.undo.push(events.close);
  return events;
}

async function onAir(own: object = {}, more: object = {}) {
  const session = await lab.pushSession({
    'max-ingest-bitrate': 2000,
    'x-bmsc': { repair: { enabled: false }, ...own },
    ...more,
  });
  const bearer = await heldBearerOf(lab.operator, session.id);
  const read = (what: string) => lab.operator.call<any>('GET', `/bearers/${bearer}/${what}`);
  return { ...session, bearer, read, metrics: () => bearerMetrics(lab.operator, bearer) };
}

async function carousel() {
  const session = await onAir({}, { 'files-session': { 'carousel-mode': 'back-to-back' } });
  await session.push('round.bin', randomBytes(50_000));
  return session;
}

it('counts the packets and bytes of each kind that a socket hears, in metrics, events and history', async () => {
  const session = await onAir();
  const events = await follow(`?bearer=${session.bearer}`);
  await session.push('counted.bin', randomBytes(400_000));
  await lab.notified(session.serviceId, 'file-successfully-sent');
  const { packets: heard, allPackets, allFdts } = session.tuner;
  await eventually(async () => {
    const entries = allFdts.flatMap((xml) => [
      ...xml.matchAll(/TOI="(\d+)".*Content-Length="(\d+)".*Symbol-Length="(\d+)"/g),
    ]);
    const sourceSymbols = new Map(entries.map(([, toi, bytes, size]) => [Number(toi), Number(bytes) / Number(size)]));
    const kindOf = ({ toi, esi }: (typeof heard)[0]) =>
      toi === 0 ? 'fdt' : esi < sourceSymbols.get(toi)! ? 'source' : 'repair';
    const metrics = await session.metrics();
    for (const kind of KINDS) {
      const own = allPackets.filter((packet) => kindOf(packet) === kind);
      const wire = [own.length, sumOf(own, ({ size }) => size + IP_AND_UDP_BYTES)];
      expect(own.length).toBeGreaterThan(0);
      expect([metrics[`packets_total ${kind}`], metrics[`bytes_total ${kind}`]]).toEqual(wire);
      for (const samples of [events.named('samples'), await session.read('samples')])
        expect(['packets', 'bytes'].map((unit) => sumOf<any>(samples, (sample) => sample[unit][kind]))).toEqual(wire);
    }
    expect(metrics).toMatchObject({
      queued_packets: 0,
      rate_bytes_per_second: (session.view['x-bmsc'].bearer.bitrate * 1000) / 8,
    });
  });
  const samples = events.named('samples');
  expect(new Set(samples.map(({ bearer }) => bearer))).toEqual(new Set([session.bearer]));
  expect(samples.at(-1).flows).toMatchObject([
    {
      session: session.id,
      'fdt-instance': heard.findLast(({ toi }) => toi === 0)!.fdtInstance,
      file: {
        location: expect.stringContaining('counted.bin'),
        toi: heard.find(({ toi }) => toi)!.toi,
        'total-bytes': 400_000,
      },
    },
  ]);
  await lab.xmb.deleteService(session.serviceId);
  await eventually(async () => expect(await session.metrics()).toEqual({}));
  expect((await bearerMetrics(lab.operator, 0))['packets_total fdt']).toBeGreaterThan(0);
});

it('shows a file part of the way, with packets queued behind it', async () => {
  const session = await onAir({}, { 'max-ingest-bitrate': 200 });
  await session.push('long.bin', randomBytes(2_000_000));
  await eventually(async () => {
    const [sample] = (await session.read('samples')).slice(-1);
    expect(sample.flows[0].file['sent-bytes']).toBeGreaterThan(0);
    expect(sample.flows[0].file['sent-bytes']).toBeLessThan(2_000_000);
    expect(sample['queued-packets']).toBeGreaterThan(0);
    expect(sample['lateness-ms']).toBeGreaterThan(0);
  });
});

it('counts as lost exactly what the channel model kept from the socket', async () => {
  const session = await onAir({ channel: { loss: 25, seed: 7 } });
  await session.push('lossy.bin', randomBytes(200_000));
  await lab.notified(session.serviceId, 'file-successfully-sent');
  await eventually(async () => {
    const metrics = await session.metrics();
    const lost = metrics['dropped_packets_total channel'];
    expect(lost).toBeGreaterThan(20);
    expect(sumOf([...KINDS], (kind) => metrics[`packets_total ${kind}`]) - lost).toBe(session.tuner.packets.length);
    const arrived = ({ bytes }: any) => bytes.source + bytes.repair + bytes.fdt - bytes.lost;
    expect(sumOf(await session.read('samples'), arrived)).toBe(
      sumOf(session.tuner.packets, ({ size }) => size + IP_AND_UDP_BYTES),
    );
  });
});

it("counts a packet session's source, repair and oversized packets", async () => {
  const session = await packets.session({ ...proxy(), 'x-bmsc': { fec: { scheme: 'raptor', redundancy: 50 } } });
  const bearer = await heldBearerOf(lab.operator, session.view.id);
  const ports = [...session.sdp.matchAll(/^m=\w+ (\d+)/gm)].map(([, port]) => Number(port));
  const [source, repair] = await Promise.all(ports.map((port) => packets.hear(session.bearer.address, port)));
  const send = packets.socket();
  await eventually(async () => (await send(randomBytes(500), session.ports[0]), repair.length > 0));
  await send(randomBytes(3000), session.ports[0]);
  await eventually(async () =>
    expect(await bearerMetrics(lab.operator, bearer)).toMatchObject({
      'packets_total source': source.length,
      'bytes_total source': sumOf(source, ({ length }) => length + IP_AND_UDP_BYTES),
      'packets_total repair': repair.length,
      'packets_total fdt': 0,
      'dropped_packets_total invalid': 1,
    }),
  );
});

it('gives the FDT that is on air, the SDP, and the announcement', async () => {
  const session = await onAir();
  await session.push('described.txt', 'text');
  await session.tuner.file('described.txt');
  await eventually(async () => {
    const { fdts, sdps, announcement } = await session.read('documents');
    expect(fdts).toMatchObject([{ session: session.id, text: session.tuner.fdts.at(-1) }]);
    expect(sdps).toEqual([{ session: session.id, text: (await session.get())['x-bmsc'].sdp }]);
    const bundle = await (await fetch(`${lab.file.unicast}/announcement`)).text();
    expect(announcement.filter(({ text }: any) => !bundle.includes(text))).toEqual([]);
    expect(announcement.map((part: any) => part['content-type'])).toContain(
      'application/mbms-user-service-description+xml',
    );
  });
  const sach = await lab.operator.call<any>('GET', '/bearers/0/documents');
  expect([sach.fdts[0].text, sach.sdps[0].text]).toEqual([
    expect.stringContaining('bootstrap.multipart'),
    expect.stringContaining(`${lab.sachPort}`),
  ]);
});

it('tells of services, sessions and notifications as they change', async () => {
  const events = await follow();
  const service = await lab.service();
  const session = await lab.xmb.createSession(service.id, {
    'session-start': nowSeconds() + 600,
    'files-session': { 'ingest-mode': 'Push' },
  });
  const id = Number(session.id);
  const told = (name: string, data: object) =>
    eventually(() => expect(events.named(name)).toContainEqual(expect.objectContaining(data)));
  await told('service', { change: 'created', id: service.id, provider: 'lab' });
  await told('session', { change: 'created', id, 'service-res-id': service.id });
  await lab.xmb.updateSession(service.id, id, { 'session-start': nowSeconds() });
  await told('session', { change: 'updated', id, 'session-state': 'Session Active' });
  await eventually(async () => {
    const own = events
      .named('notification')
      .filter((one) => parseInt(one['message-information'].source) === service.id);
    expect(own.length).toBeGreaterThan(0);
    expect(own).toEqual((await lab.xmb.notifications(service.id)).map((one) => ({ provider: 'lab', ...one })));
  });
  await lab.xmb.deleteService(service.id);
  await told('session', { change: 'deleted', id });
});

it('goes on with samples after its database connections were lost', async () => {
  const events = await follow('?bearer=0');
  const listeners = "FROM pg_stat_activity WHERE query LIKE 'LISTEN bmsc\\_%'";
  expect(await queryLab(lab, `SELECT pg_terminate_backend(pid) ${listeners}`)).toHaveLength(2);
  const lostAt = nowSeconds();
  await eventually(() => events.named('samples').some(({ time }) => time > lostAt + 1));
  await eventually(async () => expect(await queryLab(lab, `SELECT pid ${listeners}`)).toHaveLength(2));
});

needs('tshark').it('captures the very packets that a socket hears, after the channel model', async () => {
  const session = await onAir({ channel: { loss: 10 } });
  const { address, port } = session.view['x-bmsc'].bearer;
  const heard = await packets.hear(address, port);
  const capture = await startCapture(lab.file, session.bearer, 'seconds=60&packets=60');
  await session.push('captured.bin', randomBytes(150_000));
  const path = scratch.write('bearer.pcap', await capture.bytes());
  expect(capture.response.headers['content-disposition']).toBe(`attachment; filename="bearer-${session.bearer}.pcap"`);
  expect(await malformedFrames(path, port)).toEqual([]);
  const rows = await tsharkFields(path, port, ['ip.dst', 'ip.checksum.status', 'udp.checksum.status', 'udp.payload']);
  await eventually(() => heard.length >= 60);
  expect(rows.map(Object.values)).toEqual(
    heard.slice(0, 60).map((payload) => [address, '1', '1', payload.toString('hex')]),
  );
});

needs('tshark').it('ends a capture at its bound of bytes, with a whole packet, or of seconds', async () => {
  const session = await carousel();
  const { port } = session.view['x-bmsc'].bearer;
  const bytes = await (await startCapture(lab.file, session.bearer, 'seconds=60&bytes=20000')).bytes();
  expect(bytes.length).toBeLessThanOrEqual(20_000);
  expect(bytes.length).toBeGreaterThan(18_000);
  expect(await malformedFrames(scratch.write('bytes.pcap', bytes), port)).toEqual([]);
  const idle = await onAir();
  const empty = await (await startCapture(lab.file, idle.bearer, 'seconds=0.2')).bytes();
  expect(await tsharkFields(scratch.write('empty.pcap', empty), port, ['frame.number'])).toEqual([]);
  await eventually(() => expect(readdirSync(join(lab.dataDir, 'spool/incoming'))).toEqual([]));
});

it('makes four captures at a time, and frees the place of one that is given up', async () => {
  const running = await Promise.all([1, 2, 3, 4].map(() => startCapture(lab.file, 0, 'seconds=60')));
  const another = () => lab.operator.request<any>('GET', '/bearers/0/capture?seconds=0.1');
  expect(await another()).toMatchObject({ status: 429, body: { detail: expect.stringContaining('4 captures') } });
  for (const { response } of running) response.destroy();
  await eventually(async () => expect((await another()).status).toBe(200));
});

it('names what is wrong with a request', async () => {
  const service = await lab.service();
  const { id } = await lab.xmb.createSession(service.id, { 'session-start': nowSeconds() + 600 });
  const waiting = (await lab.operator.call<any[]>('GET', '/bearers')).find(
    ({ sessions }) => sessions[0].id === Number(id),
  ).id;
  const refusal = async (path: string) => {
    const { status, body } = await lab.operator.request<any>('GET', path);
    return `${status} ${body.detail}`;
  };
  expect(await refusal(`/bearers/${waiting}/capture`)).toMatch(/^409 .* not on air/);
  expect(await refusal('/bearers/0/capture?seconds=61')).toMatch(/^400 seconds: .* 60 seconds/);
  expect(await refusal('/bearers/0/capture?byte=1')).toMatch(/^400 byte: .*"bytes"/);
  expect(await refusal('/bearers/none/samples')).toBe('404 There is no bearer "none".');
  expect(await refusal('/events?bearer=x')).toMatch(/^400 bearer: /);
  expect(await lab.operator.call('GET', `/bearers/${waiting}/samples`)).toEqual([]);
});

it('ends a stream whose credentials no longer hold', async () => {
  const response = await openOperator(lab.file, '/events');
  const expire = (atMs: number | null) =>
    queryLab(lab, 'UPDATE tokens SET expires_ms = $1 WHERE user_id IS NULL', [atMs]);
  packets.undo.push(() => expire(null));
  await expire(1);
  await once(response.resume(), 'end');
  expect([response.statusCode, response.complete]).toEqual([200, true]);
});
