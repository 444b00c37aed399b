// Whatever the BM-SC has acknowledged ends as sent, or with a notification of why not.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { XmbError } from '@bmsc/xmb-client';
import { eventually } from '../support/eventually';
import { HLS } from '../support/ffmpeg-source';
import { nowSeconds, useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { pushFolder, stagedFolder } from '../support/push';

const lab = useLab({ BMSC_PUSH_BACKLOG_SECONDS: '6', BMSC_REPAIR: 'false' });

const nameOf = (url: string) => url.slice(url.lastIndexOf('/') + 1);
const numbered = (count: number, extension = 'bin') => Array.from({ length: count }, (_, at) => `${at}.${extension}`);

/** By the name of each file. A deleted service's notifications can still be read. */
async function outcomes(serviceId: number) {
  const [sent, unsent] = [new Set<string>(), new Map<string, string>()];
  for (const notice of await lab.xmb.notifications(serviceId)) {
    if (notice['message-name'] === 'file-successfully-sent')
      sent.add(nameOf(notice['message-information']['file-url']));
    if (notice['message-name'] !== 'file-fetch-error') continue;
    const { 'file-url': url, 'http-error-code': code, reason } = notice['message-information'];
    expect([code, unsent.has(nameOf(url))]).toEqual(['0', false]);
    unsent.set(nameOf(url), reason);
  }
  return { sent, unsent };
}

const accountedFor = (serviceId: number, names: string[]) =>
  eventually(async () => {
    const told = await outcomes(serviceId);
    expect(names.filter((name) => !told.sent.has(name) && !told.unsent.has(name))).toEqual([]);
    return told;
  });

/** A source that keeps its pace, whatever the answers take. */
async function paced<Result>(names: string[], everyMs: number, push: (name: string, at: number) => Promise<Result>) {
  return Promise.all(names.map((name, at) => sleep(at * everyMs).then(() => push(name, at))));
}

describe('a session that stops', () => {
  it('has sent or notified each of 1,365 files, and shows them all in pages', async () => {
    const folder = await stagedFolder(lab, { 'max-ingest-bitrate': 500 });
    const { serviceId, id } = folder;
    const names = numbered(1365);
    const left = [...names];
    const pushOn = async () => {
      for (let name; (name = left.shift());) await folder.push(name, randomBytes(2000));
    };
    await Promise.all(Array.from({ length: 16 }, pushOn));
    await folder.start();
    await lab.notified(serviceId, 'file-successfully-sent', 3);
    await folder.update({ 'session-stop': nowSeconds() });

    const { unsent } = await accountedFor(serviceId, names);
    expect(unsent.size).toBeGreaterThan(1000);
    expect([...new Set(unsent.values())]).toEqual([expect.stringMatching(/session/i)]);
    expect((await folder.get())['x-bmsc']['pushed-file-count']).toBe(1365);
    const listed = async (...statuses: ('sent' | 'transmission failed')[]) =>
      (await lab.xmb.pushedFiles(serviceId, id, { statuses })).map((file) => nameOf(file['file-url'])).sort();
    expect(await listed('sent', 'transmission failed')).toEqual(names.toSorted());
    await eventually(async () => {
      const { sent } = await outcomes(serviceId);
      expect(await listed('sent')).toEqual([...sent].sort());
      expect(folder.tuner.files.map(({ location }) => nameOf(location))).toEqual(expect.arrayContaining([...sent]));
    });
  });
});

describe('the pages of pushed files', () => {
  it('follow one another by id, leave folders out, and can be narrowed to statuses', async () => {
    const folder = await stagedFolder(lab);
    for (const name of ['a', 'day/b', 'c.part', 'd']) await folder.push(name, name);
    const get = (query: string) => lab.xmb.request<any>('GET', `${folder.path}/pushed-files?${query}`);
    const page = async (query: string) => (await get(query)).body.map((file: any) => nameOf(file['file-url']));
    await eventually(async () => expect(await page('status=prepared')).toEqual(['a', 'b', 'd']));
    const own = (await folder.get())['x-bmsc'];
    expect([own['pushed-file-count'], (await get('')).body]).toEqual([4, own['pushed-files']]);
    expect(await page('limit=2')).toEqual(['a', 'b']);
    expect(await page(`limit=2&after=${own['pushed-files'][1].id}`)).toEqual(['c.part', 'd']);
    expect(await page('status=sent,Fetched')).toEqual(['c.part']);
    expect(await get('status=lost')).toMatchObject({
      status: 400,
      body: { detail: expect.stringMatching(/status.*"sent"/) },
    });
  });
});

describe('a source within max-ingest-bitrate', () => {
  it('is warned, and then refused, when its files are so small that the bearer cannot carry them', async () => {
    const folder = await pushFolder(lab, { 'max-ingest-bitrate': 400 });
    // 2 kB every 80 ms are half of the rate.
    const answers = await paced(numbered(75), 80, (name) =>
      folder.push(name, randomBytes(2000)).then(
        () => name,
        (error: XmbError) => error,
      ),
    );
    const refusals = answers.filter((answer) => answer instanceof XmbError);
    expect([...new Set(refusals.map(({ status }) => status))]).toEqual([429]);
    const [warning] = await lab.notified(folder.serviceId, 'incoming-bitrate-exceed-session-capacity');
    expect(warning.reason).toMatch(/FDTs and FEC.* \d+ kbit\/s/);
    const taken = answers.filter((answer) => typeof answer === 'string');
    const { sent } = await accountedFor(folder.serviceId, taken);
    expect([...sent].sort()).toEqual(taken.toSorted());
  });

  const live = (properties: object) =>
    liveSession(
      lab,
      { 'ingest-mode': 'Push', 'application-service': HLS, 'application-entry-point-url': 'http://tv.example/a.m3u8' },
      { 'max-ingest-bitrate': 80, 'max-delay': 2500, ...properties },
    );
  const names = numbered(6, 'ts');
  const feed = (session: Awaited<ReturnType<typeof live>>) =>
    paced(names, 1000, async (name, at) => {
      await session.push(name, randomBytes(8000));
      const entries = names.slice(0, at + 1).map((segment) => `#EXTINF:1,\n${segment}\n`);
      await session.push('a.m3u8', `#EXTM3U\n#EXT-X-TARGETDURATION:1\n${entries.join('')}`);
    });

  it('loses none of its 1 s segments of 64 kbit/s in a session of 80', async () => {
    const session = await live({});
    await feed(session);
    expect(await session.manifest('a.m3u8', '5.ts')).not.toContain('EXT-X-GAP');
    await eventually(() => expect(session.objects().sort()).toEqual(names));
    expect((await session.own())['dropped-segments']).toBe(0);
  });

  it('is told of each segment that is dropped where max-wire-bitrate leaves too little', async () => {
    const session = await live({ 'x-bmsc': { 'max-wire-bitrate': 105 } });
    await feed(session);
    await eventually(async () => {
      const { unsent } = await outcomes(session.serviceId);
      expect([...session.objects(), ...unsent.keys()].sort()).toEqual(names);
      expect([...new Set(unsent.values())]).toContainEqual(expect.stringMatching(/in time/));
      expect((await session.own())['dropped-segments']).toBe(unsent.size);
    });
  });
});

describe('a deletion', () => {
  /** One file is sent, one is on air, and one waits. */
  async function busyFolder() {
    const folder = await pushFolder(lab, { 'max-ingest-bitrate': 400 });
    await folder.push('sent', 'short');
    await folder.push('on-air', randomBytes(2_000_000));
    await folder.push('waiting', 'short');
    await lab.notified(folder.serviceId, 'file-download-started', 2);
    await lab.notified(folder.serviceId, 'file-successfully-sent');
    return folder;
  }
  type Folder = Awaited<ReturnType<typeof busyFolder>>;

  it.each([
    [
      'files',
      async ({ url }: Folder) => {
        for (const name of ['sent', 'waiting', 'on-air']) await lab.xmb.call('DELETE', url + name);
      },
    ],
    ['their session', ({ serviceId, id }: Folder) => lab.xmb.deleteSession(serviceId, id)],
    ['their service', ({ serviceId }: Folder) => lab.xmb.deleteService(serviceId)],
  ])('of %s is notified for the files that were not sent, and no other', async (_, remove) => {
    const folder = await busyFolder();
    await remove(folder);
    const { sent, unsent } = await accountedFor(folder.serviceId, ['sent', 'on-air', 'waiting']);
    const deleted = expect.stringMatching(/deleted/);
    expect([[...sent], Object.fromEntries(unsent)]).toEqual([['sent'], { 'on-air': deleted, waiting: deleted }]);
  });
});
