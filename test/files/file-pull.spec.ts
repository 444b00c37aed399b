// Getting listed files from the provider's server (TS 26.348 table 5.4-5, 5.6 and A.1.2).
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { gzipSync } from 'node:zlib';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';
import { spoolPath } from '../support/spool';

const lab = useLab({ BMSC_FETCH_TIMEOUT_SECONDS: '5' });
const origin = useOrigin();
const NTP = 2_208_988_800;

it('follows the call flow of A.1.2, with files added on air', async () => {
  const first = {
    'file-url': origin.serve('/first.txt', 'one'),
    'file-display-url': 'http://news.example/été 1&2.txt',
    'file-size': 999,
  };
  const session = await lab.pullSession([first]);
  const received = await session.tuner.file('été 1&2.txt');
  expect(received).toMatchObject({
    location: 'http://news.example/%C3%A9t%C3%A9%201&2.txt',
    contentType: 'text/plain',
  });
  await lab.notified(session.serviceId, 'file-successfully-sent');

  const second = origin.serve('/second', (_, response) =>
    response.writeHead(200, { 'Content-Type': 'image/png' }).end('two'),
  );
  await session.update({ 'files-session': { 'file-list': [first, { 'file-url': second }] } });
  expect(await session.tuner.file('second')).toMatchObject({ location: second, contentType: 'image/png' });
  await lab.notified(session.serviceId, 'file-successfully-sent', 2);
  expect(origin.requestsTo('/first.txt')).toHaveLength(1);
  expect(session.tuner.files).toHaveLength(2);
  expect((await session.get())['files-session']['file-list'][0]).toEqual({
    ...first,
    'file-size': 3,
    'file-status': 'sent',
    'file-repeatition-duration': 0,
    'x-bmsc': { status: 'sent', location: received.location },
  });

  const all = await lab.xmb.notifications(session.serviceId);
  const ofFirst = all.filter((entry: any) => entry['message-information']['file-url'] === first['file-url']);
  expect(ofFirst.map((entry) => entry['message-name'])).toEqual([
    'file-ready-for-transmission',
    'file-download-started',
    'file-successfully-sent',
  ]);
});

it('tells the size that a file really takes on the wire', async () => {
  const session = await lab.pullSession([origin.serve('/sized', randomBytes(300_000))]);
  await lab.notified(session.serviceId, 'file-successfully-sent');
  const [ready] = await lab.notified(session.serviceId, 'file-ready-for-transmission');
  expect(ready['file-size']).toBe('300000');
  await eventually(() => {
    const onWire = session.tuner.packets.reduce((sum, { size }) => sum + size + 28, 0);
    expect(Math.abs(Number(ready['transmission-size']) - onWire)).toBeLessThan(100);
  });
});

it('shows each status on the way to the air', async () => {
  let answer: ServerResponse;
  const held = origin.serve('/held', (_, response) => (answer = response));
  const list = [
    { 'file-url': held },
    { 'file-url': origin.serve('/behind', 'x') },
    { 'file-url': `${origin.url}/later`, 'file-earliest-fetch-time': nowSeconds() + 900 },
  ];
  const session = await lab.pullSession(list, {
    'session-start': nowSeconds() + 900,
    'max-ingest-bitrate': 100,
    'x-bmsc': { 'content-encoding': 'gzip' },
  });
  const standard: Record<string, string> = {
    fetching: 'pending',
    preparing: 'fetched',
    'in transmission queue': 'prepared',
  };
  const reaches = (...statuses: string[]) =>
    eventually(async () =>
      expect((await session.get())['files-session']['file-list']).toMatchObject(
        [...statuses, 'pending'].map((status) => ({ 'file-status': standard[status] ?? status, 'x-bmsc': { status } })),
      ),
    );
  await reaches('fetching', 'prepared');
  await eventually(() => expect(answer).toBeDefined());
  answer!.end(randomBytes(40_000_000));
  await reaches('preparing', 'prepared');
  await reaches('prepared', 'prepared');
  await session.update({ 'session-start': nowSeconds() });
  await reaches('transmitting', 'in transmission queue');
  await session.update({ 'files-session': { 'file-list': list.slice(1) } });
  await reaches('sent');
});

it('shows "prepare failed" and "transmission failed" when pushed bytes are gone from the spool', async () => {
  const later = { 'session-start': nowSeconds() + 900 };
  const [one, other] = [await lab.pushSession(later), await lab.pushSession(later)];
  for (const [at, session] of [one, other].entries()) {
    await session.push('lost', `lost ${at}`);
    await lab.notified(session.serviceId, 'file-ready-for-transmission');
    rmSync(spoolPath(lab, `lost ${at}`));
  }
  await one.update({ 'x-bmsc': { 'content-encoding': 'gzip' } });
  await other.update({ 'session-start': nowSeconds() });
  await eventually(async () =>
    expect([await one.statuses(), await other.statuses()]).toEqual([['prepare failed'], ['transmission failed']]),
  );
});

it('sends the other files when a fetch fails or hangs, and retries with growing pauses', async () => {
  const hanging = origin.serve('/hanging', () => undefined);
  const cut = origin.serve('/cut', (_, response) =>
    response.writeHead(200, { 'Content-Length': 100 }).write('half', () => response.destroy()),
  );
  const session = await lab.pullSession([`${origin.url}/absent`, hanging, cut, origin.serve('/good', 'good')]);
  await session.tuner.file('good');
  await eventually(async () =>
    expect(await session.statuses()).toEqual(['fetch failed', 'fetch failed', 'fetch failed', 'sent']),
  );
  const errors = await lab.notified(session.serviceId, 'file-fetch-error', 3);
  expect(errors).toContainEqual(
    expect.objectContaining({ 'file-url': `${origin.url}/absent`, 'http-error-code': '404' }),
  );
  expect(errors).toContainEqual(
    expect.objectContaining({ 'file-url': hanging, reason: 'The fetch failed: nothing came for 5 s.' }),
  );
  expect(errors).toContainEqual(
    expect.objectContaining({ 'file-url': cut, reason: expect.stringContaining('broken off') }),
  );

  origin.serve('/absent', 'now here');
  expect((await session.tuner.file('absent')).bytes.toString()).toBe('now here');
  const times = origin.requestsTo('/absent').map(({ atMs }) => atMs);
  expect(times.at(-1)! - times.at(-2)!).toBeGreaterThanOrEqual(2000);
  expect(session.tuner.files).toHaveLength(2);
});

it('fetches no sooner than the earliest time, and no later than the latest', async () => {
  const earliest = nowSeconds() + 2;
  const session = await lab.pullSession([
    { 'file-url': origin.serve('/embargo', 'news'), 'file-earliest-fetch-time': earliest },
    { 'file-url': origin.serve('/stale', 'old'), 'file-latest-fetch-time': nowSeconds() - 5 },
  ]);
  await session.tuner.file('embargo');
  expect(origin.requestsTo('/embargo')[0].atMs).toBeGreaterThanOrEqual(earliest * 1000);
  expect(origin.requestsTo('/stale')).toEqual([]);
  expect((await session.get())['files-session']['file-list'][1]).toMatchObject({
    'file-status': 'fetch failed',
    'x-bmsc': { reason: expect.stringContaining('latest fetch time has passed') },
  });
});

it('follows redirects, and takes off a content coding', async () => {
  origin.serve('/coded', (_, response) =>
    response.writeHead(200, { 'Content-Encoding': 'gzip' }).end(gzipSync('plain')),
  );
  const session = await lab.pullSession([
    origin.serve('/start', (_, response) => response.writeHead(302, { Location: '/coded' }).end()),
  ]);
  expect((await session.tuner.file('start')).bytes.toString()).toBe('plain');
});

it('keeps a file updated with conditional requests, and gives each version a new TOI', async () => {
  const session = await lab.pullSession([{ 'file-url': origin.serve('/score', '0:0'), 'keep-update-interval': 1 }]);
  const first = await session.tuner.file('score');
  await eventually(() => origin.requestsTo('/score').length >= 2);
  expect(origin.requestsTo('/score')[1].headers['if-none-match']).toMatch(/^"\w+"$/);
  origin.serve('/score', '1:0');
  const second = await session.tuner.file('score', 2);
  expect([first, second].map(({ bytes }) => bytes.toString())).toEqual(['0:0', '1:0']);
  expect(second.toi).not.toBe(first.toi);
  expect(await lab.notified(session.serviceId, 'file-download-started', 2)).toHaveLength(2);
});

describe('a file delivery manifest', () => {
  const manifest = (url: string) => ({ 'files-session': { 'file-delivery-manifest-url': url } });

  it('stands in for the list, in its own names and units', async () => {
    const earliest = nowSeconds() + 2;
    const FileList = [
      { fileURL: origin.serve('/m1', randomBytes(9000)), fileDisplayURL: 'http://ue.example/m1', fileRepetition: 2 },
      { fileURL: origin.serve('/m2', 'two'), fileEarliestFetchTime: earliest + NTP, keepUpdatedInterval: 200 },
    ];
    const session = await lab.session(
      manifest(origin.serve('/list.json', Buffer.from(`\ufeff${JSON.stringify({ FileList })}`, 'utf16le'))),
    );
    const { toi, location } = await session.tuner.file('m1');
    await session.tuner.file('m2');
    expect(location).toBe('http://ue.example/m1');
    expect(session.tuner.passes().filter((pass) => pass.toi === toi)).toHaveLength(2);
    expect(origin.requestsTo('/m2')[0].atMs).toBeGreaterThanOrEqual(earliest * 1000);
    await eventually(() => origin.requestsTo('/m2').length >= 3);
    const view = await session.get();
    expect(view['x-bmsc'].manifest).toEqual({ 'file-status': 'fetched' });
    expect((await lab.xmb.request('PUT', session.path, { ...view, 'max-ingest-bitrate': 50 })).status).toBe(200);
  });

  it('is reported when it is wrong, and read again', async () => {
    const session = await lab.session(
      manifest(origin.serve('/bad.json', '{"FileList": [{"fileURI": "http://a.example/"}]}')),
    );
    const [notice] = await lab.notified(session.serviceId, 'session-badly-configured');
    expect(notice).toMatchObject({
      'bad-or-missing-parameters': 'files-session.file-delivery-manifest-url',
      reason: expect.stringMatching(/FileList\[0\].fileURI: is unknown.*"fileURL"/),
    });
    origin.serve('/bad.json', JSON.stringify({ FileList: [{ fileURL: origin.serve('/mended', 'ok') }] }));
    await session.tuner.file('mended');
  });
});
