// A default announcement, as it comes off the wire, against each "shall" of TS 26.346 L.2 to L.4 that binds a BM-SC.
import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { readXml, type XmlElement } from '@bmsc/xml';
import { eventually } from '../support/eventually';
import { DASH, HLS } from '../support/ffmpeg-source';
import { Lab, nowSeconds } from '../support/lab';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { announce, tuneToSach } from '../support/sach';
import { validate } from '../support/schemas';

const TYPES = {
  envelope: 'application/mbms-envelope+xml',
  usd: 'application/mbms-user-service-description+xml',
  schedule: 'application/mbms-schedule+xml',
  procedures: 'application/mbms-associated-procedure-description+xml',
};
const INIT = Buffer.from('\0\0\0\x08ftyp');
const MPD = `<MPD mediaPresentationDuration="PT60S"><Period><AdaptationSet><Representation id="v"/>
  <SegmentTemplate duration="2" initialization="init.mp4" media="$Number$.m4s"/></AdaptationSet></Period></MPD>`;
const MASTER = '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\nv.m3u8\n';
const PLAYLIST = '#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MAP:URI="init.mp4"\n#EXTINF:2,\n1.m4s\n';

const lab = new Lab();
const origin = useOrigin();

/** The named descendants of an element, and the element itself. */
const all = (root: XmlElement, name?: string): XmlElement[] =>
  [root, ...root.children.flatMap((one) => all(one))].filter((one) => !name || one.name === name);
const texts = (root: XmlElement, name: string) => all(root, name).map(({ text }) => text);
const attribute = (root: XmlElement, name: string) => all(root).flatMap(({ attributes }) => attributes.get(name) ?? []);
const namesIn = (root: XmlElement) => all(root).flatMap(({ name, attributes }) => [name, ...attributes.keys()]);
const uses = (root: XmlElement, names: string) => namesIn(root).filter((name) => names.split(/\s+/).includes(name));
const md5 = (bytes: Buffer) => createHash('md5').update(bytes).digest('base64');

/** Without our reader of bundles, which forgives much. */
function open(gzipped: Buffer) {
  const text = gunzipSync(gzipped).toString();
  const [head, ...rest] = text.split(`\r\n--${/boundary="(.*?)"/.exec(text)![1]}`);
  const parts = rest.slice(0, -1).map((part) => {
    const [headers, body] = [part.slice(0, part.indexOf('\r\n\r\n')), part.slice(part.indexOf('\r\n\r\n') + 4)];
    const header = (name: string) => new RegExp(`^Content-${name}: (.*)`, 'm').exec(headers)![1];
    return { type: header('Type'), location: header('Location'), encoding: header('Transfer-Encoding'), body };
  });
  const items = all(readXml(parts[0].body), 'item').map(({ attributes }) => Object.fromEntries(attributes));
  const partAt = (location: string) => parts.find((part) => part.location === location)!;
  const services = parts
    .filter(({ type }) => type === TYPES.usd)
    .map(({ body, location }) => {
      const usd = readXml(body);
      const [method] = all(usd, 'deliveryMethod');
      const [scheduleUri] = texts(usd, 'scheduleDescriptionURI');
      const sdpUri = method.attributes.get('sessionDescriptionURI')!;
      const proceduresUri = method.attributes.get('associatedProcedureDescriptionURI')!;
      const [schedule, procedures] = [scheduleUri, proceduresUri].map((uri) => readXml(partAt(uri).body));
      const own = [location, sdpUri, scheduleUri, proceduresUri, ...attribute(usd, 'appServiceDescriptionURI')];
      const [id] = attribute(usd, 'serviceId');
      return { id, usd, schedule, procedures, sdp: partAt(sdpUri).body, scheduleUri, proceduresUri, own };
    });
  const itemAt = (location: string) => items.find(({ metadataURI }) => metadataURI === location)!;
  return { head, parts, items, services, partAt, itemAt };
}

/** Services of files, DASH and HLS on air, and one with two sessions to come. The first is then changed. */
async function listen() {
  await lab.start();
  const sach = await tuneToSach(lab);
  for (const folder of ['/files/', '/dash/', '/hls/'])
    origin.serve(folder, (request, response) => response.end(request.url!.endsWith('init.mp4') ? INIT : 'media'));
  origin.serve('/hls/v.m3u8', PLAYLIST);
  const urls = { dash: origin.serve('/dash/a.mpd', MPD), hls: origin.serve('/hls/a.m3u8', MASTER) };
  const live = (type: string, url: string) =>
    lab.session({
      'application-session': { 'ingest-mode': 'Pull', 'application-service': type, 'application-entry-point-url': url },
    });
  const files = await lab.pullSession([`${origin.url}/files/a.bin`], { 'session-stop': nowSeconds() + 3600 });
  const sessions = [files, await live(DASH, urls.dash), await live(HLS, urls.hls)];
  const twice = await announce(lab);
  const later = { 'session-start': nowSeconds() + 86_400, 'files-session': { 'ingest-mode': 'Push' } } as const;
  await lab.xmb.createSession(twice.service.id, later);

  await eventually(() => sessions.every(({ tuner }) => tuner.envelopes.length >= 2));
  const before = (await sach.bundle(({ services }) => services.at(3)?.sessions.length === 2)).file;
  await files.update({ 'session-stop': nowSeconds() + 7200 });
  const after = (await sach.bundle(({ file }) => file.toi > before.toi)).file;
  await eventually(() => files.tuner.envelopes.length === 3);
  const tuners = sessions.map(({ tuner }) => tuner);
  const fdts = [...sach.fdts, ...tuners.flatMap(({ allFdts }) => allFdts)];
  const sa = open(after.onAir);
  return { ...sa, sach, before, after, urls, tuners, twice, fdts: fdts.map((xml) => readXml(xml)), fdtTexts: fdts };
}

let heard: Awaited<ReturnType<typeof listen>>;
beforeAll(async () => void (heard = await listen()), 90_000);
afterAll(() => lab.stop());

const eachService = (check: (service: (typeof heard.services)[number]) => void) => () => {
  expect(heard.services).toHaveLength(4);
  heard.services.forEach(check);
};
const filesOf = (fdts: string[]) =>
  fdts.flatMap((xml) => all(readXml(xml), 'File')).map(({ attributes }) => attributes);
const timeOf = (text: string | undefined) => Date.parse(text!);

describe('L.2.2 and L.2.3, the channel and its file', () => {
  it('L.2.2, L.3: the SACH repeats one SA file and nothing else', async () => {
    const locations = filesOf(heard.sach.fdts).map((file) => file.get('Content-Location'));
    expect([...new Set(locations)]).toEqual(['bootstrap.multipart.gzip']);
    await eventually(() => heard.sach.passes().filter(({ toi }) => toi === heard.after.toi).length > 1);
  });

  it('L.2.3: it is a .gzip file that holds its original name', () => {
    const { onAir, contentType } = heard.after;
    expect([contentType, onAir.readUInt16BE(0), onAir[3] & 8]).toEqual(['application/gzip', 0x1f8b, 8]);
    expect(onAir.toString('latin1', 10, onAir.indexOf(0, 10))).toBe('bootstrap.multipart');
  });

  it('L.2.3: a change comes under the same URL with a new Content-MD5', () => {
    const described = filesOf(heard.sach.fdts);
    const sums = [heard.before, heard.after].map(({ toi }) =>
      described.find((file) => file.get('TOI') === String(toi))!.get('Content-MD5'),
    );
    expect(sums).toEqual([md5(heard.before.onAir), md5(heard.after.onAir)]);
    expect(sums[0]).not.toBe(sums[1]);
  });

  it('L.2.3: it is multipart/related, and its root is its one envelope, which embeds nothing', () => {
    expect(heard.head).toMatch(/^Content-Type: multipart\/related;.*type="application\/mbms-envelope\+xml"/m);
    expect(heard.parts.flatMap(({ type }, at) => (type === TYPES.envelope ? at : []))).toEqual([0]);
    expect(heard.parts[0].body).not.toContain('metadataFragment');
  });

  it('L.2.3, L.2.4: each fragment has one item, in one version, with an absolute HTTP URL of its own', async () => {
    const locations = heard.parts.map(({ location }) => location);
    expect(heard.items.map(({ metadataURI }) => metadataURI)).toEqual(locations.slice(1));
    expect(new Set(locations).size).toBe(locations.length);
    expect(locations.filter((location) => !location.startsWith('http://'))).toEqual([]);
    const { sdp, own } = heard.services[0];
    expect(await (await fetch(own[1])).text()).toBe(sdp);
  });

  it('L.2.3, L.3: it has the manifests, and each initialization segment in base64 at the URL that they name', () => {
    expect(heard.partAt(heard.urls.dash).body).toContain('initialization="init.mp4"');
    expect(heard.partAt(heard.urls.hls).body).toContain('#EXT-X-STREAM-INF');
    for (const url of Object.values(heard.urls))
      expect(heard.partAt(new URL('init.mp4', url).href)).toMatchObject({
        encoding: 'base64',
        body: INIT.toString('base64'),
      });
  });
});

describe('L.2.4, the envelope', () => {
  it(
    'L.2.4: the fragments of a service share one validity, which ends within a day',
    eachService(({ own }) => {
      const items = own.map(heard.itemAt);
      expect(new Set(items.map(({ validFrom, validUntil }) => validFrom + validUntil)).size).toBe(1);
      expect(timeOf(items[0].validFrom)).toBeLessThan(Date.now());
      expect(timeOf(items[0].validUntil)).toBeGreaterThan(Date.now());
      expect(timeOf(items[0].validUntil)).toBeLessThanOrEqual(Date.now() + 86_400_000);
    }),
  );

  it('L.2.4: a changed fragment has the next version, both on the SACH and in band', () => {
    const { scheduleUri } = heard.services[0];
    const version = Number(open(heard.before.onAir).itemAt(scheduleUri).version) + 1;
    expect(heard.itemAt(scheduleUri).version).toBe(String(version));
    const [item] = all(readXml(String(heard.tuners[0].envelopes[2].bytes)), 'item');
    expect(Object.fromEntries(item.attributes)).toEqual(heard.itemAt(scheduleUri));
    expect(texts(item, 'metadataFragment')[0].trim()).toBe(heard.partAt(scheduleUri).body.trim());
  });
});

describe('L.2.5 to L.2.7, the fragments', () => {
  it(
    'L.2.5: a USBD has one service, with an id, a class, one delivery method and one schedule',
    eachService(({ usd }) => {
      const once = 'userServiceDescription serviceId serviceClass deliveryMethod schedule schemaVersion';
      expect(uses(usd, once).sort()).toEqual(once.split(' ').sort());
      expect([...new Set(texts(usd, 'delimiter'))]).toEqual(['0']);
    }),
  );

  it(
    'L.2.5, L.3: it requires feature 23',
    eachService(({ usd }) => expect(texts(usd, 'feature')).toEqual(['23'])),
  );

  it('L.2.5: DASH has one mediaPresentationDescription, and HLS one appService of its type', () => {
    const [, dash, hls] = heard.services;
    expect(texts(dash.usd, 'mpdURI')).toEqual([heard.urls.dash]);
    expect(attribute(hls.usd, 'mimeType')).toEqual(['application/vnd.apple.mpegurl']);
    expect(attribute(hls.usd, 'appServiceDescriptionURI')).toEqual([heard.urls.hls]);
  });

  it(
    'L.2.5: areas stand beside a frequency in infoBinding and nowhere else, and nothing unsupported is used',
    eachService(({ usd }) => {
      expect(all(usd, 'infoBinding')[0].children.map(({ name }) => name)).toEqual(['serviceArea', 'radioFrequency']);
      expect(texts(usd, 'serviceArea')).toEqual(['1']);
      const unsupported = `fecDescriptionURI accessGroup serviceGroup initiationRandomization terminationRandomization
        Registration accessGroupId protectionDescriptionURI alternativeAccessDelivery unicastAppService appComponent
        inbandMetadata identicalContent alternativeContent KeepUpdatedService`;
      expect(uses(usd, unsupported)).toEqual([]);
    }),
  );

  it(
    'L.2.6: each session has a start, a stop and an index, in UTC, and nothing unsupported is used',
    eachService(({ schedule }) => {
      const sessions = all(schedule, 'sessionSchedule');
      expect([texts(schedule, 'schemaVersion'), sessions.length > 0]).toEqual([['3'], true]);
      for (const session of sessions) expect(uses(session, 'start stop index')).toEqual(['start', 'stop', 'index']);
      const times = ['start', 'stop', 'end'].flatMap((name) => [
        ...texts(schedule, name),
        ...attribute(schedule, name),
      ]);
      expect(times.filter((time) => !time.endsWith('Z'))).toEqual([]);
      const unsupported = `scheduleUpdate serviceId serviceClass reoccurencePattern numberOfTimes reoccurenceStopTime
        receptionFiltering FDTInstanceURI recurrenceAndMonitoring sessionDescriptionURI`;
      expect(uses(schedule, unsupported)).toEqual([]);
    }),
  );

  it("L.2.6: a file's window lies within the session of its serviceSchedule", () => {
    const [schedule] = all(heard.services[0].schedule, 'serviceSchedule');
    expect(timeOf(attribute(schedule, 'start')[0])).toBeGreaterThanOrEqual(timeOf(texts(schedule, 'start')[0]));
    expect(timeOf(attribute(schedule, 'end')[0])).toBeLessThanOrEqual(timeOf(texts(schedule, 'stop')[0]));
  });

  it(
    'L.2.7: the procedures have neither repair by broadcast nor consumption reports',
    eachService(({ procedures }) =>
      expect(uses(procedures, 'postFileRepair bmFileRepair consumptionReport')).toEqual(['postFileRepair']),
    ),
  );

  needs('shared', 'xmllint').it('L.2.5, L.4.5: all is valid against its schema, with the delimiters in place', () => {
    const schemas = {
      [TYPES.envelope]: 'envelope',
      [TYPES.usd]: 'USD-schema-main',
      [TYPES.schedule]: 'Schedule-Description-Main',
      [TYPES.procedures]: 'associatedprocedure',
    };
    const inBand = heard.tuners[0].envelopes.map(({ bytes }) => ({ type: TYPES.envelope, body: String(bytes) }));
    const documents = [...heard.parts, ...inBand].filter(({ type }) => type in schemas);
    for (const { type, body } of documents) validate(`metadata/${schemas[type]}.xsd`, body);
    expect(documents.length).toBeGreaterThanOrEqual(17);
  });
});

describe('L.2.8 and L.3, in band', () => {
  it('L.2.6, L.3: the schedule and the procedures come in each session, each alone in an envelope, at their URLs', () => {
    for (const [at, { envelopes }] of heard.tuners.entries()) {
      const { scheduleUri, proceduresUri } = heard.services[at];
      const roots = envelopes.slice(0, 2).map(({ bytes }) => readXml(String(bytes)));
      expect(roots.map((root) => uses(root, 'item metadataFragment').length)).toEqual([2, 2]);
      expect(roots.flatMap((root) => attribute(root, 'metadataURI')).sort()).toEqual(
        [scheduleUri, proceduresUri].sort(),
      );
    }
  });

  it('L.2.8: an envelope has its type, a Content-MD5, and a URL of its own that a change leaves as it is', () => {
    const [{ envelopes, allFdts }] = heard.tuners;
    const described = filesOf(allFdts).filter((file) => file.get('Content-Type') === TYPES.envelope);
    expect(new Set(described.map((file) => file.get('Content-MD5')))).toEqual(
      new Set(envelopes.map(({ bytes }) => md5(bytes))),
    );
    const locations = new Set(envelopes.map(({ location }) => location));
    expect([locations.size, heard.services[0].own.filter((uri) => locations.has(uri))]).toEqual([2, []]);
  });

  it('L.2.8: they are repeated, for a receiver that joins later', async () => {
    const [, port, address] = /^m=application (\d+)[^]*?^c=IN IP4 ([\d.]+)/m.exec(heard.services[0].sdp)!;
    const late = await lab.tune({ address, port: Number(port) });
    await eventually(() => late.envelopes.length > 0, 20_000);
    expect(heard.tuners[0].envelopes.map(({ toi }) => toi)).toContain(late.envelopes[0].toi);
  });
});

it('L.2.9: the bootstrap is at /bootstrap.multipart, and its USBD has a class and requires feature 23', async () => {
  const text = await (await fetch(`${lab.file.unicast}/bootstrap.multipart`)).text();
  expect(text).toMatch(/<userServiceDescription [^>]*serviceClass="[^]*<feature>23<[^]*a=flute-tsi:0/);
  expect(text).not.toContain('file:');
});

describe('L.4, the download profile', () => {
  it('L.4.2, L.4.4: each file has its location, TOI, length, type, MD5 and FEC', () => {
    const files = filesOf(heard.fdtTexts);
    const fec = ['FEC-Encoding-ID', 'Maximum-Source-Block-Length', 'Encoding-Symbol-Length'].map((n) => `FEC-OTI-${n}`);
    for (const file of files) {
      const ofRaptor = file.get(fec[0]) === '1' ? ['FEC-OTI-Scheme-Specific-Info'] : [];
      const needed = ['Content-Location', 'TOI', 'Content-Length', 'Content-Type', 'Content-MD5', ...fec, ...ofRaptor];
      expect(needed.filter((name) => !file.has(name))).toEqual([]);
    }
    expect(files.length).toBeGreaterThan(10);
  });

  it('L.4.2 to L.4.4: no FDT has what a sender must not use', () => {
    const barred = `Content-Encoding FEC-OTI-FEC-Instance-ID Group Complete FullFDT MBMS-Session-Identity-Expiry
      Transfer-Length Decryption-KEY-URI FEC-Redundancy-Level MBMS-Session-Identity`;
    expect(heard.fdts.flatMap((fdt) => uses(fdt, barred))).toEqual([]);
  });

  it('L.4.7: the FEC is No-Code or Raptor', () => {
    const ids = heard.fdts.flatMap((fdt) => attribute(fdt, 'FEC-OTI-FEC-Encoding-ID'));
    expect(new Set(ids)).toEqual(new Set(['0', '1']));
  });

  it(
    'L.2.5, L.4.8: an SDP has one FLUTE channel, with its source, group, TSI, times, rate and bearer mode',
    eachService(({ sdp }) => {
      expect(sdp.match(/^m=.*/gm)).toEqual([expect.stringMatching(/^m=application \d+ FLUTE\/UDP 0/)]);
      const needed = ['a=source-filter:', 'c=IN ', 'a=flute-tsi:', 't=', 'b=', 'a=mbms-mode:'];
      expect(needed.filter((start) => !sdp.includes(`\n${start}`))).toEqual([]);
    }),
  );
});

describe('afterwards', () => {
  it("L.2.5: a service's next session becomes its one delivery method when the first has gone", async () => {
    const { service, session } = heard.twice;
    await lab.xmb.deleteSession(service.id, session.id);
    const { file } = await heard.sach.service(service, ({ schedule }) => schedule?.overrides.length === 1);
    const { usd, sdp } = open(file.onAir).services[3];
    expect([texts(usd, 'feature'), all(usd, 'deliveryMethod').length]).toEqual([['23'], 1]);
    expect([heard.services[3].sdp, sdp].map((text) => text.includes(session['x-bmsc'].bearer.address))).toEqual([
      true,
      false,
    ]);
  });

  it('L.2.4: a deleted service gets a validUntil in the past for its fragments', async () => {
    await lab.xmb.deleteService(heard.twice.service.id);
    const { file } = await heard.sach.bundle(({ services }) => services.length === 3);
    const items = heard.services[3].own.map(open(file.onAir).itemAt);
    expect(items.map(({ validUntil }) => timeOf(validUntil) < Date.now())).toEqual([true, true, true, true]);
  });
});
