// What a receiver that knows only the SACH learns of the services that providers set up.
import { activePeriod, CONTENT_TYPES, readBundle, type Bundle } from '@bmsc/announcement';
import { toUri } from '@bmsc/model';
import fc from 'fast-check';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { clientOf, enrol, refusal } from '../support/providers';
import { announce, tuneToSach, versionsOf } from '../support/sach';
import { validate as validateAgainst } from '../support/schemas';

const lab = useLab({ BMSC_CANCELLATION_SECONDS: '4', BMSC_RADIO_EARFCN: '70706', BMSC_RADIO_BANDWIDTH_MHZ: '6' });
const origin = useOrigin();
let sach: Awaited<ReturnType<typeof tuneToSach>>;
beforeEach(async () => void (sach = await tuneToSach(lab)));

const overHttp = async () => Buffer.from(await (await fetch(`${lab.file.unicast}/announcement`)).arrayBuffer());

describe('a service on the SACH', () => {
  it('has its class, names, languages, areas and session, and leads to its files', async () => {
    const resource = await lab.service({
      'service-class': 'urn:example:news',
      'service-names': ['News', 'Nachrichten'],
      'service-languages': ['en', 'de-CH'],
    });
    const session = await lab.pushSession({}, { serviceId: resource.id });
    const { start, bearer } = { start: session.view['session-start'], ...session.view['x-bmsc'] };
    const { service } = await sach.service(resource, ({ schedule }) => schedule?.sessions[0].startSeconds === start);
    expect(service).toMatchObject({
      serviceClass: 'urn:example:news',
      names: [
        { name: 'News', lang: 'en' },
        { name: 'Nachrichten', lang: 'de-CH' },
      ],
      languages: ['en', 'de-CH'],
      requiredCapabilities: [23],
      serviceAreas: [1],
      receiveOnly: false,
      radio: [],
    });
    const [flow] = service.sessions[0].sdp!.flows;
    expect(flow.tmgi).toBe(bearer.tmgi);
    const tuner = await lab.tune(flow);
    await session.push('a.txt', 'found');
    expect(String((await tuner.file('a.txt')).bytes)).toBe('found');
  });

  it("has the operator's radio parameters in receive-only mode", async () => {
    const { service } = await sach.service((await announce(lab, { 'receive-only-mode': true })).service);
    expect(service).toMatchObject({ receiveOnly: true, requiredCapabilities: [23, 27] });
    expect(service.radio).toEqual([{ earfcn: 70706, subcarrierSpacingKhz: 1.25, bandwidthMhz: 6 }]);
  });

  it('is not there before its service-announcement-start-time', async () => {
    const time = nowSeconds() + 3;
    const { service } = await announce(lab, {}, { 'service-announcement-start-time': time });
    await sach.service(service);
    const first = sach.files.find(({ bytes }) => bytes.includes(service['service-id']));
    expect(first!.atMs).toBeGreaterThanOrEqual(time * 1000);
  });

  it('gets a new TOI, a higher version of the changed fragment alone, and a notification', async () => {
    const { service } = await announce(lab);
    const before = await sach.service(service);
    expect(versionsOf(before)).toEqual({ usd: 1, sdp: 1, schedule: 1 });
    await lab.xmb.updateService(service.id, { 'push-notification-configuration': 'Critical' });
    await lab.xmb.updateService(service.id, { 'service-class': 'urn:example:other' });
    const after = await sach.service(service, ({ serviceClass }) => serviceClass === 'urn:example:other');
    expect(versionsOf(after)).toEqual({ usd: 2, sdp: 1, schedule: 1 });
    expect(after.file.toi).toBe(before.file.toi + 1);
    expect(await lab.notified(service.id, 'service-announcement-change', 2)).toHaveLength(2);
  });

  it('returns with higher versions after it was withdrawn', async () => {
    const { service, update } = await announce(lab);
    await sach.service(service);
    await update({ 'service-announcement-start-time': nowSeconds() + 600 });
    await sach.bundle(({ services }) => services.length === 0);
    await update({ 'service-announcement-start-time': null });
    expect(versionsOf(await sach.service(service))).toEqual({ usd: 2, sdp: 2, schedule: 2 });
  });

  it('is repeated for a late joiner, with No-Code on TSI 0, and leaves an empty bundle when it goes', async () => {
    const { service } = await announce(lab);
    const { file } = await sach.service(service);
    const late = await tuneToSach(lab);
    expect((await late.service(service)).file.toi).toBe(file.toi);
    expect(late.packets.filter(({ tsi, codepoint, closeObject }) => tsi || codepoint || closeObject)).toEqual([]);
    await lab.xmb.deleteService(service.id);
    expect((await late.bundle(({ services }) => services.length === 0)).warnings).toEqual([]);
  });
});

describe('the schedule', () => {
  const pulling = (...files: object[]) => ({ 'files-session': { 'ingest-mode': 'Pull', 'file-list': files } });

  it('follows the file list', async () => {
    const url = origin.serve('/a', 'a');
    const { service, session, update } = await announce(lab, {}, pulling({ 'file-url': url }));
    const [startSeconds, stopSeconds] = [session['session-start'], session['session-stop']];
    expect((await sach.service(service)).service.schedule?.files).toMatchObject([
      { uri: url, deliveries: [{ startSeconds, stopSeconds }] },
    ]);
    await update(pulling({ 'file-url': url }, { 'file-url': `${url}2`, 'file-earliest-fetch-time': startSeconds + 9 }));
    const later = await sach.service(service, ({ schedule }) => schedule?.files.length === 2);
    expect(later.service.schedule?.files[1].deliveries).toEqual([{ startSeconds: startSeconds + 9, stopSeconds }]);
  });

  it('gives no window to a file that is kept up to date, since a window holds one version', async () => {
    const entry = { 'file-url': origin.serve('/kept', 'a') };
    const { service, update } = await announce(lab, {}, pulling(entry));
    await sach.service(service, ({ schedule }) => schedule?.files[0]?.deliveries?.length === 1);
    await update(pulling({ ...entry, 'keep-update-interval': 60 }));
    await sach.service(service, ({ schedule }) => schedule?.files[0].deliveries?.length === 0);
  });

  it.each(['deleted', 'cut short'])('cancels a session that is %s, and drops it later', async (how) => {
    const { service, session, update } = await announce(lab, {}, { 'session-start': nowSeconds() - 10 });
    await sach.service(service);
    await (how === 'deleted'
      ? lab.xmb.deleteSession(service.id, session.id)
      : update({ 'session-stop': nowSeconds() }));
    const { schedule } = (await sach.service(service, (now) => now.schedule?.overrides.length === 1)).service;
    expect(schedule?.overrides).toMatchObject([{ index: Number(session.id), cancelled: true }]);
    expect(activePeriod(schedule!, nowSeconds())).toBeUndefined();
    await sach.bundle(({ services }) => services.length === 0);
  });

  it('does not cancel a session that ends on time', async () => {
    const { service } = await announce(lab, {}, { 'session-start': nowSeconds(), 'session-stop': nowSeconds() + 4 });
    await sach.service(service);
    await sach.bundle(({ services }) => services.length === 0);
    expect(sach.files.filter(({ bytes }) => bytes.includes('cancelled'))).toEqual([]);
  });

  it('is left without files where they would crowd out other services', async () => {
    const fetchLater = { 'file-earliest-fetch-time': nowSeconds() + 3000 };
    const long = Array.from({ length: 100 }, (_, n) => ({
      'file-url': `${origin.url}/${n}/${'&'.repeat(4000)}`,
      ...fetchLater,
    }));
    const { service } = await announce(lab, {}, pulling(...long));
    expect((await sach.service(service)).service.schedule).toMatchObject({ sessions: [{}], files: [] });
  });

  needs('shared', 'xmllint').it(
    'and the USD validate off the wire, whatever text and URLs a provider gave',
    async () => {
      const pieces = fc.array(fc.constantFrom(...':/?#[]@%&<"\\ |ü1a', '[::1]', '//', ':80'), { maxLength: 8 });
      const urls = fc.tuple(fc.constantFrom('http://', 'http://h', 'http:', 'urn:', 'x://'), pieces);
      const accepted = fc
        .sample(urls, { seed: 4, numRuns: 1500 })
        .map(([start, rest]) => (start + rest.join('')).trim())
        .filter((url) => URL.canParse(url));
      const distinct = [...new Map(accepted.map((url) => [toUri(url), url])).values()];
      const fetchLater = { 'file-url': `${origin.url}/later`, 'file-earliest-fetch-time': nowSeconds() + 3000 };
      const files = pulling(...distinct.map((url) => ({ ...fetchLater, 'file-display-url': url })));
      const boundary = /--bmsc-\w+/.exec(String((await sach.bundle()).file.bytes))![0];
      const text = `</name>&]]>"\r\n${boundary}--\r\n\r\nm=audio 1 RTP/AVP 0`;
      const properties = { 'service-id': "mbms://a.example:1/%2F:@'", 'service-class': text, 'service-names': [text] };
      const { service } = await announce(lab, { ...properties, 'receive-only-mode': true }, files);
      await sach.service((await announce(lab, {}, { 'x-bmsc': { profile: '5g-mag' } })).service);
      const heard = await sach.service(service);
      expect(heard.warnings).toEqual([]);
      expect(heard.service).toMatchObject({
        serviceClass: text,
        names: [{ name: text }],
        sessions: [{ sdp: { flows: [{}] } }],
      });
      expect(heard.service.schedule?.files.map(({ uri }) => uri)).toEqual(distinct.map(toUri));
      expect(distinct.length).toBeGreaterThan(300);
      const bootstrap = await (await fetch(`${lab.file.unicast}/announcement/bootstrap`)).arrayBuffer();
      expect([heard, readBundle(Buffer.from(bootstrap))].map(validate)).toEqual([4, 2]);
    },
  );
});

/** Gives the number of documents that xmllint has accepted. */
function validate({ fragments }: Bundle) {
  const schemas = {
    [CONTENT_TYPES.usd]: 'USD-schema-main.xsd',
    [CONTENT_TYPES.schedule]: 'Schedule-Description-Main.xsd',
  };
  return Object.entries(schemas).flatMap(([type, schema]) => {
    const documents = fragments.filter(({ contentType }) => contentType === type);
    return documents.map(({ body }) => validateAgainst(`metadata/${schema}`, body));
  }).length;
}

describe('the Content Provider mode', () => {
  const OWN = { 'service-announcement-mode': 'Content Provider' };

  it('gives the bundle to that provider alone', async () => {
    const { service, session } = await announce(lab, OWN);
    const url = session['files-session']['sa-file-url'];
    const { services } = readBundle(await lab.xmb.call<Buffer>('GET', url));
    expect(services).toMatchObject([{ serviceId: service['service-id'], sessions: [{ sdp: {} }] }]);
    expect(await refusal((await enrol(lab)).xmb.call('GET', url))).toMatch(/^404/);
    expect(await refusal(clientOf(lab).call('GET', url))).toMatch(/^401/);

    const other = await announce(lab);
    expect(other.session['files-session']['sa-file-url']).toBeUndefined();
    expect((await sach.service(other.service)).services).toHaveLength(1);
    expect(String(await overHttp())).not.toContain(service['service-id']);
  });

  it('takes a service off the SACH, and says when a session is not announced yet', async () => {
    const { service, update } = await announce(lab);
    await sach.service(service);
    await lab.xmb.updateService(service.id, OWN as any);
    await sach.bundle(({ services }) => services.length === 0);
    const idle = await update({ 'service-announcement-start-time': nowSeconds() + 600 });
    expect(await refusal(lab.xmb.call('GET', idle['files-session']['sa-file-url']))).toMatch(/^409.*Session Idle/);
  });
});

describe('over HTTP', () => {
  it('the bundle is that of the SACH, with an ETag and gzip', async () => {
    const { service } = await announce(lab);
    const { file } = await sach.service(service);
    const get = (headers = {}) => fetch(`${lab.file.unicast}/announcement`, { headers });
    const [zipped, plain] = [await get(), await get({ 'Accept-Encoding': 'identity' })];
    expect([zipped, plain].map(({ headers }) => headers.get('Content-Encoding'))).toEqual(['gzip', null]);
    expect(plain.headers.get('Content-Type')).toMatch(/^multipart\/related; boundary=/);
    for (const answer of [zipped, plain]) expect(Buffer.from(await answer.arrayBuffer())).toEqual(file.bytes);
    const known = { 'If-None-Match': zipped.headers.get('ETag') };
    expect((await get(known)).status).toBe(304);
    await lab.xmb.deleteService(service.id);
    await eventually(async () => expect((await get(known)).status).toBe(200));
  });

  it.each(['/bootstrap.multipart', '/announcement/bootstrap'])(
    'the bootstrap at %s describes the SACH',
    async (path) => {
      const bytes = await (await fetch(lab.file.unicast + path)).arrayBuffer();
      expect(readBundle(Buffer.from(bytes)).services[0].sessions[0].sdp?.flows).toMatchObject([
        { address: '224.0.0.120', port: lab.sachPort, tsi: 0, tmgi: '00000100F110', fec: { scheme: 'none' } },
      ]);
    },
  );
});

describe('a service id', () => {
  it('may be an mbms:// URL that no other service has, and works in a path', async () => {
    const id = 'mbms://tv.example/News/a%20b';
    const { service } = await announce(lab, { 'service-id': 'MBMS://TV.example/News/a%20b' });
    expect(service['service-id']).toBe(id);
    await sach.service(service);
    expect(await lab.xmb.call('GET', `/services/${encodeURIComponent(id)}/sessions`)).toHaveLength(1);
    expect(await refusal((await enrol(lab)).xmb.createService({ 'service-id': id }))).toMatch(/^409 service-id/);
    const other = await lab.service();
    expect(await refusal(lab.xmb.updateService(other.id, { 'service-id': id }))).toMatch(/^409 service-id/);
    const renamed = await lab.xmb.updateService(service.id, { 'service-id': 'mbms://tv.example' });
    expect((await sach.service(renamed)).services.map(({ serviceId }) => serviceId)).toEqual(['mbms://tv.example']);
  });

  it('may be any other URI that is free', async () => {
    const { service } = await announce(lab, { 'service-id': 'urn:example:mine' });
    expect(service['service-id']).toBe('urn:example:mine');
    await sach.service(service);
    expect(await refusal(lab.service({ 'service-id': 'urn:example:mine' }))).toMatch(/^409 service-id/);
  });

  it.each(['no URI', 'mbms://', 'mbms:a', 'mbms://a/b&label=c', 'mbms://a/b c', 'mbms://a/%', 'mbms://rom.3gpp.org'])(
    'is refused as %s',
    async (id) => expect(await refusal(lab.service({ 'service-id': id }))).toMatch(/^400 service-id/),
  );
});
