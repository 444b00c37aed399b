// Filters, ranked repair servers and the caching indication (TMB2 table 8.18.3.1-2), from xMB to the client.
import type { ClientOptions } from '@bmsc/client';
import { parseEndpoint } from '@bmsc/udp';
import { spawnCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { HLS } from '../support/ffmpeg-source';
import { seededBytes } from '../support/flute';
import { nowSeconds, useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { bytesAt, registerApp, useClients } from '../support/mbms-client';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { refusal } from '../support/providers';
import { announce, tuneToSach } from '../support/sach';
import { validate } from '../support/schemas';

const lab = useLab();
const origin = useOrigin();
const startClient = useClients();
const withSchemas = needs('xmllint', 'shared');

async function receiver(options: ClientOptions = {}) {
  const client = await startClient({ sach: parseEndpoint(lab.file.sach), ...options });
  const app = await registerApp(client);
  return {
    ...app,
    names: () =>
      client
        .services()
        .map(({ serviceId }) => serviceId)
        .sort(),
    async capture(session: { serviceId: number }) {
      const serviceId = (await lab.xmb.getService(session.serviceId))['service-id']!;
      await app.listed(serviceId);
      await app.api.startFdCapture({ serviceId });
    },
    file: async (nth = 1) => (await app.heard('fileAvailable', nth))[nth - 1],
  };
}

/** The text of each of a service's fragments, by the end of its location. */
async function fragmentsOf(resource: object) {
  const { service, fragments } = await (await tuneToSach(lab)).service(resource);
  const own = fragments.filter(({ location }) => service.fragmentLocations.includes(location));
  return (name: string) => own.find(({ location }) => location.endsWith(name))!.body.toString();
}

describe('a filter', () => {
  const filtered = (name: string, filter?: object) =>
    announce(lab, { 'service-id': `mbms://${name}` }, { 'x-bmsc': { filter } });

  withSchemas.it('is announced by the filter schema, and named by the schedule', async () => {
    const { service, session } = await filtered('all.example', {
      cells: ['ECGI-ff', 'FFFFFFFFFFFFFFFF'],
      groups: ['<a> & "b"'],
      start: '2030-01-01T00:00:00Z',
      stop: '2040-01-01T00:00:00Z',
      duration: 60,
    });
    const text = await fragmentsOf(service);
    validate('metadata/FilterDescription.xsd', text('filters.xml'));
    validate('metadata/Schedule-Description-Main.xsd', text('schedule.xml'));
    expect(text('filters.xml').match(/(?<=<(cellID|\w+Time|duration|r12:groupID)>)[^<]*/g)).toEqual([
      '255',
      '18446744073709551615',
      '4102444800',
      '123010304',
      '60',
      '&lt;a&gt; &amp; &quot;b&quot;',
    ]);
    expect(text('filters.xml')).toContain(`id="urn:bmsc:filter:${session.id}"`);
    expect(text('schedule.xml')).toMatch(
      new RegExp(`Reference=".*filters.xml"[^]*filterID="urn:bmsc:filter:${session.id}"`),
    );
  });

  it('shows a service only to receivers in its cells, its groups and its time', async () => {
    await filtered('cell.example', { cells: ['00F1100000101', 'ECGI-2'] });
    await filtered('group.example', { groups: ['staff', 'press'] });
    await filtered('both.example', { cells: ['2'], groups: ['press'] });
    await filtered('over.example', { stop: nowSeconds() - 1 });
    const later = await filtered('later.example', { start: nowSeconds() + 3600 });
    await filtered('open.example');
    const cases: [ClientOptions, string[]][] = [
      [{}, ['open']],
      [{ cell: 'ecgi-f1100000101', groups: ['press'] }, ['cell', 'group', 'open']],
      [{ cell: '3', groups: ['Staff'] }, ['open']],
      [{ cell: '2', groups: ['x', 'press'] }, ['both', 'cell', 'group', 'open']],
    ];
    for (const [options, names] of cases) {
      const app = await receiver(options);
      await app.listed('mbms://open.example');
      expect(app.names()).toEqual(names.map((name) => `mbms://${name}.example`));
    }
    const command = spawnCli(['client', '--sach', lab.file.sach, '--cell', '2', '--group', 'press', '--json']);
    await command.waitFor(/both\.example/).finally(() => command.stop());
    const app = await receiver();
    await later.update({ 'x-bmsc': { filter: { start: nowSeconds() + 2 } } });
    await app.listed('mbms://later.example');
  });

  it('keeps a receiver off the one session that is not for it, and bounds its access to the files', async () => {
    const open = await lab.pushSession();
    const closed = await lab.pushSession(
      { 'x-bmsc': { filter: { groups: ['staff'], duration: 600 } } },
      { serviceId: open.serviceId },
    );
    await (
      await tuneToSach(lab)
    ).service(await lab.xmb.getService(open.serviceId), ({ sessions }) => sessions.length === 2);
    const [guest, member] = [await receiver(), await receiver({ groups: ['staff'] })];
    await Promise.all([guest.capture(open), member.capture(open)]);
    await closed.push('secret', 'secret');
    expect((await member.file()).availabilityDeadline).toBeLessThanOrEqual(600);
    await open.push('news', 'news');
    await Promise.all([guest.file(), member.file(2)]);
    const names = (app: typeof guest) => app.seen('fileAvailable').map(({ fileUri }) => fileUri.split('/').at(-1));
    expect([names(guest), names(member)]).toEqual([['news'], ['secret', 'news']]);
  });
});

describe('a list of repair servers', () => {
  withSchemas.it('is announced within the procedures schema', async () => {
    const servers = [
      { priority: 2 },
      { uri: 'http://ranges.example/', priority: 0, symbols: false, 'byte-ranges': true },
      { uri: 'http://first.example/?a&b', 'available-until': '2031-01-01T00:00:00Z' },
    ];
    const { service, session } = await announce(lab, {}, { 'x-bmsc': { repair: { servers } } });
    const text = (await fragmentsOf(service))('procedures.xml');
    validate('metadata/associatedprocedure.xsd', text);
    expect(text.match(/(?<=<serviceURI>)[^<]*/g)).toEqual([
      'http://first.example/?a&amp;b',
      `${lab.file.unicast}/repair/${session.id}`,
    ]);
    expect(text).toContain('availableUntil="2031-01-01T00:00:00Z"');
  });

  it('is asked by priority, each server in its own way, and not after its time', async () => {
    const asked: string[] = [];
    const failing = (name: string, more: object) => ({
      uri: origin.serve(`/${name}/`, ({ url, headers }, response) => {
        asked.push(`${name} ${headers.range ? 'bytes' : url!.includes('SBN=') && 'symbols'}`);
        response.writeHead(500).end();
      }),
      ...more,
    });
    const servers = [
      failing('spare', { priority: 9 }),
      failing('c', { priority: 4 }),
      { priority: 5 },
      failing('b', { priority: 3, symbols: false, 'byte-ranges': true }),
      failing('gone', { priority: 0, 'available-until': nowSeconds() - 1 }),
      failing('a', { priority: 2 }),
    ];
    const session = await lab.pushSession({
      'x-bmsc': { fec: { scheme: 'none' }, repair: { servers, offset: 0, period: 0 } },
    });
    const app = await receiver({ lossPercent: 10, seed: 1, silenceSeconds: 2 });
    await app.capture(session);
    const content = seededBytes(200_000);
    await session.push('a.bin', content);
    expect((await bytesAt((await app.file()).fileLocation)).equals(content)).toBe(true);
    expect(asked).toEqual(['a symbols', 'b bytes', 'c symbols']);
  });
});

describe('the caching indication', () => {
  withSchemas.it('is in the FDT, and tells the client how long to keep a file', async () => {
    const session = await lab.pushSession({ 'x-bmsc': { caching: { allowed: false } } });
    const app = await receiver();
    await app.capture(session);
    await session.push('fleeting', 'a');
    const fleeting = await app.file();
    expect(fleeting.availabilityDeadline).toBeLessThanOrEqual(60);
    expect((await fetch(fleeting.fileLocation)).headers.get('cache-control')).toBe('no-store');

    await session.update({ 'x-bmsc': { caching: { allowed: true, 'max-age': 600 } } });
    await session.push('brief', 'b');
    const { availabilityDeadline } = await app.file(2);
    expect(availabilityDeadline).toBeGreaterThan(60);
    expect(availabilityDeadline).toBeLessThanOrEqual(601);
    await session.tuner.file('brief');
    const fdts = ['fleeting', 'brief'].map((name) => session.tuner.fdts.find((xml) => xml.includes(name))!);
    expect(fdts.map((xml) => /Cache-Control>\s*<mbms2007:([\w-]+)/.exec(xml)?.[1])).toEqual(['no-cache', 'Expires']);
    for (const xml of fdts) validate('fdt/FLUTE-FDT-3GPP-Main.xsd', xml);
  });

  it("tells the network's caches what they may keep of fallback and repair", async () => {
    const application = { 'application-service': HLS, 'application-entry-point-url': 'http://tv.example/a.m3u8' };
    const session = await liveSession(
      lab,
      { ...application, 'unicast-delivery': true },
      { 'x-bmsc': { caching: { 'max-age': 30 } } },
    );
    await session.push('0.ts', 'hello');
    await session.push('a.m3u8', '#EXTM3U\n#EXT-X-TARGETDURATION:10\n#EXTINF:10,\n0.ts\n');
    await session.manifest('a.m3u8', '0.ts');
    const paths = [
      `fallback/${session.id}/http/tv.example/0.ts`,
      `fallback/${session.id}/http/tv.example/a.m3u8`,
      'repair?fileURI=http://tv.example/0.ts&Content-MD5=XUFAKrxLKna5cZ2REBfFkg==',
      'repair?fileURI=http://tv.example/0.ts',
    ];
    const directives = () =>
      Promise.all(
        paths.map(async (path) =>
          (await fetch(`${lab.file.unicast}/${path}`)).headers.get('cache-control')?.replace(', no-transform', ''),
        ),
      );
    await eventually(async () =>
      expect(await directives()).toEqual(['public, max-age=30', 'no-cache', 'public, max-age=30', 'no-cache']),
    );
    await session.update({ 'x-bmsc': { caching: { allowed: false } } });
    await eventually(async () => expect(await directives()).toEqual(paths.map(() => 'no-store')));
  });
});

it.each([
  [{ filter: { cells: ['north'] } }, 'mbms', /filter.cells\[0\]: must be an ECGI/],
  [{ filter: { start: 20, stop: 10 } }, 'mbms', /filter.stop: must lie after its start/],
  [{ repair: { servers: [] } }, 'mbms', /must have a server of symbols/],
  [{ repair: { servers: [{}, { symbols: false }] } }, 'mbms', /servers\[1\]: must give symbols, byte ranges or both/],
  [{ filter: { groups: ['a'] } }, 'mbs-broadcast', /filter: is not for a 5G MBS service/],
])('refuses %j under %s', async (own, system, reason) => {
  expect(await refusal(announce(lab, { 'x-bmsc': { system } }, { 'x-bmsc': own }))).toMatch(reason);
});
