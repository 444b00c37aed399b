// An origin wants a token in every query. Its content arrives, and neither receivers nor the log learn the token.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { parseEndpoint } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { DASH, HLS } from '../support/ffmpeg-source';
import { nowSeconds, useLab } from '../support/lab';
import { checkPlaylistOrder, liveSession } from '../support/live';
import { bytesAt, useClients } from '../support/mbms-client';
import { inMbs } from '../support/mbs';
import { scrape } from '../support/metrics';
import { useOrigin } from '../support/origin';
import { ask } from '../support/repair';
import { useRtspMocks } from '../support/rtsp-mock';
import { tuneToSach } from '../support/sach';
import type { Tuner } from '../support/tuner';
import { registerViewer } from '../support/viewer';

const TOKEN = randomBytes(12).toString('hex');
const lab = useLab({
  BMSC_LOG_LEVEL: 'debug',
  BMSC_HEALTH_PORT: '0',
  BMSC_MABR_ADDRESS: '239.255.77.9',
  BMSC_MABR_PORT: '55554',
});
const origin = useOrigin();
const startClient = useClients();
const startRtsp = useRtspMocks();

/** Serves a folder to those who have the token. A name that is not in `texts` answers with its URL, less the token. */
function guarded(folder: string, texts: Record<string, string> = {}) {
  return origin.serve(folder, ({ url = '' }, response) => {
    const open = url.slice(folder.length).replace(new RegExp(`[?&]token=${TOKEN}`), '');
    if (url.includes(TOKEN)) response.end(texts[open] ?? open);
    else response.writeHead(403).end();
  });
}

const signed = (name: string) => `${name}${name.includes('?') ? '&' : '?'}token=${TOKEN}`;
const contents = ({ files }: Tuner) => Object.fromEntries(files.map(({ location, bytes }) => [location, `${bytes}`]));

/** Of the session's bearer, the announcement by broadcast and unicast, `more`, the metrics and the log. */
async function expectNoToken(session: { serviceId: number; tuner?: Tuner }, more: string[] = []) {
  const sach = await tuneToSach(lab);
  const resource: any = await lab.xmb.getService(session.serviceId);
  const isMbs = resource['x-bmsc'].system !== 'mbms';
  const paths = isMbs
    ? ['announcement/mbs', `user-service-descriptions/${encodeURIComponent(resource['service-id'])}`]
    : ['announcement'];
  if (!isMbs) await sach.service(resource);
  const fetched = await eventually(async () => {
    const answers = await Promise.all(paths.map((path) => ask(`${lab.file.unicast}/${path}`)));
    for (const { text } of answers) expect(text).toContain(resource['service-id']);
    return answers.map(({ text }) => text);
  });
  const heard = [sach, ...(session.tuner ? [session.tuner] : [])].flatMap(({ fdts, files }) => [
    ...fdts,
    ...files.map(({ bytes }) => `${bytes}`),
  ]);
  // Initialization segments and manifests are in base64 there.
  const fragments = isMbs ? [] : (await sach.bundle()).fragments.map(({ body }) => `${Buffer.from(body)}`);
  const [, health] = await lab.process.waitFor(/Health +(\S+)/);
  const log = lab.process.output.stderr.split('\n');
  expect(log.length).toBeGreaterThan(3);
  const all = [...fetched, ...heard, ...fragments, ...more, (await scrape(health)).text, ...log];
  expect(all.filter((text) => text.includes(TOKEN))).toEqual([]);
  return fetched[0];
}

describe('listed files', () => {
  it('go on air without their queries, each under a location of its own', async () => {
    const base = guarded('/files/');
    const urls = ['a.bin?v=1', 'a.bin?v=2', 'b.bin'].map((name) => base + signed(name));
    const shown = { 'file-url': base + signed('c.bin'), 'file-display-url': 'http://news.example/c.bin?edition=3' };
    const failing = `${origin.url}/absent?token=${TOKEN}`;
    const session = await lab.pullSession([...urls, shown, failing], { 'x-bmsc': { repair: { 'byte-ranges': true } } });
    const sent = await lab.notified(session.serviceId, 'file-successfully-sent', 4);
    expect(sent.map((keys) => keys['file-url'])).toEqual(expect.arrayContaining(urls));
    expect(await lab.notified(session.serviceId, 'file-fetch-error')).toMatchObject([{ 'file-url': failing }]);
    const second = await eventually(() => {
      const file = session.tuner.files.find(({ location }) => /\/a~[\da-f]{8}\.bin$/.test(location));
      expect(file).toBeDefined();
      return file!;
    });
    await eventually(() =>
      expect(contents(session.tuner)).toEqual({
        [`${base}a.bin`]: 'a.bin?v=1',
        [second.location]: 'a.bin?v=2',
        [`${base}b.bin`]: 'b.bin',
        [shown['file-display-url']]: 'c.bin',
      }),
    );
    const repaired = await ask(`${session.view['x-bmsc'].repair['service-uris'][0]}?fileURI=${second.location}`);
    expect(repaired).toMatchObject({ status: 200, text: expect.stringContaining('a.bin?v=2') });
    expect(await expectNoToken(session, [JSON.stringify(repaired)])).toContain(second.location);
  });

  it('keep their locations, which no other URL of the service gets while they can be repaired', async () => {
    const base = guarded('/kept/');
    const [one, two, three, four] = [1, 2, 3, 4].map((version) => base + signed(`a.bin?v=${version}`));
    const session = await lab.pullSession([one, two]);
    const list = (...urls: string[]) =>
      session.update({ 'files-session': { 'file-list': urls.map((url) => ({ 'file-url': url })) } });
    await lab.notified(session.serviceId, 'file-successfully-sent', 2);
    await list(two);
    await list(two, three);
    const other = await lab.pullSession([four], {}, { serviceId: session.serviceId });
    await lab.notified(session.serviceId, 'file-successfully-sent', 4);
    await eventually(() => {
      const all = { ...contents(session.tuner), ...contents(other.tuner) };
      expect(Object.values(all).sort()).toEqual(['a.bin?v=1', 'a.bin?v=2', 'a.bin?v=3', 'a.bin?v=4']);
    });
    expect(origin.requestsTo(two.slice(origin.url.length))).toHaveLength(1);
  });

  it('are in the schedule without their queries before the session starts', async () => {
    const base = guarded('/later/');
    const session = await lab.pullSession([base + signed('a.bin')], { 'session-start': nowSeconds() + 3600 });
    expect(await expectNoToken(session)).toContain(`${base}a.bin<`);
  });

  it.each(['byte-range', 'unicast-availability'])('need a display URL for %s', async (name) => {
    await expect(lab.pullSession([{ 'file-url': signed(`${origin.url}/a`), [name]: true }])).rejects.toThrow(
      /file-list\[0\]: is offered by unicast, so it needs a display URL/,
    );
  });

  it("are below an object manifest's distribution base without their queries", async () => {
    const base = `${origin.url}/objects/`;
    const objects = ['a.bin?v=1', 'a.bin?v=2'].map((name) => ({ locator: base + signed(name) }));
    guarded('/objects/', { list: JSON.stringify({ objects }) });
    const bases = { 'ingest-base-url': base, 'distribution-base-url': 'http://air.example/' };
    const mbs = { 'object-manifest-url': base + signed('list'), ...bases };
    const session = await lab.session({ 'x-bmsc': { mbs } }, await inMbs(lab));
    await eventually(() =>
      expect(Object.entries(contents(session.tuner)).sort()).toEqual([
        ['http://air.example/a.bin', 'a.bin?v=1'],
        [expect.stringMatching(/^http:\/\/air\.example\/a~\w{8}\.bin$/), 'a.bin?v=2'],
      ]),
    );
    await expectNoToken(session);
  });
});

describe('a pulled presentation', () => {
  const inGatewayConfiguration = (wanted: string) =>
    eventually(async () => {
      const { text } = await ask(`${lab.file.unicast}/announcement/mabr`);
      expect(text).toContain(wanted);
      return text;
    });
  const pull = (type: string, url: string, more = {}, options = {}) =>
    liveSession(
      lab,
      { 'ingest-mode': 'Pull', 'application-service': type, 'application-entry-point-url': url, ...more },
      {},
      options,
    );
  const xml = (url: string) => signed(url).replaceAll('&', '&amp;');
  const MPD = `<MPD mediaPresentationDuration="PT2S"><Location>${xml('a.mpd')}</Location><Period><AdaptationSet>
    <SegmentTemplate duration="1" initialization="${xml('$RepresentationID$.init')}" media="${xml('get?n=$Number$')}"/>
    <Representation id="hd"/></AdaptationSet></Period><UTCTiming value="${xml('http://time.example/?iso')}"/></MPD>`;

  it('of DASH names on air what is sent, and offers the same by unicast', async () => {
    const session = await pull(DASH, guarded('/dash/', { 'a.mpd': MPD }) + signed('a.mpd'), {
      'unicast-delivery': true,
    });
    const mpd = await session.manifest('a.mpd');
    expect(mpd).toContain('"http://time.example/?iso"');
    const [init, media] = ['initialization', 'media'].map((name) => new RegExp(`${name}="(.*?)"`).exec(mpd)![1]);
    const names = [init.replace('$RepresentationID$', 'hd'), ...['1', '2'].map((n) => media.replace('$Number$', n))];
    const onAir = await Promise.all(names.map(async (name) => `${(await session.tuner.file(name)).bytes}`));
    expect(onAir).toEqual(['hd.init', 'get?n=1', 'get?n=2']);
    const fallback = `${lab.file.unicast}/fallback/${session.id}/${origin.url.replace('://', '/')}/dash/`;
    const answers = await Promise.all(
      [`a.mpd?bmsc-session=${session.id}`, ...names].map((name) => ask(fallback + name)),
    );
    expect(answers.map(({ text }) => text)).toEqual([mpd, ...onAir]);
    await expectNoToken(session, [await inGatewayConfiguration('/dash/a.mpd')]);
  });

  it('of DASH keeps the token out of the 5G announcement', async () => {
    const session = await pull(DASH, guarded('/5g/', { 'a.mpd': MPD }) + signed('a.mpd'), {}, await inMbs(lab));
    await eventually(() => expect(Object.values(contents(session.tuner))).toContain('get?n=2'));
    expect(await expectNoToken(session)).toContain('/5g/a.mpd');
  });

  it('of HLS plays through a client, with the component that its query names', async () => {
    const variant = (name: string) => `#EXT-X-STREAM-INF:BANDWIDTH=1\n${signed(`list.m3u8?v=${name}`)}\n`;
    const segments = ['get.ts?n=1', 'get.ts?n=2'].map((name) => `#EXTINF:1,\n${signed(name)}\n`).join('');
    const base = guarded('/hls/', {
      'a.m3u8': `#EXTM3U\n${variant('hd')}${variant('sd')}`,
      'list.m3u8?v=sd': `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-KEY:METHOD=AES-128,URI="${signed('key?id=4')}"
        #EXT-X-MAP:URI="${signed('init.mp4')}"\n${segments}#EXT-X-ENDLIST\n`,
    });
    const components = [signed('list.m3u8?v=sd')];
    const session = await liveSession(
      lab,
      {
        'ingest-mode': 'Pull',
        'application-service': HLS,
        'application-entry-point-url': base + signed('a.m3u8'),
        components,
      },
      { 'session-start': nowSeconds() + 3600 },
    );
    const { 'service-id': serviceId } = await lab.xmb.getService(session.serviceId);
    const viewer = await registerViewer(await startClient({ sach: parseEndpoint(lab.file.sach) }));
    const [master] = await viewer.start(serviceId);
    await session.update({ 'session-start': nowSeconds() });
    expect(await session.manifest('list.m3u8', 'ENDLIST')).toContain(`URI="${base}key?id=4"`);
    expect(checkPlaylistOrder(session.tuner)).toBeGreaterThanOrEqual(3);

    const namedBy = async (url: string) => `${await bytesAt(url)}`.match(/^http.*/gm) ?? [];
    await eventually(async () => {
      const [playlist, ...others] = await namedBy(master);
      expect(others).toEqual([]);
      const played = await Promise.all((await namedBy(playlist!)).map(bytesAt));
      expect(played.map(String)).toEqual(['get.ts?n=1', 'get.ts?n=2']);
    });
    await expectNoToken(session, [await inGatewayConfiguration('/hls/list.m3u8')]);
  });

  it('has its own manifest in the announcement, when only the query tells its channel', async () => {
    const texts = { 'a.mpd?channel=1': MPD.replace('"hd"', '"one"'), 'a.mpd?channel=2': MPD.replace('"hd"', '"two"') };
    const base = guarded('/channels/', texts);
    for (const name of Object.keys(texts)) await pull(DASH, base + signed(name));
    await (
      await tuneToSach(lab)
    ).bundle(({ fragments }) => {
      const mpds = fragments.filter(({ location }) => location.startsWith(`${base}a.mpd`));
      expect(mpds.map(({ body }) => /id="(\w+)"/.exec(`${Buffer.from(body)}`)![1]).sort()).toEqual(['one', 'two']);
    });
  });
});

it("keeps an RTSP source's token out of the announced SDP and the time-shift server's", async () => {
  const describe = (url: string) =>
    `v=0\r\ns=Stream ${url}\r\ni=${url}\r\na=x-source:${url}\r\nm=video 0 RTP/AVP 33\r\na=control:${url}\r\n`;
  const source = await startRtsp(({ method, url, headers }) =>
    method === 'DESCRIBE' ? { body: describe(url) } : { headers: { Transport: headers.get('transport') } },
  );
  const { id: serviceId } = await lab.service();
  const streaming = { 'sdp-url': signed(source.url), 'time-shifting': 10 };
  const { id } = await lab.xmb.createSession(serviceId, {
    'session-start': nowSeconds(),
    'streaming-session': streaming,
  });
  const shifted = await eventually(async () => {
    const answer = await describeAt(`${lab.file.unicast.replace('http', 'rtsp')}/time-shift/${id}`);
    expect(answer).toContain(`a=x-source:${source.url}\r\n`);
    return answer;
  });
  await eventually(async () => expect(await expectNoToken({ serviceId }, [shifted])).toContain(`i=${source.url}\r\n`));
});

async function describeAt(url: string) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  socket.write(`DESCRIBE ${url} RTSP/1.0\r\nCSeq: 1\r\n\r\n`);
  const [answer] = await once(socket, 'data');
  socket.destroy();
  return `${answer}`;
}
