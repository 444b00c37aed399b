// Which bytes the client gives for which URL: relative locations, content on TSI 0, and services that share a URL.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeBundle, writeServiceFragments } from '@bmsc/announcement';
import { eventually } from '../support/eventually';
import { bytesAt, registerApp, useClients } from '../support/mbms-client';
import { useStation } from '../support/station';
import { registerViewer } from '../support/viewer';

const station = useStation();
const startClient = useClients();

const BASE = 'http://tv.example/hd/';
const mpd = (id = 'v') => `<MPD type="dynamic" availabilityStartTime="2020-01-01T00:00:00Z"><Period><AdaptationSet>
  <SegmentTemplate duration="1" media="$Number$.m4s" initialization="init.mp4"/><Representation id="${id}"/>
  </AdaptationSet></Period></MPD>`;
const textAt = async (url: string | URL) => `${await bytesAt(`${url}`)}`;

function tv(tsi: number, uri: string, broadcastPatterns: string[]) {
  const mimeType = uri.endsWith('.mpd') ? 'application/dash+xml' : 'application/vnd.apple.mpegurl';
  return station().service(tsi, {}, { application: { entryPoints: [{ uri, mimeType }], broadcastPatterns } });
}

async function watch(service: ReturnType<typeof tv>) {
  const viewer = await registerViewer(await startClient({ sach: station().sach }));
  await station().announce([service]);
  return (await viewer.start(service.serviceId))[0];
}

describe('a relative Content-Location', () => {
  it.each([
    ['is the path of the URL', `${BASE}live.mpd`, BASE, 'hd/'],
    ['starts at the root', `${BASE}live.mpd`, BASE, '/hd/'],
    ['is a name beside the entry point', `${BASE}live.mpd`, BASE, ''],
    ['goes with a relative entry point', 'hd/live.mpd', 'hd/', 'hd/'],
    ['goes with an entry point that is a file', 'file:///live.mpd', 'live.mpd', ''],
  ])('plays as DASH when it %s', async (_, entryPoint, pattern, prefix) => {
    const url = await watch(tv(2, entryPoint, [pattern]));
    for (const [name, body] of Object.entries({ 'live.mpd': mpd(), 'init.mp4': 'init', '1.m4s': 'one' }))
      await station().file(2, prefix + name, body);
    expect(await textAt(url)).toContain('<Representation id="v"');
    expect([await textAt(new URL('init.mp4', url)), await textAt(new URL('1.m4s', url))]).toEqual(['init', 'one']);
  });

  it('plays as HLS, with a segment in another folder that comes before its playlist', async () => {
    const url = await watch(tv(2, `${BASE}master.m3u8`, ['hd/v/list.m3u8']));
    await station().file(2, 'media/1.ts', 'one');
    await station().file(2, 'hd/v/list.m3u8', '#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n/media/1.ts\n');
    await station().file(2, 'hd/master.m3u8', '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\nv/list.m3u8\n');
    const follow = async (list: string) => /^http.*/m.exec(await textAt(list))![0];
    expect(await textAt(await follow(await follow(url)))).toBe('one');
  });
});

it('ignores an entry point of a format that it does not know', async () => {
  const service = tv(2, `${BASE}live.mpd`, [BASE]);
  service.sessions[0].application!.entryPoints.unshift({ uri: `${BASE}index.html`, mimeType: 'text/html' });
  expect(await watch(service)).toMatch(/live\.mpd$/);
});

describe('content on TSI 0', () => {
  it('is a service of an added file, and no announcement even on the address of the channel', async () => {
    const client = await startClient({ sach: station().sach });
    const warnings: string[] = [];
    client.on('warning', (message) => warnings.push(message));
    const { api, heard, listed } = await registerApp(client);
    const service = station().service(0, { requiredCapabilities: [23] });
    const path = join(station().folder, 'sa');
    writeFileSync(path, station().bundle([service]));
    await api.addSA(path);
    expect(await api.getFdServices()).toMatchObject([{ serviceId: service.serviceId }]);
    await api.startFdCapture({ serviceId: service.serviceId });
    await station().file(0, 'news.txt', 'news');
    await station().file(0, 'saved-bundle', station().bundle([station().service(8)]));
    await station().file(0, 'bundle', station().bundle([station().service(9)]), { contentType: 'multipart/related' });
    await listed('mbms://s9.example');
    expect(await textAt((await heard('fileAvailable'))[0].fileLocation)).toBe('news');
    expect([client.services().length, warnings]).toEqual([2, []]);
  });
});

describe('services with one entry point', () => {
  it('each give their own manifest and initialization segment', async () => {
    const parts = [2, 3, 4].flatMap((tsi) => [
      ...writeServiceFragments(tv(tsi, `${BASE}live.mpd`, [BASE])),
      ...(tsi === 4
        ? []
        : [
            { location: `${BASE}live.mpd`, contentType: 'application/dash+xml', body: Buffer.from(mpd(`v${tsi}`)) },
            { location: `${BASE}init.mp4`, contentType: 'video/mp4', body: Buffer.from(`init ${tsi}`) },
          ]),
    ]);
    const validity = { version: 1, validFromSeconds: 1, validUntilSeconds: null };
    const viewer = await registerViewer(await startClient({ sach: station().sach }));
    await station().file(0, 'file:///bundle', writeBundle(parts.map((part) => ({ ...part, ...validity }))).body);

    const idle = await eventually(() => viewer.status('mbms://s4.example').serviceFormatList![0].manifestUri);
    expect((await fetch(idle)).status).toBe(404);
    for (const tsi of [2, 3, 4]) {
      const [url] = await viewer.start(`mbms://s${tsi}.example`);
      if (tsi === 4) await station().file(4, `${BASE}live.mpd`, mpd('v4'));
      expect(await textAt(url)).toContain(`id="v${tsi}"`);
      const init = textAt(new URL('init.mp4', url));
      if (tsi === 4) await station().file(4, `${BASE}init.mp4`, 'init 4');
      expect(await init).toBe(`init ${tsi}`);
    }
  });
});
