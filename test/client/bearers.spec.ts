// Which bearers the client joins, whom it hears on them, and where their files go.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { eventually } from '../support/eventually';
import { names, serviceId, useFileApplication } from '../support/file-application';
import { nowSeconds } from '../support/lab';
import { bytesAt } from '../support/mbms-client';
import { needs } from '../support/needs';
import { registerViewer } from '../support/viewer';

const { station, send, setUp, startClient } = useFileApplication();
const onLinux = needs([process.platform === 'linux', '127.0.0.2 needs Linux']);

describe('joining by the schedule', () => {
  it('takes a session on air, though 64 others are announced weeks ahead', async () => {
    const later = Array.from({ length: 64 }, (_, n) =>
      station().service(n + 2, {}, { startSeconds: nowSeconds() + 21 * 86_400 + n }),
    );
    const { api, app } = await setUp({}, {}, [station().service(1), ...later]);
    await Promise.all(later.map(({ serviceId }) => api.startFdCapture({ serviceId })));
    await api.startFdCapture({ serviceId });
    expect(app.seen('fdServiceError')).toEqual([]);
    await send('now', 'on air');
    // The nearest is joined, in case its start is brought forward.
    await station().file(2, 'http://a.example/early', 'brought forward');
    expect(names(await app.heard('fileAvailable', 2)).sort()).toEqual(['early', 'now']);
  });
});

onLinux.describe('source filters', () => {
  it.each([
    ['incl IN IP4 * 127.0.0.2 127.0.0.3', ['2', '3']],
    ['incl IN IP4 232.9.9.9 127.0.0.2\r\na=source-filter: incl IN IP4 239.255.77.1 127.0.0.3', ['3']],
    ['excl IN IP4 * 127.0.0.1 127.0.0.2', ['3']],
  ])('follow %j', async (filter, heard) => {
    const service = station().service(1);
    service.sessions[0].sdp = service.sessions[0].sdp.replace('incl IN IP4 * 127.0.0.1', filter);
    const { api, app } = await setUp({}, {}, [service]);
    await api.startFdCapture({ serviceId });
    for (const host of ['1', '2', '3']) {
      const socket = createSocket('udp4').bind(0, `127.0.0.${host}`);
      await once(socket, 'listening');
      socket.setMulticastInterface('127.0.0.1');
      for (const packet of station().packetsOf(1, `http://a.example/${host}`, host))
        await new Promise((sent) => socket.send(packet, station().sach.port, station().sach.address, sent));
      socket.close();
    }
    expect(names(await app.heard('fileAvailable', heard.length))).toEqual(heard);
  });
});

describe('service areas', () => {
  it('keep a receiver to the sessions of its own, and to those that are everywhere', async () => {
    const services = [[7, 8], [9], [], [0]].map((serviceAreas, n) => station().service(n + 1, {}, { serviceAreas }));
    const { api, app } = await setUp({ serviceAreas: [8, 20] }, {}, services);
    expect((await api.getFdServices()).map((one) => one.serviceBroadcastAvailability.slice(10))).toEqual([
      'AVAILABLE',
      'UNAVAILABLE',
      'AVAILABLE',
      'AVAILABLE',
    ]);
    for (const { serviceId } of services) await api.startFdCapture({ serviceId });
    for (const tsi of [2, 1, 3, 4]) await station().file(tsi, `http://a.example/${tsi}`, 'x');
    expect(names(await app.heard('fileAvailable', 3)).sort()).toEqual(['1', '3', '4']);
  });

  it('stall a live service of another area as out of coverage', async () => {
    const entryPoints = [{ uri: 'http://tv.example/a.mpd', mimeType: 'application/dash+xml' }];
    const session = { serviceAreas: [9], application: { entryPoints, broadcastPatterns: [] } };
    const viewer = await registerViewer(await startClient({ sach: station().sach, serviceAreas: [8] }));
    await station().announce([station().service(1, {}, session)]);
    await viewer.start(serviceId);
    await station().file(1, 'http://tv.example/1.m4s', 'one');
    expect(await viewer.heard('serviceStalled')).toMatchObject([{ reason: 'OUT_OF_COVERAGE' }]);
    expect(viewer.status(serviceId).files).toEqual([]);
  });
});

it("keeps the copies of two services' files of one URL apart, and says so", async () => {
  const locationPath = join(station().folder, 'copies');
  const services = [station().service(1), station().service(2)];
  const { client, api, app } = await setUp({}, { locationPath }, services);
  const warned = once(client, 'warning');
  for (const [index, { serviceId }] of services.entries()) {
    await api.startFdCapture({ serviceId });
    await station().file(index + 1, 'http://a.example/news.txt', serviceId);
    await app.heard('fileAvailable', index + 1);
  }
  const copies = app.seen('fileAvailable').map(({ fileLocation }) => readFileSync(fileLocation, 'utf8'));
  expect(copies).toEqual(services.map((service) => service.serviceId));
  expect((await warned)[0]).toMatch(/news\.txt of mbms:\/\/s2\.example is kept as .*news~\w+\.txt/);
});

onLinux.it('answers other hosts with URLs that they can reach, but no name that is not its own', async () => {
  const entryPoints = [{ uri: 'http://tv.example/a.m3u8', mimeType: 'application/vnd.apple.mpegurl' }];
  const client = await startClient({ sach: station().sach, httpHost: '0.0.0.0' });
  const viewer = await registerViewer(client);
  await station().announce([station().service(1, {}, { application: { entryPoints, broadcastPatterns: [] } })]);
  await viewer.start(serviceId);
  await station().file(1, 'http://tv.example/1.ts', 'one');
  await station().file(1, 'http://tv.example/a.m3u8', '#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n1.ts\n');
  await eventually(() => client.services()[0].files.length === 2);

  const other = client.url.replace('127.0.0.1', '127.0.0.2');
  const [{ serviceFormatList, files }] = (await (await fetch(`${other}/services`)).json()) as any;
  const segment = /^http.*/m.exec(`${await bytesAt(serviceFormatList[0].manifestUri)}`)![0];
  expect([segment, files[0].url].map((url) => new URL(url).origin)).toEqual([other, other]);
  expect(`${await bytesAt(segment)}`).toBe('one');
  const [refusal] = await once(get(`${other}/services`, { headers: { host: 'page.example' } }), 'response');
  expect(refusal.resume().statusCode).toBe(403);
});
