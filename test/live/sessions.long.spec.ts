// What an Application session does with its properties: components, unicast, deadlines, expiry and the push folder.
import { createHash, randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { eventually } from '../support/eventually';
import { DASH, HLS } from '../support/ffmpeg-source';
import { useLab } from '../support/lab';
import { checkPlaylistOrder, liveSession } from '../support/live';
import { bytesAt, useClients } from '../support/mbms-client';
import { useOrigin } from '../support/origin';
import { tuneToSach } from '../support/sach';
import { registerViewer } from '../support/viewer';

const lab = useLab({ BMSC_SEGMENT_RETENTION_SECONDS: '8', BMSC_REPAIR: 'false' });
const origin = useOrigin();

const pull = (url: string, more = {}, properties = {}) =>
  liveSession(
    lab,
    {
      'ingest-mode': 'Pull',
      'application-service': url.includes('.mpd') ? DASH : HLS,
      'application-entry-point-url': url,
      ...more,
    },
    properties,
  );
const push = (name: string, more = {}, properties = {}) =>
  pull(`${origin.url}/absent/${name}`, { 'ingest-mode': 'Push', ...more }, properties);
const echo = (path: string) => origin.serve(path, (request, response) => response.end(request.url));
const mpd = (body: string, seconds = 1) =>
  `<MPD mediaPresentationDuration="PT${seconds}S"><Period><AdaptationSet>${body}</AdaptationSet></Period></MPD>`;
const TWO = `<SegmentTemplate duration="1" initialization="$RepresentationID$.init" media="$RepresentationID$-$Number$.m4s"/>
  <Representation id="hd"/><Representation id="sd"/>`;
const playlist = (...names: string[]) =>
  `#EXTM3U\n#EXT-X-TARGETDURATION:1\n${names.map((name) => `#EXTINF:1,\n${name}\n`).join('')}`;
const MASTER = '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=2\nhd.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=1\nsd.m3u8\n';

describe('content on demand', () => {
  it('is played out in real time, from where the origin redirects to, under the URLs of the entry point', async () => {
    echo('/cdn/');
    const moved = origin.serve('/cdn/vod.mpd', mpd(TWO.replace('.m4s', '.m4s?k=1'), 3));
    const session = await pull(
      origin.serve('/vod/a.mpd', (_, response) => response.writeHead(302, { Location: moved }).end()),
    );
    // The origin's query stays off the air.
    const [, query] = /\.m4s(\?bmsc=\w+)"/.exec(await session.manifest('/vod/a.mpd'))!;
    const last = await session.tuner.file(`/vod/hd-3.m4s${query}`);
    expect(last.bytes.toString()).toBe('/cdn/hd-3.m4s?k=1');
    const [[asked], [third]] = [origin.requestsTo('/cdn/vod.mpd'), origin.requestsTo('/cdn/hd-3.m4s?k=1')];
    expect(third.atMs - asked.atMs).toBeGreaterThanOrEqual(2000);
  });

  it('goes as whole files when each representation is one', async () => {
    const bytes = randomBytes(300_000);
    origin.serve('/one/film.mp4', bytes);
    const one = '<Representation id="1"><BaseURL>film.mp4</BaseURL><SegmentBase indexRange="0-99"/></Representation>';
    const session = await pull(origin.serve('/one/a.mpd', mpd(one, 600)), {}, { 'max-delay': 10 });
    expect((await session.tuner.file('film.mp4')).bytes.equals(bytes)).toBe(true);
  });

  it.each([206, 200])('has an object for each byte range of a playlist, when the origin answers %d', async (status) => {
    const whole = 'INITfirstsecond';
    origin.serve('/ranges/all.mp4', ({ headers }, response) => {
      const [from, to] = headers.range!.slice(6).split('-').map(Number);
      if (status === 200) response.end(whole);
      else response.writeHead(206, { 'Content-Range': `bytes ${from}-${to}/15` }).end(whole.slice(from, to + 1));
    });
    const text = playlist(
      '#EXT-X-MAP:URI="all.mp4",BYTERANGE="4@0"\n#EXT-X-BYTERANGE:5@4\nall.mp4',
      '#EXT-X-BYTERANGE:6\nall.mp4',
    );
    const session = await pull(origin.serve('/ranges/a.m3u8', `${text}#EXT-X-ENDLIST\n`));
    expect(await session.manifest('a.m3u8', 'ENDLIST')).not.toContain('BYTERANGE');
    for (const [range, part] of Object.entries({ '0-3': 'INIT', '4-8': 'first', '9-14': 'second' })) {
      expect((await session.tuner.file(`all.mp4?bmsc-range=${range}`)).bytes.toString()).toBe(part);
    }
    expect(checkPlaylistOrder(session.tuner)).toBeGreaterThanOrEqual(3);
  });
});

it.each([
  [
    'a.mpd',
    '<MPD xmlns:x="http://www.w3.org/1999/xlink"><Period x:href="more.xml"/></MPD>',
    /remote Period \(xlink:href\) is not supported/,
  ],
  ['a.m3u8', '#EXTM3U\n#EXT-X-DEFINE:NAME="a",VALUE="b"\n', /EXT-X-DEFINE\) is not supported/],
  ['b.mpd', MASTER, /an HLS playlist, not an MPD/],
])('names what it cannot carry in %s, pulled or pushed', async (name, text, reason) => {
  const [pulled, pushed] = [await pull(origin.serve(`/odd/${name}`, text)), await push(name)];
  await pushed.push(name, text);
  for (const session of [pulled, pushed]) {
    expect((await session.told(reason))['bad-or-missing-parameters']).toBe(
      'application-session.application-entry-point-url',
    );
    expect((await session.own()).problems).toEqual([expect.stringMatching(reason)]);
  }
});

describe('components', () => {
  it('limits what is fetched and what the MPD offers, and names one that is not there', async () => {
    echo('/some/');
    const session = await pull(origin.serve('/some/a.mpd', mpd(TWO)), { components: ['sd', 'uhd'] });
    await session.tuner.file('sd-1.m4s');
    expect(await session.manifest('a.mpd', 'id="sd"')).not.toContain('id="hd"');
    await session.told(/no component "uhd"; there are "hd", "sd"/);
    expect([...origin.requestsTo('/some/hd.init'), ...origin.requestsTo('/some/hd-1.m4s')]).toEqual([]);
  });

  it('keeps the pushed segments of other playlists off the air, in both formats of a hybrid', async () => {
    const hybrid = {
      'alternative-application-service': DASH,
      'alternative-application-entry-point-url': `${origin.url}/absent/a.mpd`,
    };
    const session = await push('master.m3u8', { components: ['sd.m3u8'], ...hybrid });
    for (const id of ['hd', 'sd']) await session.push(`${id}-1.m4s`, id);
    for (const id of ['hd', 'sd']) await session.push(`${id}.m3u8`, playlist(`${id}-1.m4s`));
    await session.push('master.m3u8', MASTER);
    await session.push('a.mpd', mpd(TWO));
    await session.manifest('sd.m3u8', 'sd-1.m4s');
    expect(await session.manifest('master.m3u8', 'sd.m3u8')).not.toContain('hd.m3u8');
    expect(await session.manifest('a.mpd', 'id="sd"')).not.toContain('id="hd"');
    expect(session.objects()).toEqual(['sd-1.m4s']);
  });
});

it('offers by unicast what that session holds and nothing else, while unicast-delivery is on', async () => {
  const sach = await tuneToSach(lab);
  const base = echo('/both/');
  const session = await pull(origin.serve('/both/a.mpd', mpd(TWO, 60)), {
    components: ['sd'],
    'unicast-delivery': true,
  });
  const { service } = await sach.service(await lab.xmb.getService(session.serviceId));
  const [[broadcast, unicast]] = service.appServices[0].identicalContent;
  expect(broadcast).toBe(base);
  const get = (url: string) => fetch(url).then(async (response) => [response.status, await response.text()]);
  await eventually(async () => expect(await get(`${unicast}hd-1.m4s`)).toEqual([200, '/both/hd-1.m4s']));
  expect(await get(`${unicast}a.mpd`)).toEqual([200, expect.stringContaining('id="hd"')]);
  await session.tuner.file('sd-2.m4s');
  expect(session.objects().filter((name) => name.startsWith('hd'))).toEqual([]);

  const other = await push('a.mpd', { 'unicast-delivery': true });
  expect((await get(`${unicast.replace(`/fallback/${session.id}/`, `/fallback/${other.id}/`)}a.mpd`))[0]).toBe(404);
  expect((await get(`${unicast}secret`))[0]).toBe(404);
  expect(origin.requestsTo('/both/secret')).toEqual([]);
  await session.update({ 'application-session': { 'unicast-delivery': false } });
  expect((await get(`${unicast}a.mpd`))[0]).toBe(404);
});

describe('two services with one entry point', () => {
  const startClient = useClients();

  it('each play at our client with their own initialization segment, which the announcement holds', async () => {
    const sach = await tuneToSach(lab);
    const base = echo('/same/');
    const url = origin.serve('/same/a.mpd', mpd(TWO, 60));
    const serviceIds = new Map<string, string>();
    for (const name of ['first', 'second']) {
      origin.serve('/same/hd.init', name);
      const service = await lab.xmb.getService((await pull(url)).serviceId);
      await sach.bundle(({ file }) => file.bytes.includes(`\r\n\r\n${name}\r\n`));
      serviceIds.set(name, service['service-id']!);
    }
    const viewer = await registerViewer(await startClient({ sach: { address: '224.0.0.120', port: lab.sachPort } }));
    for (const [name, serviceId] of serviceIds) {
      const [manifest] = await viewer.start(serviceId);
      expect(`${await bytesAt(manifest.replace(url, `${base}hd.init`))}`).toBe(name);
    }
  });
});

describe('a push', () => {
  it('holds back what a playlist names too early, and takes a manifest under a .tmp name', async () => {
    const session = await push('a.m3u8');
    await session.push('0.ts', 'zero');
    await session.push('a.m3u8.tmp', playlist('0.ts', '1.ts'));
    expect(await session.manifest('/absent/a.m3u8', '0.ts')).not.toContain('1.ts');
    await session.push('1.ts', 'one');
    await session.manifest('a.m3u8', '1.ts');
    expect(checkPlaylistOrder(session.tuner)).toBeGreaterThanOrEqual(3);
    expect(session.tuner.files.filter(({ location }) => location.endsWith('.tmp'))).toEqual([]);
  });

  it('takes the entry point and its initialization segments from the origin when they are there', async () => {
    echo('/given/');
    const session = await pull(origin.serve('/given/a.mpd', mpd(TWO)), { 'ingest-mode': 'Push' });
    await session.push('hd-1.m4s', 'pushed');
    for (const name of ['a.mpd', 'hd.init', 'hd-1.m4s']) await session.tuner.file(`/given/${name}`);
    expect(origin.requestsTo('/given/hd-1.m4s')).toEqual([]);
  });

  it('is told that its manifest has another name than the entry point', async () => {
    const session = await push('a.mpd');
    await session.push('out.mpd', mpd(TWO));
    await session.told(/a\.mpd has not been pushed.*out\.mpd/);
  });

  it.each([
    ['a.m3u8', playlist('http://cdn.example/tv/hd-1.m4s')],
    ['a.mpd', mpd(`<BaseURL>http://cdn.example/tv/</BaseURL>${TWO}`)],
  ])('is told that %s names its segments where they do not go on air', async (name, text) => {
    const session = await push(name);
    await session.push('hd-1.m4s', 'pushed');
    await session.push(name, text);
    await session.told(
      /names objects in http:\/\/cdn\.example\/tv\/, and what is pushed goes on air below .*\/absent\//,
    );
  });

  it('loses the segments that cannot keep max-delay, which are counted and become gaps', async () => {
    const session = await push('a.m3u8', {}, { 'max-ingest-bitrate': 200, 'max-delay': 3000 });
    const names = Array.from({ length: 12 }, (_, at) => `${at}.ts`);
    await session.push(names[0], randomBytes(40_000));
    await Promise.all(names.slice(1).map((name) => session.push(name, randomBytes(40_000))));
    const [warning] = await lab.notified(session.serviceId, 'incoming-bitrate-exceed-session-capacity');
    expect(Number(warning['incoming-bit-rate'])).toBeGreaterThan(200);
    await session.push('a.m3u8', playlist(...names));
    const gaps = (await session.manifest('a.m3u8', '11.ts')).match(/EXT-X-GAP/g)!.length;
    await eventually(() => expect(gaps + session.objects().length).toBe(12));
    expect((await session.own())['dropped-segments']).toBe(gaps);
    checkPlaylistOrder(session.tuner);

    await session.push('long.ts', randomBytes(200_000));
    await session.told(/A segment takes \d+ ms at 200 kbit\/s, and may take 3000 ms/);
    await session.push('next.ts', 'in time');
    await session.tuner.file('next.ts');
  });

  it('is sent or counted as dropped, also when its source deletes it before its turn', async () => {
    const session = await push('a.m3u8', {}, { 'max-ingest-bitrate': 200, 'max-delay': 5000 });
    const names = ['0.ts', '1.ts', '2.ts', '2.ts', '3.ts', '4.ts'];
    for (const name of names) {
      await session.push(name, randomBytes(50_000));
      await lab.xmb.call('DELETE', session.pushUrl + name);
    }
    expect((await session.own())['pushed-files']).toEqual([]);
    await session.tuner.file('0.ts');
    await eventually(async () => {
      const dropped = (await session.own())['dropped-segments'];
      expect(dropped + session.objects().length).toBe(names.length);
    });
  });

  it('leaves the folder and the spool once it has expired, but for its initialization segment', async () => {
    const session = await push('a.mpd');
    const bytes = randomBytes(1000);
    for (const name of ['hd.init', 'day/hd-1.m4s']) await session.push(name, name === 'hd.init' ? 'init' : bytes);
    await session.push('a.mpd', mpd(TWO));
    await session.tuner.file('hd-1.m4s');
    const expires = Number(/Expires="(\d+)"/.exec(session.tuner.fdts[0])![1]) - 2_208_988_800;
    expect(expires).toBeLessThanOrEqual(Date.now() / 1000 + 9);
    const hash = createHash('sha256').update(bytes).digest('hex');
    const spooled = `${lab.dataDir}/spool/objects/${hash}`;
    expect(existsSync(spooled)).toBe(true);
    await eventually(() => !existsSync(spooled), 60_000);
    const left = (await session.own())['pushed-files'].map((file: any) =>
      file['file-url'].replace(session.pushUrl, ''),
    );
    expect(left).toEqual(['hd.init', 'a.mpd']);
  });
});
