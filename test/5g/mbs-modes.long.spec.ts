// The operating modes of TS 26.517 6.2.3, the packet modes of clause 7 and the schedule of 5.2.7, on the wire.
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support/eventually';
import { seededBytes } from '../support/flute';
import { nowSeconds, useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { entriesOf, inMbs, mbsService, namesIn } from '../support/mbs';
import { needs } from '../support/needs';
import { openApiFaults } from '../support/openapi-3gpp';
import { useOrigin } from '../support/origin';
import { proxy, usePackets } from '../support/packets';
import { ask } from '../support/repair';
import { validate } from '../support/schemas';

const lab = useLab();
const origin = useOrigin();
const packets = usePackets(lab);

const mbs = (choices: object, own: object = {}) => ({ 'x-bmsc': { mbs: choices, ...own } });
const modeOf = ({ view }: any) => view['x-bmsc'].mbs['operating-mode'];
const manifestAt = (path: string, objects: object[], rest = {}) =>
  origin.serve(path, JSON.stringify({ objects, ...rest }));

describe('objects', () => {
  it('describes one object at a time in single mode, and repairs it by byte ranges', async () => {
    const session = await lab.pushSession(mbs({ 'clean-up-time': 600 }), await inMbs(lab, 5));
    const content = seededBytes(200_000);
    const before = nowSeconds();
    await session.push('a.bin', content);
    await session.push('b.txt', 'b');
    expect((await session.tuner.file('a.bin')).bytes.equals(content)).toBe(true);
    await session.tuner.file('b.txt');
    expect([modeOf(session), session.tuner.fdts.map(namesIn)]).toEqual(['single', [['a.bin'], ['b.txt']]]);
    expect(session.tuner.fdts.join()).not.toMatch(/Transfer-Length|Alternate-Content-Location/);
    const [entry] = entriesOf(session.tuner.fdts[0]);
    expect(entry.cacheExpires).toBeGreaterThanOrEqual(before + 600);
    expect(entry.cacheExpires).toBeLessThanOrEqual(nowSeconds() + 600);

    const [uri] = session.view['x-bmsc'].repair['service-uris'];
    const url = `${uri}?fileURI=${encodeURIComponent(entry['Content-Location'])}`;
    const answer = await ask(url, { Range: 'bytes=1000-1999', 'If-Match': entry['File-ETag'] });
    expect([answer.status, answer.headers.etag, answer.body]).toEqual([
      206,
      entry['File-ETag'],
      content.subarray(1000, 2000),
    ]);
  });

  it('describes a whole collection before its first packet, even when one object is slow to come', async () => {
    const slow = origin.serve(
      '/set/slow.bin',
      (_, response) => void setTimeout(() => response.end(seededBytes(50_000)), 2500),
    );
    const locators = [origin.serve('/set/a.bin', seededBytes(90_000)), origin.serve('/set/empty', ''), slow];
    const url = manifestAt(
      '/set.json',
      locators.map((locator) => ({ locator, repetitionInterval: 100, keepUpdatedInterval: 1 })),
    );
    const bases = { 'ingest-base-url': `${origin.url}/set/`, 'distribution-base-url': 'http://news.example/' };
    const session = await lab.session(mbs({ 'object-manifest-url': url, ...bases }), await inMbs(lab));
    await eventually(async () => expect(await session.statuses()).toEqual(['sent', 'sent', 'sent']));
    await eventually(() => expect(session.tuner.files).toHaveLength(3));
    const { fdts, files } = session.tuner;
    expect([modeOf(session), fdts.map(namesIn)]).toEqual(['collection', [['a.bin', 'empty', 'slow.bin']]]);
    expect(files.map(({ location }) => location)).toContain('http://news.example/slow.bin');
    // A collection ignores both intervals.
    expect([session.tuner.passes().length, origin.requestsTo('/set/a.bin').length]).toEqual([2, 1]);
  });

  it.each(['carousel', 'collection'])('keeps deadlines beside a %s whose FDT takes seconds', async (mode) => {
    const properties =
      mode === 'carousel' ? { 'files-session': { 'carousel-mode': 'back-to-back' } } : mbs({ 'operating-mode': mode });
    const session = await lab.pushSession({ 'max-ingest-bitrate': 200, ...properties }, await inMbs(lab));
    await Promise.all(Array.from({ length: 120 }, (_, at) => session.push(`${at}.bin`, seededBytes(3000))));
    for (const names of [['alert-1', 'alert-2'], ['alert-3'], ['alert-4']]) {
      await sleep(1500);
      const targetMs = Date.now() + 3000;
      await Promise.all(names.map((name) => session.push(name, 'Run.', { deadlineSeconds: 3 })));
      for (const name of names) expect((await session.tuner.file(name)).atMs).toBeLessThan(targetMs);
    }
    expect(await lab.notified(session.serviceId, 'file-will-be-late', 0)).toEqual([]);
    await lab.xmb.deleteService(session.serviceId);
  });

  it('keeps the FDT of a large collection to a small share of the bearer', async () => {
    origin.serve('/many/', seededBytes(20_000));
    const urls = Array.from({ length: 100 }, (_, index) => `${origin.url}/many/${index}`);
    const { tuner } = await lab.pullSession(urls, {}, await inMbs(lab));
    await eventually(() => expect(tuner.files).toHaveLength(100));
    expect(tuner.fdts.map((fdt) => namesIn(fdt).length)).toEqual([100]);
    expect(tuner.packets.filter(({ toi }) => toi === 0).length / tuner.packets.length).toBeLessThan(0.08);
  });

  it('describes all that a carousel holds now, follows its manifest, and keeps each repetition interval', async () => {
    const [a, b, c] = ['a', 'b', 'c'].map((name) => origin.serve(`/round/${name}`, seededBytes(9000)));
    const often = { locator: a, repetitionInterval: 300, keepUpdatedInterval: 1 };
    const url = manifestAt('/round.json', [often, { locator: b, repetitionInterval: 3_600_000 }], {
      updateInterval: 1,
    });
    const session = await lab.session(
      mbs({ 'operating-mode': 'OBJECT_CAROUSEL', 'object-manifest-url': url }),
      await inMbs(lab),
    );
    const { tuner } = session;
    await Promise.all([tuner.file('/a'), tuner.file('/b')]);
    const [first, second] = ['a', 'b'].map((wanted) =>
      entriesOf(tuner.fdts.at(-1)!).find(({ name }) => name === wanted),
    );
    const rounds = ({ toi }: any) => tuner.passes().filter((pass) => pass.toi === toi);
    await eventually(() => expect(rounds(first).length).toBeGreaterThanOrEqual(5));
    expect(rounds(second)).toHaveLength(1);
    expect(rounds(first).length).toBeLessThanOrEqual(2 + (Date.now() - session.view['session-start'] * 1000) / 300);

    origin.serve('/round/a', 'changed');
    manifestAt('/round.json', [often, { locator: c, repetitionInterval: 300 }], { updateInterval: 1 });
    expect((await tuner.file('/a', 2)).bytes.toString()).toBe('changed');
    await eventually(() => expect(namesIn(tuner.fdts.at(-1)!)).toEqual(['a', 'c']));
    expect(entriesOf(tuner.fdts.at(-1)!)[0]['File-ETag']).not.toBe(first['File-ETag']);

    const late = await lab.tune(session.view['x-bmsc'].bearer);
    await Promise.all([late.file('/a'), late.file('/c')]);
  });

  it('names the fault of an object manifest', async () => {
    const url = manifestAt('/bad.json', [{ locator: 'a.bin' }]);
    const { serviceId } = await lab.session(mbs({ 'object-manifest-url': url }), await inMbs(lab));
    expect(await lab.notified(serviceId, 'session-badly-configured')).toMatchObject([
      {
        'bad-or-missing-parameters': 'x-bmsc.mbs.object-manifest-url',
        reason: expect.stringContaining('objects[0].locator'),
      },
    ]);
  });
});

describe('streaming mode', () => {
  const OFFSET_MS = 4000;
  const stream = async () => {
    const properties = {
      'max-ingest-bitrate': 2000,
      ...mbs({ 'distribution-offset': OFFSET_MS, 'clean-up-time': 30 }),
    };
    return liveSession(
      lab,
      { 'application-entry-point-url': `${origin.url}/tv/live.mpd` },
      properties,
      await inMbs(lab),
    );
  };

  it('sends the last packet of each object, repair included, before its latest availability start time', async () => {
    const session = await stream();
    const { tuner } = session;
    // Each takes 0.8 s, so the offset has room for about half of them.
    const pushes = await Promise.all(
      Array.from({ length: 9 }, async (_, index) => {
        const fromMs = Date.now();
        await session.push(`${index}.m4s`, seededBytes(200_000));
        return { name: `${index}.m4s`, fromMs, toMs: Date.now() };
      }),
    );
    await eventually(async () =>
      expect(tuner.files.length + (await session.own())['dropped-segments']).toBeGreaterThanOrEqual(9),
    );
    await eventually(async () => expect((await session.statuses()).join()).not.toMatch(/queue|transmitting/));
    expect([modeOf(session), tuner.files.length > 0, tuner.files.length < 9]).toEqual(['streaming', true, true]);

    const entries = tuner.fdts.flatMap(entriesOf);
    for (const { toi } of tuner.passes()) {
      const entry = entries.find((one) => one.toi === toi);
      const { fromMs, toMs } = pushes.find(({ name }) => name === entry.name)!;
      const own = tuner.packets.filter((packet) => packet.toi === toi);
      expect(own.at(-1)!.atMs).toBeLessThanOrEqual(toMs + OFFSET_MS);
      expect(entry.expires * 1000).toBeLessThanOrEqual(toMs + OFFSET_MS);
      expect(entry.expires * 1000).toBeGreaterThan(fromMs + OFFSET_MS - 1000);
      expect(entry.cacheExpires - entry.expires).toBe(30 - OFFSET_MS / 1000);
    }
    const [{ toi: firstToi }] = tuner.files;
    const sent = tuner.packets.filter(({ toi }) => toi === firstToi);
    expect([sent.at(-1)!.closeObject, sent.reduce((sum, { size }) => sum + size, 0) > 1.2 * 200_000]).toEqual([
      true,
      true,
    ]);
    // An instance describes those that wait, and not those that are through.
    const described = tuner.fdts.map((fdt) => entriesOf(fdt).map(({ toi }) => toi));
    expect(Math.max(...described.map(({ length }) => length))).toBeGreaterThan(1);
    expect(described.slice(1).flat()).not.toContain(firstToi);
  });

  it('delays the availability times of a live MPD by the distribution offset', async () => {
    const session = await stream();
    const startMs = Date.now();
    const mpd = (atMs: number) =>
      `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="dynamic" availabilityStartTime="${new Date(atMs).toISOString()}">` +
      '<Period start="PT0S"><AdaptationSet><SegmentTemplate duration="2" media="$Number$.m4s"/>' +
      '<Representation id="v" bandwidth="1000"/></AdaptationSet></Period></MPD>';
    await session.push('live.mpd', mpd(startMs));
    expect(await session.manifest('live.mpd')).toBe(mpd(startMs + OFFSET_MS));
  });

  needs('shared', 'xmllint').it('writes FDT instances that are valid against the 3GPP schema', async () => {
    const session = await stream();
    await session.push('1.m4s', 'segment');
    await session.tuner.file('1.m4s');
    expect(session.tuner.fdts[0]).toMatch(/<File [^>]* Expires="\d+"[^]*Cache-Control/);
    validate('fdt/FLUTE-FDT-3GPP-Main.xsd', session.tuner.fdts[0]);
  });
});

describe('packets', () => {
  const FORBIDDEN =
    'a=mbms-mode:broadcast 1 0\na=3GPP-QoE-Metrics:metrics={A};rate=End\na=alternative-tmgi:2\na=mbs-servicetype:broadcast 3\n';
  const template = (address: string) =>
    `v=0\no=- 0 0 IN IP4 192.0.2.1\ns=Data\nc=IN IP4 ${address}\nt=1 2\n${FORBIDDEN}m=application 5000 udp *\n${FORBIDDEN}`;
  const bearerLines = (sdp: string) => sdp.split('\r\n').filter((line) => /^a=(mb|3GPP|alternative)/.test(line));

  it('relays payloads in Proxy mode, with an SDP by 7.2.3', async () => {
    const service = await mbsService(lab, {}, 'mbs-multicast');
    const { bearer, ports, sdp } = await packets.session(proxy(template('192.0.2.1')), service.id);
    expect(bearerLines(sdp)).toEqual([`a=mbs-servicetype:multicast ${parseInt(bearer.tmgi, 16)}`]);
    const heard = await packets.hear(bearer.address, bearer.port);
    await packets.socket()('payload', ports[0]);
    await eventually(() => expect(heard.map(String)).toEqual(['payload']));
  });

  it('forwards whole IP packets in Forward-only mode', async () => {
    const group = [239, 77, 5, 17];
    const properties = proxy(
      template(group.join('.')).replace('5000', `${lab.sachPort + 1}`),
      undefined,
      'Forward-only',
    );
    const { bearer, ports, sdp } = await packets.session(properties, (await mbsService(lab)).id);
    expect(bearerLines(sdp)).toEqual([`a=mbs-servicetype:broadcast ${parseInt(bearer.tmgi, 16)}`]);
    expect(sdp).toContain('\r\nt=0 0\r\n');
    const packet = Buffer.from([
      0x45,
      0,
      0,
      30,
      0,
      0,
      0,
      0,
      1,
      17,
      0,
      0,
      127,
      0,
      0,
      1,
      ...group,
      0,
      9,
      0,
      0,
      0,
      10,
      0,
      0,
      104,
      105,
    ]);
    packet.writeUInt16BE(bearer.port, 22);
    const sum = Array.from({ length: 10 }, (_, word) => packet.readUInt16BE(word * 2)).reduce((a, b) => a + b);
    packet.writeUInt16BE(~((sum & 0xffff) + (sum >> 16)) & 0xffff, 10);
    const heard = await packets.hear(bearer.address, bearer.port);
    await packets.socket()(packet, ports[0]);
    await eventually(() => expect(heard.map(String)).toEqual(['hi']));
  });
});

describe('a schedule', () => {
  /** The first occurrence is cancelled, and the second and third are brought forward to the next seconds. */
  const scheduled = (start: number) => ({
    recurrence: { pattern: 'daily', duration: 3600, times: 4 },
    overrides: [
      { occurrence: 0, cancelled: true },
      { occurrence: 1, start: start + 3, stop: start + 5 },
      { occurrence: 2, start: start + 8, stop: start + 60 },
    ],
  });
  const checkTimes = (start: number, timesMs: number[]) => {
    const seconds = timesMs.map((atMs) => atMs / 1000 - start);
    expect(Math.min(...seconds)).toBeGreaterThanOrEqual(3);
    expect(seconds.some((second) => second < 6.5)).toBe(true);
    expect(seconds.filter((second) => second > 6.5 && second < 8)).toEqual([]);
  };

  it('governs when the bearer sends, for objects and for packets', async () => {
    const { serviceId } = await inMbs(lab);
    const files = await lab.pushSession({ 'max-ingest-bitrate': 200, 'session-stop': null }, { serviceId });
    const relay = await packets.session({ ...proxy(), 'session-stop': null }, serviceId);
    const relayedMs: number[] = [];
    await packets.hear(relay.bearer.address, relay.bearer.port, () => relayedMs.push(Date.now()));
    const start = nowSeconds() + 1;
    await files.update(mbs({ 'operating-mode': 'carousel', ...scheduled(start) }));
    await relay.update(mbs(scheduled(start)));
    await files.push('a.bin', seededBytes(5000));
    const send = packets.socket();
    await sleep(start * 1000 + 1500 - Date.now());
    while (Date.now() < (start + 8) * 1000) await send('tick', relay.ports[0]).then(() => sleep(50));
    await eventually(async () => {
      await send('tick', relay.ports[0]);
      expect(Math.min(relayedMs.at(-1)!, files.tuner.packets.at(-1)!.atMs)).toBeGreaterThan((start + 8) * 1000);
    });
    checkTimes(start, relayedMs);
    checkTimes(
      start,
      files.tuner.packets.filter(({ closeSession }) => !closeSession).map(({ atMs }) => atMs),
    );
  });
});

needs('shared').it('has a validator that takes the manifests above, and finds a misspelt one', () => {
  const faults = (manifest: object) => openApiFaults('TS26517_MBSObjectManifest.yaml', 'ObjectManifest', manifest);
  expect(
    faults({ updateInterval: 1, objects: [{ locator: origin.url, repetitionInterval: 300, keepUpdatedInterval: 1 }] }),
  ).toEqual([]);
  expect(faults({ objects: [{ locater: origin.url }] })).toHaveLength(2);
});
