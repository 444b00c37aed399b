// The Media Streaming API and the client's DASH and HLS server, against a station that the test drives.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawnCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { bytesAt, useClients } from '../support/mbms-client';
import { useOrigin } from '../support/origin';
import { useStation } from '../support/station';
import { registerViewer } from '../support/viewer';

// Before the station's own hook, which closes its socket.
let repeater: NodeJS.Timeout | undefined;
afterEach(() => clearInterval(repeater));

const station = useStation();
const startClient = useClients();
const origin = useOrigin();

const serviceId = 'mbms://s1.example';
const BASE = 'http://tv.example/hd/';
const MPD = `<MPD type="dynamic" availabilityStartTime="2020-01-01T00:00:00Z"><BaseURL>${BASE}</BaseURL><Period>
  <AdaptationSet><SegmentTemplate duration="1" media="$Number$.m4s" initialization="init.mp4"/><Representation id="v"/>
  </AdaptationSet></Period></MPD>`;
const playlist = (...numbers: number[]) =>
  `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:${numbers[0]}\n${numbers.map((n) => `#EXTINF:1,\n/hd/${n}.ts\n`).join('')}`;

function tv(unicast?: string, session = {}) {
  const application = {
    entryPoints: [
      { uri: `${BASE}live.mpd`, mimeType: 'application/dash+xml' },
      { uri: `${BASE}live.m3u8`, mimeType: 'application/vnd.apple.mpegurl' },
    ],
    broadcastPatterns: [BASE],
    ...(unicast && { unicastPatterns: [unicast], identicalContent: [[BASE, unicast]] }),
  };
  return station().service(1, {}, { application, ...session });
}

const send = (name: string, content: Buffer | string) => station().file(1, BASE + name, content);
const textAt = async (url: string) => `${await bytesAt(url)}`;
const statusAt = async (url: string) => (await fetch(url)).status;

/** Repeats the MPD, until the function that it gives is called. */
function goOnAir() {
  repeater = setInterval(() => void send('live.mpd', MPD), 200);
  return () => clearInterval(repeater);
}

async function watch(service = tv(), options = {}) {
  const client = await startClient({ sach: station().sach, ...options });
  const viewer = await registerViewer(client);
  await station().announce([service]);
  const [mpd] = await viewer.start(serviceId);
  return { client, ...viewer, at: (name: string) => mpd.replace('live.mpd', name) };
}

/** A unicast server with these objects, which notes what it has given. */
function unicastServer(objects: Record<string, string>) {
  const given: string[] = [];
  const path = `/${randomBytes(4).toString('hex')}/`;
  const url = origin.serve(path, (request, response) => {
    const name = request.url!.slice(path.length);
    if (name in objects) given.push(name);
    response.writeHead(name in objects ? 200 : 404).end(objects[name]);
  });
  return { url, given, objects };
}

describe('the Media Streaming API', () => {
  it('starts and stops a service, and shares it between applications', async () => {
    const { client, api, heard, at, status } = await watch();
    expect([await api.getVersion(), api.state(serviceId)]).toEqual(['1.0', 'REGISTERED']);
    goOnAir();
    expect(await heard('serviceStarted')).toEqual([{ serviceId }]);
    expect(api.state(serviceId)).toBe('ACTIVE');
    const second = await registerViewer(client);
    await second.start(serviceId);
    await second.heard('serviceStarted');
    await send('1.m4s', 'one');
    await api.stopStreamingService({ serviceId });
    expect([await heard('serviceStopped'), api.state(serviceId)]).toEqual([[{ serviceId }], 'REGISTERED']);
    expect(await textAt(at('1.m4s'))).toBe('one');
    await second.api.deregisterStreamingApp();
    expect([second.api.state(), await statusAt(at('1.m4s')), await statusAt(at('live.mpd'))]).toEqual([
      'IDLE',
      404,
      404,
    ]);
    expect(status(serviceId).playback).toBeUndefined();
  });

  it('adds an announcement, and tells of what it cannot start or stop', async () => {
    const client = await startClient({ sach: false });
    await expect(client.mediaStreaming().startStreamingService({ serviceId })).rejects.toThrow('must register');
    const { api, heard } = await registerViewer(client, ['other']);
    const path = join(station().folder, 'bundle');
    expect((await api.addSA(path)).value).toBe('SA_FILE_INVALID');
    writeFileSync(path, station().bundle([tv()]));
    await api.addSA(path);
    expect((await heard('addSAResponse', 2)).map(({ value }) => value)).toEqual(['SA_FILE_INVALID', 'SUCCESS']);
    await expect(api.startStreamingService({ serviceId })).rejects.toMatchObject({ code: 'STREAMING_INVALID_SERVICE' });
    await api.setStreamingServiceClassFilter(['']);
    await heard('streamingServiceListUpdate');
    await expect(api.stopStreamingService({ serviceId })).rejects.toThrow('has not been started');
    await expect(api.startStreamingService(serviceId as any)).rejects.toMatchObject({ code: 'MISSING_PARAMETER' });
    expect(await heard('streamingServiceError', 2)).toMatchObject([
      { serviceId, errorCode: 'STREAMING_INVALID_SERVICE' },
      { serviceId, errorCode: 'STREAMING_UNKNOWN_ERROR' },
    ]);
    expect(await heard('registerStreamingResponse')).toMatchObject([{ value: 'REGISTER_SUCCESS' }]);
  });

  it('stalls out of coverage and at the end of the session, and collects metrics of it', async () => {
    const { api, heard, at } = await watch();
    const goOff = goOnAir();
    await heard('serviceStarted');
    const wrong = { serviceId, active: true, configuration: { parameters: ['Jitter'] } };
    await expect(api.metricsCollection(wrong)).rejects.toThrow('There is no metric "Jitter"');
    const { url } = await api.metricsCollection({ serviceId, active: true });
    await send('1.m4s', 'one');
    await textAt(at('1.m4s'));
    goOff();
    await eventually(() => api.state(serviceId) === 'STALLED');
    expect((await heard('serviceStalled')).at(-1)).toEqual({ serviceId, reason: 'OUT_OF_COVERAGE' });
    expect(await api.getStreamingServices()).toMatchObject([{ serviceBroadcastAvailability: 'SERVICE_UNAVAILABLE' }]);
    goOnAir();
    await heard('serviceStarted', 2);
    const report = await textAt(url);
    for (const metric of [
      'numberOfReceivedObjects',
      'totalRebufferingDuration',
      'initialBufferingDuration',
      'contentAccessTime',
    ])
      expect(report).toContain(metric);
    await api.metricsCollection({ serviceId, active: false });
    expect(await statusAt(url)).toBe(404);
    await station().announce([tv(undefined, { stopSeconds: 2 })]);
    await eventually(async () => (await heard('serviceStalled')).at(-1).reason === 'END_OF_SESSION');
  });
});

describe("the client's DASH and HLS server", () => {
  it('rewrites the MPD, tells the time, and lets any page play but not list', async () => {
    const { client, at } = await watch();
    goOnAir();
    const response = await fetch(at('live.mpd'));
    const text = await response.text();
    expect(text).toContain(`<BaseURL>${at('')}</BaseURL>`);
    const [before, time] = [Date.now(), await fetch(/<UTCTiming.*value="(.*?)"/.exec(text)![1])];
    const toldMs = Date.parse(await time.text());
    expect([before <= toldMs, toldMs <= Date.now()]).toEqual([true, true]);
    const others = [
      await fetch(at('1.m4s'), { method: 'OPTIONS' }),
      await fetch(at('else')),
      await fetch(`${client.url}/services`),
    ];
    expect(
      [response, time, ...others].map(
        ({ status, headers }) => `${status} ${headers.get('access-control-allow-origin')}`,
      ),
    ).toEqual(['200 *', '200 *', '204 *', '404 *', '200 null']);
  });

  it('holds a request for a segment in flight or yet to come, and refuses one that has passed', async () => {
    const { at, status, heard } = await watch();
    goOnAir();
    await heard('serviceStarted');
    const content = randomBytes(20_000);
    const packets = station().packetsOf(1, `${BASE}5.m4s`, content);
    await station().send(packets.slice(0, 3));
    await eventually(() =>
      status(serviceId).files.some((file) => file.fileUri.endsWith('5.m4s') && file.state === 'receiving'),
    );
    const [flying, coming] = [bytesAt(at('5.m4s')), textAt(at('6.m4s'))];
    await textAt(at('live.mpd'));
    await station().send(packets);
    expect((await flying).equals(content)).toBe(true);
    expect(await statusAt(at('4.m4s'))).toBe(404);
    await send('6.m4s', 'six');
    expect(await coming).toBe('six');
    expect(await (await fetch(at('6.m4s'), { headers: { Range: 'bytes=1-' } })).text()).toBe('ix');
  });

  it('lists only the segments since it tuned in, and keeps no old ones but for initialization', async () => {
    const { at, status, heard } = await watch(tv(), { timeShiftSeconds: 3 });
    goOnAir();
    await heard('serviceStarted');
    await send('init.mp4', 'init');
    await send('8.ts', 'eight');
    await send('live.m3u8', playlist(6, 7, 8));
    expect(await textAt(at('live.m3u8'))).toContain(`#EXT-X-MEDIA-SEQUENCE:8\n#EXTINF:1,\n${at('8.ts')}\n`);
    await eventually(() => !status(serviceId).files.some(({ fileUri }) => fileUri.endsWith('8.ts')));
    expect(await textAt(at('init.mp4'))).toBe('init');
  });

  it('serves no segment of an earlier run when the source starts anew', async () => {
    const { at } = await watch();
    await send('live.mpd', MPD.replace('type="dynamic"', 'mediaPresentationDuration="PT1S"'));
    await send('1.m4s', 'old');
    expect(await textAt(at('1.m4s'))).toBe('old');
    await eventually(async () => expect(await statusAt(at('2.m4s'))).toBe(404));
    const start = new Date(Date.now() + 1).toISOString();
    await send('live.mpd', MPD.replace('2020-01-01T00:00:00Z', start));
    await eventually(async () => expect(await textAt(at('live.mpd'))).toContain(start));
    const asked = textAt(at('1.m4s'));
    await textAt(at('live.mpd'));
    await send('1.m4s', 'new');
    expect(await asked).toBe('new');
  });

  it('falls back to unicast for a lost segment and a withdrawn bearer, and returns', async () => {
    const server = unicastServer({
      'live.mpd': MPD,
      'live.m3u8': playlist(1, 2),
      '1.m4s': 'one',
      '3.m4s': 'three',
      '4.m4s': 'four',
    });
    const { api, at, playsBy, seen } = await watch(tv(server.url));
    const goOff = goOnAir();
    await playsBy(serviceId, 'broadcast');
    await send('2.m4s', 'two');
    expect([await textAt(at('2.m4s')), await textAt(at('1.m4s'))]).toEqual(['two', 'one']);

    goOff();
    await station().announce([tv(server.url, { cancelled: true })]);
    await playsBy(serviceId, 'unicast');
    expect(await api.getStreamingServices()).toMatchObject([{ serviceBroadcastAvailability: 'BROADCAST_UNAVAILABLE' }]);
    expect(await textAt(at('3.m4s'))).toBe('three');
    server.objects['live.m3u8'] = playlist(2, 3);
    await eventually(async () => expect(await textAt(at('live.m3u8'))).toContain('3.ts'));

    await station().announce([tv(server.url)]);
    goOnAir();
    await playsBy(serviceId, 'broadcast');
    // The bearer lags behind the unicast server, and the playlist must not go back.
    delete server.objects['live.m3u8'];
    await send('live.m3u8', playlist(1, 2));
    await send('5.m4s', 'five');
    expect(await textAt(at('5.m4s'))).toBe('five');
    expect(await textAt(at('live.m3u8'))).toContain('3.ts');
    expect(server.given.filter((name) => name.endsWith('.m4s'))).toEqual(['1.m4s', '3.m4s']);
    expect([seen('serviceStarted').length, seen('serviceStalled')]).toEqual([1, []]);
  });

  it('plays a service with no bearer on air by unicast, from the announced URLs alone', async () => {
    const server = unicastServer({ 'live.mpd': MPD, '1.m4s': 'one' });
    const unannounced = unicastServer({ '1.m4s': 'other' });
    const { at, heard, playsBy } = await watch(tv(server.url, { startSeconds: 4e9 }));
    await playsBy(serviceId, 'unicast');
    expect(await textAt(at('1.m4s'))).toBe('one');
    expect([await statusAt(at('1.m4s').replace(BASE, unannounced.url)), unannounced.given]).toEqual([404, []]);
    delete server.objects['live.mpd'];
    expect(await heard('serviceStalled')).toEqual([{ serviceId, reason: 'BEARER_UNAVAILABLE' }]);
  });
});

it('bmsc client shows a live service with its URLs, and starts it for a player', async () => {
  const { address, port } = station().sach;
  const cli = spawnCli(['client', '--sach', `${address}:${port}`]);
  try {
    await cli.waitFor(/^ready/);
    await station().announce([tv()]);
    const [, url] = await cli.waitFor(/service-added.* (http\S+live\.mpd) +http\S+live\.m3u8/);
    goOnAir();
    expect(await textAt(url)).toContain('<UTCTiming');
    await cli.waitFor(/playback +\S+ +playing +broadcast/);
  } finally {
    expect((await cli.stop()).code).toBe(0);
  }
});
