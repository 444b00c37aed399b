// A provider deactivates a session's bearer and activates it again (TMB2 8.18.3.4, 8.18.3.7), as seen on the wire.
import { setTimeout as sleep } from 'node:timers/promises';
import { parseEndpoint } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { HLS } from '../support/ffmpeg-source';
import { seededBytes } from '../support/flute';
import { useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { bytesAt, registerApp, useClients } from '../support/mbms-client';
import { proxy, usePackets } from '../support/packets';
import { tuneToSach } from '../support/sach';
import { fallenSilent } from '../support/silence';
import { registerViewer } from '../support/viewer';

const lab = useLab();
const startClient = useClients();
const packets = usePackets(lab);
const paused = (paused: boolean) => ({ 'x-bmsc': { paused } });

it('keeps a cut file and the pushes behind it through a pause and a restart', async () => {
  const sach = await tuneToSach(lab);
  const session = await lab.pushSession({ 'max-ingest-bitrate': 100, 'x-bmsc': { fec: { scheme: 'none' } } });
  const service = await lab.xmb.getService(session.serviceId);
  const long = seededBytes(1_000_000);
  await session.push('before', 'one');
  await session.push('cut', long);
  await eventually(async () => expect(await session.statuses()).toEqual(['sent', 'transmitting']));

  expect((await session.update(paused(true)))['session-state']).toBe('Session Announced');
  const heard = await fallenSilent(session.tuner.packets);
  await session.push('meanwhile', 'three');
  await sach.service(service, ({ sessions }) => sessions[0].bearerInactive === true);
  await lab.process.stop();
  await lab.start();
  await eventually(async () => expect(await session.statuses()).toEqual(['sent', 'prepared', 'prepared']));
  await sach.service(service, ({ sessions }) => sessions[0].bearerInactive === true);
  expect(session.tuner.packets).toHaveLength(heard);

  await session.update({ ...paused(false), 'max-ingest-bitrate': 10_000 });
  await session.tuner.file('meanwhile');
  expect((await session.tuner.file('cut')).bytes.equals(long)).toBe(true);
  expect(session.tuner.files).toHaveLength(3);
  expect(session.tuner.packets.filter(({ closeSession }) => closeSession)).toEqual([]);
  await sach.service(service, ({ sessions }) => !sessions[0].bearerInactive);
  const states = await lab.notified(session.serviceId, 'session-state-change', 4);
  expect(states.map((change) => change['to-state'].slice(8))).toEqual(['Announced', 'Active', 'Announced', 'Active']);
  expect(await lab.notified(session.serviceId, 'file-successfully-sent', 3)).toHaveLength(3);
}, 120_000);

it('has the client wait for a cut file, and not fetch it by repair', async () => {
  const repair = { offset: 0, period: 0 };
  const reporting = { type: 'RAck', ...repair };
  const session = await lab.pushSession({
    'max-ingest-bitrate': 100,
    'x-bmsc': { fec: { scheme: 'none' }, repair, 'reception-reporting': reporting },
  });
  const serviceId = (await lab.xmb.getService(session.serviceId))['service-id']!;
  const client = await startClient({ sach: parseEndpoint(lab.file.sach), silenceSeconds: 4 });
  const app = await registerApp(client);
  await app.listed(serviceId);
  await app.api.startFdCapture({ serviceId });
  const long = seededBytes(1_000_000);
  await session.push('cut', long);
  const files = () => client.services().find((service) => service.serviceId === serviceId)!.files;
  await eventually(() => files()[0]?.receivedBytes > 0);
  await session.update(paused(true));
  await fallenSilent(session.tuner.packets);
  await sleep(5000);
  expect(files()).toMatchObject([{ state: 'receiving' }]);

  await session.update({ ...paused(false), 'max-ingest-bitrate': 10_000 });
  expect((await bytesAt((await app.heard('fileAvailable'))[0].fileLocation)).equals(long)).toBe(true);
});

it('stalls a live service for want of a bearer, and goes on with what was pushed meanwhile', async () => {
  const application = { 'application-service': HLS, 'application-entry-point-url': 'http://tv.example/a.m3u8' };
  const session = await liveSession(lab, application, { 'max-delay': 50_000 });
  const serviceId = (await lab.xmb.getService(session.serviceId))['service-id']!;
  const viewer = await registerViewer(await startClient({ sach: parseEndpoint(lab.file.sach) }));
  const playlist = '#EXTM3U\n#EXT-X-TARGETDURATION:10\n#EXTINF:10,\n0.ts\n';
  await session.push('0.ts', 'first');
  await session.push('a.m3u8', playlist);
  await viewer.start(serviceId);
  await viewer.playsBy(serviceId, 'broadcast');

  await session.update(paused(true));
  expect(await viewer.heard('serviceStalled')).toEqual([{ serviceId, reason: 'BEARER_UNAVAILABLE' }]);
  const heard = await fallenSilent(session.tuner.packets);
  await session.push('1.ts', 'second');
  await session.push('a.m3u8', `${playlist}#EXTINF:10,\n1.ts\n`);
  expect(await fallenSilent(session.tuner.packets)).toBe(heard);

  await session.update(paused(false));
  await session.manifest('a.m3u8', '1.ts');
  expect(session.objects()).toEqual(['0.ts', '1.ts']);
  await viewer.playsBy(serviceId, 'broadcast');
});

it('drops the packets of a paused session, and keeps its ports', async () => {
  const session = await packets.session(proxy());
  const heard = await packets.hear(session.bearer.address, session.bearer.port);
  const send = packets.socket();
  await send('one', session.ports[0]);
  await eventually(() => heard.length === 1);
  expect((await session.update(paused(true)))['x-bmsc'].ingest.ports).toEqual(session.ports);
  await eventually(async () => {
    const before = heard.length;
    await send('lost', session.ports[0]);
    expect(await fallenSilent(heard)).toBe(before);
  });
  const before = heard.length;
  await session.update(paused(false));
  await send('two', session.ports[0]);
  await eventually(() => expect(heard.slice(before).map(String)).toEqual(['two']));
});
