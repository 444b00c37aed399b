// The test kit and the provider's client as their users meet them.
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { writeReceptionReport } from '@bmsc/adp';
import { claimPorts, eventually, startLab, type Lab } from '@bmsc/testing';
import { XmbClient, XmbError } from '@bmsc/xmb-client';
import { spawnProgram } from '../support/cli';
import { ROOT } from '../support/docs';
import { familyOf, processes, survivors } from '../support/processes';
import { ACKNOWLEDGEMENT } from '../support/reports';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const failureOf = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    () => 'It did not fail.',
    (error) => error,
  );
let lab: Lab;

beforeAll(async () => {
  lab = await startLab({ settings: { 'default-redundancy': 60, 'lab-hosts': ['127.0.0.1', 'cdn.example'] } });
});
afterEach(() => lab.tidy());
afterAll(() => lab.stop());

describe('a lab', () => {
  it('has the settings that it was given', async () => {
    expect((await lab.createPushSession()).resource['x-bmsc'].sdp).toContain('redundancy-level=60');
    const { entitlement } = await lab.operator.call<any>('GET', '/providers/lab');
    expect(entitlement.hosts).toEqual(['127.0.0.1', 'cdn.example']);
  });

  it('waits for each version of a file by whole segments of its name, a notification and a state', async () => {
    const session = await lab.createPushSession({}, { lossPercent: 5 });
    for (const name of ['not 100%.txt', 'a/100%.txt']) await session.push(name, name);
    expect((await session.waitForFile('100%.txt')).bytes.toString()).toBe('a/100%.txt');
    await session.push('a/100%.txt', 'second');
    expect((await session.waitForFile(/a\/100/g, { nth: 2 })).bytes.toString()).toBe('second');

    const sibling = await lab.createPushSession({}, { serviceId: session.serviceId });
    await sibling.push('b.txt', 'b');
    expect((await sibling.waitForNotification('file-successfully-sent'))['message-information']['file-url']).toMatch(
      /b\.txt$/,
    );
    await session.update({ 'x-bmsc': { paused: true } });
    expect((await session.waitForState('Session Announced'))['x-bmsc'].paused).toBe(true);

    await lab.tidy();
    expect(await lab.xmb.services()).toEqual([]);
    await expect(session.waitForFile('late.txt')).rejects.toThrow('The receiver was closed before');
    expect(await failureOf(session.waitForState('Session Active'))).toMatchObject({ status: 404 });
  });

  it('says what it saw when a wait times out', async () => {
    const soon = { timeoutMs: 1 };
    const session = await lab.createPushSession();
    await session.push('a.txt', 'a');
    await session.waitForFile('a.txt');
    await session.waitForNotification('file-successfully-sent');
    await expect(session.waitForFile('b.txt', soon)).rejects.toThrow(
      /^Waited 1 ms for the file b\.txt\. [1-9]\d* packets came on 239.*received: \S+\/a\.txt\. .*"Session Active".*file-successfully-sent/,
    );
    await expect(lab.waitForNotification(session.serviceId, 'file-fetch-error', soon)).rejects.toThrow(
      /for file-fetch-error of service \d+\. Notifications: .*file-download-started \(\S+a\.txt\)/,
    );
    const empty = await lab.createSession();
    await expect(empty.waitForState('Session Active', soon)).rejects.toThrow(/"Session Idle", and lacks .*file-list/);
  });

  it('does not hear another, which leaves nothing when it stops', async () => {
    const other = await startLab();
    const folder = dirname(other.dataDir);
    const own = processes().filter(({ args }) => args.includes(folder));
    const family = [...own, ...own.flatMap((owner) => familyOf(owner as any))];
    try {
      const [here, there] = [await lab.createPushSession(), await other.createPushSession()];
      const bearers = [here, there].map(({ resource }) => resource['x-bmsc'].bearer);
      expect(bearers[0].address.split('.')[1]).not.toBe(bearers[1].address.split('.')[1]);
      expect(other.sach.port).not.toBe(lab.sach.port);
      await Promise.all([here.push('here.txt', 'here'), there.push('there.txt', 'there')]);
      await Promise.all([here.waitForFile('here.txt'), there.waitForFile('there.txt')]);
      expect([here, there].map(({ receiver }) => receiver.files.length)).toEqual([1, 1]);
    } finally {
      await Promise.all([other[Symbol.asyncDispose](), other.stop()]);
    }
    expect(family.map(({ args }) => args).join()).toContain('postgres');
    expect(existsSync(folder)).toBe(false);
    await eventually(() => expect(survivors(family)).toEqual([]));
  });

  it('never shares a block of ports', () => {
    // Among 25 drawn by chance, two would all but surely be the same.
    const blocks = Array.from({ length: 25 }, claimPorts);
    for (const block of blocks) block.release();
    for (const key of ['sach-port', 'packet-port-pool', 'port-pool', 'group-pool'])
      expect(new Set(blocks.map(({ settings }) => settings[key])).size).toBe(25);
    expect(blocks.map(({ sachPort }) => sachPort)).not.toContain(lab.sach.port);
  });
});

describe('in a process of its own', () => {
  function run(name: string, options: object) {
    const TMPDIR = scratch.path(name);
    mkdirSync(TMPDIR);
    const kit = JSON.stringify(join(ROOT, 'dist/libs/sdk/testing/src/public.js'));
    const source = `require(${kit}).startLab(${JSON.stringify(options)}).then(() => console.log('up'), (error) => console.log(error.message))`;
    const env = { ...process.env, TMPDIR, DATABASE_URL: 'not for the lab' };
    const left = () => readdirSync(TMPDIR).filter((entry) => entry.startsWith('bmsc-lab-'));
    return { ...spawnProgram(process.execPath, ['-e', source], { env }), left };
  }

  it('a lab leaves nothing when that process is killed', async () => {
    const test = run('with a space', {});
    expect((await test.waitFor(/.+\n/))[0]).toBe('up\n');
    const children = familyOf(test.child);
    const family = [...children, ...children.flatMap((child) => familyOf(child as any))];
    expect(family.map(({ args }) => args).join()).toContain('postgres');
    expect(test.left()).toHaveLength(1);
    await test.stop('SIGKILL');
    await eventually(() => expect([survivors(family), test.left()]).toEqual([[], []]));
  });

  it.each([
    ['key', { settings: { 'default-redundanzy': 1 } }, /did not start: .*default.redundanzy/i],
    ['value', { settings: { ttl: 'far' } }, /did not start: .*ttl.*far/i],
    ['option', { ttl: 3 }, /no option "ttl"/],
    ['data directory', { settings: { 'data-dir': 'mine' } }, /its own data-dir/],
  ])('a wrong %s is named, and leaves nothing', async (name, options, message) => {
    const test = run(name, options);
    expect(await test.finished).toMatchObject({ code: 0, stdout: expect.stringMatching(message) });
    expect(test.left()).toEqual([]);
  });
});

describe("the provider's client", () => {
  it('negotiates features, lists sessions, and throws the problem', async () => {
    const { id } = await lab.xmb.createService({}, { required: ['FilePull'], optional: ['FEC'] });
    const session = await lab.xmb.createSession(id);
    expect((await lab.xmb.getService(id))['x-bmsc'].features).toEqual(['FilePull', 'FEC']);
    expect((await lab.xmb.sessions(id)).map((one) => one.id)).toEqual([session.id]);
    const error = await failureOf(lab.xmb.updateSession(id, session.id, { 'max-delay': -2 }));
    expect(error).toBeInstanceOf(XmbError);
    expect(error).toMatchObject({ status: 400, invalidParams: [{ name: 'max-delay' }] });
    await lab.xmb.deleteService(id);
  });

  it('has an unknown property refused, which a raw request has ignored', async () => {
    const { id } = await lab.createService();
    const unknown: any = { 'colour-of-the-logo': 'red' };
    const session = await lab.xmb.createSession(id);
    for (const strict of [
      () => lab.xmb.createService(unknown),
      () => lab.xmb.updateService(id, unknown),
      () => lab.xmb.createSession(id, unknown),
      () => lab.xmb.updateSession(id, session.id, unknown),
    ])
      expect(await failureOf(strict())).toMatchObject({ status: 400, invalidParams: [{ name: 'colour-of-the-logo' }] });
    const raw = await lab.xmb.call<any>('PATCH', `/services/${id}`, unknown);
    expect(raw['x-bmsc'].ignored).toEqual(['colour-of-the-logo']);
  });

  it('waits for a notification in one request, or until it is told to stop', async () => {
    const { id } = await lab.createService({ 'service-announcement-mode': 'Content Provider' });
    const stop = new AbortController();
    const [waiting, stopped] = [undefined, stop.signal].map((signal) =>
      lab.xmb.notifications(id, 0, { waitSeconds: 20, signal }),
    );
    expect(await lab.xmb.notifications(id)).toEqual([]);
    stop.abort();
    expect(await failureOf(stopped)).toMatchObject({ name: 'AbortError' });
    await lab.createPushSession({}, { serviceId: id });
    expect(await waiting).not.toEqual([]);
  });

  it('reads reports and their sums', async () => {
    const session = await lab.createPushSession({ 'x-bmsc': { 'reception-reporting': { type: 'RAck' } } });
    const [url] = session.resource['x-bmsc']['reception-reporting']!['service-uris']!;
    const body = writeReceptionReport(ACKNOWLEDGEMENT);
    const post = async () => expect((await fetch(url, { method: 'POST', body })).status).toBe(200);
    await Promise.all([post(), post()]);
    const reports = await lab.xmb.reports(session.serviceId, { sessionId: session.id, type: 'reception' });
    const anonymous = body.replace(/ (client|device)Id="[^"]*"/g, '');
    expect(reports.map(({ report }) => report)).toEqual([anonymous, anonymous]);
    expect(await lab.xmb.reports(undefined, { after: reports[0].id })).toEqual([reports[1]]);
    expect(await lab.xmb.reports(session.serviceId, { type: 'qoe' })).toEqual([]);
    expect(await lab.xmb.serviceReports(session.serviceId)).toEqual(reports);
    expect(await lab.xmb.sessionReports(session.serviceId, session.id, { after: reports[0].id })).toEqual([reports[1]]);
    expect((await lab.xmb.reportSummary(session.serviceId)).reception.reports).toBe(2);
  });

  it('gets an access token, and another when that has ended', async () => {
    const user = await lab.operator.call<any>('POST', '/providers/lab/users', { name: 'app', role: 'control' });
    const access = { ca: readFileSync(lab.access.ca, 'utf8'), clientId: user['client-id'] };
    const xmb = new XmbClient(lab.access.xmb, { ...access, clientSecret: user['client-secret'] });
    const sent = jest.spyOn(xmb as any, 'send');
    const tokens = () => [...new Set(sent.mock.calls.flatMap(([, , , token]) => (token as string) ?? []))];
    const holderOf = (token: string) => new XmbClient(lab.access.xmb, { ca: access.ca, token });

    const session = await lab.createPushSession();
    await Promise.all([xmb.services(), xmb.push(session.resource, 'a.txt', Readable.from(['a']))]);
    expect(tokens()).toHaveLength(1);
    const [token] = tokens();
    await holderOf(token).call('POST', new URL('/oauth2/revoke', lab.access.xmb).href, { token });
    expect(await xmb.services()).toHaveLength(1);
    await xmb.revokeToken();
    expect(await failureOf(holderOf(tokens()[1]).services())).toMatchObject({ status: 401 });

    const stranger = new XmbClient(lab.access.xmb, { ...access, clientSecret: 'wrong' });
    await expect(stranger.services()).rejects.toThrow('The client id or its secret is wrong.');
  });
});
