// What the middleware of 5G-MAG needs on the wire, checked without it. docs/interoperability.md has the rules.
import { join } from 'node:path';
import { runCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { applicationOf, encodeFiles, type Packaging } from '../support/ffmpeg-source';
import { useLab, type Lab } from '../support/lab';
import { liveSession } from '../support/live';
import { needs } from '../support/needs';
import { announce, tuneToSach } from '../support/sach';
import type { Tuner } from '../support/tuner';

const EXAMPLE = join(__dirname, '../../examples/5g-mag');
const RAPTOR = { 'x-bmsc': { profile: '3gpp', fec: { scheme: 'raptor' } } } as const;
type Heard = Awaited<ReturnType<Awaited<ReturnType<typeof tuneToSach>>['service']>>;

/** Read by literal names, and from the first `appService` alone, as that middleware does. */
function literally({ service, fragments }: Heard) {
  const partAt = (uri?: string) => fragments.find(({ location }) => location === uri)?.body.toString();
  const usd = partAt(service.fragmentLocations[0])!;
  const [app, uri, mimeType] =
    /<r12:appService appServiceDescriptionURI="(.*?)" mimeType="(.*?)"[^>]*?(?:\/>|>[^]*?<\/r12:appService>)/.exec(
      usd,
    )!;
  const alternatives = [...app.matchAll(/<r12:basePattern>(.*?)</g)].map(([, pattern]) => pattern);
  const methods = usd
    .split('<deliveryMethod ')
    .slice(1)
    .map((method) => ({
      sdpUri: /sessionDescriptionURI="(.*?)"/.exec(method)![1],
      pattern: /<r12:broadcastAppService>\s*<r12:basePattern>(.*?)</.exec(method)?.[1],
    }));
  if (alternatives.length > 0) expect(methods.map(({ pattern }) => pattern)).not.toContain(undefined);
  const joined = methods.filter(({ pattern }) => alternatives.includes(pattern!));
  return { uri, mimeType, manifest: partAt(uri), joined: joined.map((one) => ({ ...one, sdp: partAt(one.sdpUri)! })) };
}

async function hear(lab: Lab, serviceId: number, check: (read: ReturnType<typeof literally>) => boolean = () => true) {
  const [sach, resource] = [await tuneToSach(lab), await lab.xmb.getService(serviceId)];
  const read = await eventually(async () => {
    const heard = await sach.service(resource);
    return check(literally(heard)) && { ...heard, ...literally(heard) };
  });
  return read as Exclude<typeof read, false>;
}

function expectPlainFlute({ packets, fdts }: Tuner) {
  expect(packets.filter(({ codepoint, size }) => codepoint !== 0 || size > 2048)).toEqual([]);
  for (const file of fdts.flatMap((fdt) => fdt.match(/<File [^>]*/g)!)) {
    expect(file).toMatch(/Transfer-Length=.*FEC-OTI-Maximum-Source-Block-Length=.*FEC-OTI-Encoding-Symbol-Length=/);
    expect(file).not.toMatch(/Content-Encoding|Content-Location="(\/|\w+:)/);
  }
}

describe('a lab with the settings of the example', () => {
  const lab = useLab({
    BMSC_CONFIG: join(EXAMPLE, 'settings.yaml'),
    BMSC_SACH_GZIP: 'always',
    BMSC_SACH_FDT_LIFETIME_SECONDS: '8',
  });

  async function channel(packaging: Packaging, base: string) {
    const live = await liveSession(lab, applicationOf(packaging, base));
    const files = await encodeFiles(lab, packaging, { seconds: 2 });
    const pushAll = async () => {
      for (const [name, bytes] of files) await live.push(name, bytes);
    };
    return { ...live, files, pushAll };
  }

  it('gives its profile to each MBMS session that names none', async () => {
    const { session, update } = await announce(lab);
    expect(session['x-bmsc']).toMatchObject({ profile: '5g-mag', fec: { scheme: 'none' } });
    await expect(update({ 'x-bmsc': { fec: { scheme: 'raptor' } } })).rejects.toThrow(/the 3gpp profile has FEC/);
    expect((await update({ 'x-bmsc': { profile: '3gpp' } }))['x-bmsc'].fec.scheme).toBe('raptor');
    expect((await update({ 'max-ingest-bitrate': 100 }))['x-bmsc'].profile).toBe('3gpp');
    expect((await update({ 'x-bmsc': { profile: null } }))['x-bmsc'].profile).toBe('5g-mag');
    const mbs = await lab.service({ 'x-bmsc': { system: 'mbs-broadcast' } });
    expect((await lab.xmb.createSession(mbs.id))['x-bmsc']).toMatchObject({ profile: '3gpp' });
  });

  it('has an appService in a service of the other profile, leads to none of its sessions, and claims no annex L', async () => {
    const { service } = await announce(lab, {}, RAPTOR);
    const heard = await hear(lab, service.id);
    expect(heard).toMatchObject({ joined: [], manifest: undefined, file: { location: 'bootstrap.multipart' } });
    expect(heard.service).toMatchObject({ kind: 'files', appServices: [], requiredCapabilities: [] });

    const readable = await lab.pushSession({}, { serviceId: service.id });
    const { joined } = await hear(lab, service.id, (read) => read.joined.length > 0);
    expect(joined.map(({ sdp }) => /^m=application (\d+) FLUTE\/UDP 0$/m.exec(sdp)?.[1])).toEqual([
      String(readable.view['x-bmsc'].bearer.port),
    ]);
    expect(joined[0].sdp).not.toContain('\r');
  });

  it('keeps the FDT instance of the announcement and of a carousel, and renews it with the same TOI', async () => {
    const carousel = await lab.pushSession({
      'max-ingest-bitrate': 100,
      'x-bmsc': { repair: { 'byte-ranges': true } },
      'files-session': { 'carousel-mode': 'back-to-back', 'display-base-url': 'http://files.example/docs/' },
    });
    await carousel.push('a.txt', 'text');
    await carousel.tuner.file('a.txt');
    const { file } = await hear(lab, carousel.serviceId);
    const sach = await tuneToSach(lab);
    const instancesOf = ({ packets }: Tuner) => new Set(packets.flatMap(({ fdtInstance }) => fdtInstance ?? [])).size;
    await eventually(() => instancesOf(sach) === 3, { timeoutMs: 30_000 });
    expect(sach.passes().length).toBeGreaterThan(3);
    expect(new Set(sach.passes().map(({ toi }) => toi))).toEqual(new Set([file.toi]));
    expect(carousel.tuner.passes().length).toBeGreaterThan(3);
    expect(instancesOf(carousel.tuner)).toBe(1);
    expect(carousel.tuner.files[0].location).toBe('docs/a.txt');
    for (const tuner of [sach, carousel.tuner]) expectPlainFlute(tuner);

    const repair = /<mbms2012:Alternate-Content-Location>(.*?)</.exec(carousel.tuner.fdts[0])![1];
    expect(await (await fetch(repair.replaceAll('&amp;', '&'), { headers: { Range: 'bytes=1-2' } })).text()).toBe('ex');
  });

  needs('ffmpeg').it('leads to HLS by a master of one variant, once the playlists are known', async () => {
    const live = await channel('hls', 'http://tv.example/news/');
    expect((await hear(lab, live.serviceId)).joined).toEqual([]);
    await live.pushAll();
    const { uri, mimeType, manifest, joined, service } = await hear(lab, live.serviceId, (read) => !!read.manifest);
    expect(mimeType).toBe('application/vnd.apple.mpegurl');
    expect(manifest).toMatch(/^#EXTM3U\n#EXT-X-STREAM-INF:.*\nnews\/media.m3u8\n$/);
    expect(joined).toMatchObject([{ pattern: uri, sdpUri: uri.replace(/m3u8$/, 'sdp') }]);
    expect(service.appServices).toMatchObject([{ uri: 'http://tv.example/news/master.m3u8' }]);
    await live.manifest('news/media.m3u8', '\nmedia1.ts');
    expect(await live.tuner.file('media1.ts')).toMatchObject({ location: 'news/media1.ts' });
    expectPlainFlute(live.tuner);
  });

  needs('ffmpeg').it('puts an MPD and its segments at the root', async () => {
    const live = await channel('dash', 'http://tv.example/films/');
    await live.pushAll();
    const { uri, mimeType, manifest, joined } = await hear(lab, live.serviceId, (read) => !!read.manifest);
    expect([new URL('.', uri).pathname, mimeType, joined.length]).toEqual(['/', 'application/dash+xml', 1]);
    expect(manifest).toContain('<MPD');
    for (const name of live.files.keys()) expect((await live.tuner.file(name)).location).toBe(name);
    expectPlainFlute(live.tuner);
  });

  it('announces 5G services on the next port, and has only TSI 0 on its own', async () => {
    const sach = await tuneToSach(lab);
    const next = await lab.tune({ address: '224.0.0.120', port: lab.sachPort + 1, tsi: 1 });
    await announce(lab, { 'x-bmsc': { system: 'mbs-broadcast' } });
    await next.file('mbs.multipart.gzip');
    await sach.bundle();
    expect(new Set(sach.packets.map(({ tsi }) => tsi))).toEqual(new Set([0]));
  });

  it('takes the channels of the example, each on a port of its own', async () => {
    const apply = (...flags: string[]) =>
      runCli(['apply', join(EXAMPLE, 'channels.yaml'), '--data-dir', lab.dataDir, ...flags]);
    expect(await apply()).toMatchObject({ code: 0, stderr: '' });
    const { services } = await (await tuneToSach(lab)).bundle((heard) => heard.services.length === 3);
    expect(new Set(services.map(({ sessions }) => sessions[0].sdp!.flows[0].port)).size).toBe(3);
    expect((await apply('--delete')).code).toBe(0);
  });
});

describe('a lab with default settings', () => {
  const lab = useLab();

  it('gives every service an appService for as long as one session has the profile', async () => {
    const sach = await tuneToSach(lab);
    const other = await announce(lab);
    const claimed = (await sach.service(other.service)).service.requiredCapabilities;
    const { service } = await announce(lab, {}, { 'x-bmsc': { profile: '5g-mag' } });
    const heard = await sach.service(service);
    expect(heard.services).toHaveLength(2);
    expect(heard.services.map((one) => literally({ ...heard, service: one }).joined.length)).toEqual([0, 1]);
    expect(heard.services.flatMap(({ requiredCapabilities }) => requiredCapabilities)).toEqual([]);

    await lab.xmb.deleteService(service.id);
    const { services, fragments } = await sach.bundle((now) => now.services.length === 1);
    expect(services[0].requiredCapabilities).toEqual(claimed);
    expect(fragments.map(({ body }) => body).join()).not.toContain('appService');
  });
});
