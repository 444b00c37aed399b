// Files that are pushed to a session, by careful senders and by hasty ones.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { gzipSync } from 'node:zlib';
import { spawnProgram } from '../support/cli';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { needs } from '../support/needs';
import { DISPLAY, pushFolder, stagedFolder } from '../support/push';
import { scratchFolder } from '../support/scratch';

const MAX_BYTES = 4_000_000;
const lab = useLab({ BMSC_MAX_FILE_BYTES: `${MAX_BYTES}`, BMSC_PUSH_BACKLOG_SECONDS: '5', BMSC_NO_DATA_SECONDS: '1' });
const scratch = scratchFolder();

type Folder = Awaited<ReturnType<typeof pushFolder>>;

const incoming = () => readdirSync(join(lab.dataDir, 'spool/incoming'));
const spooled = (bytes: Buffer) =>
  existsSync(join(lab.dataDir, 'spool/objects', createHash('sha256').update(bytes).digest('hex')));

/** A connection that is written by hand. */
async function dial({ url, ca, pathname }: Folder, options = {}) {
  const { hostname: host, port } = new URL(url);
  const socket = connect({ host, port: Number(port), ca, ...options }).on('error', () => undefined);
  await once(socket, 'secureConnect');
  const head = (name: string, framing: string) =>
    `PUT ${pathname}${name} HTTP/1.1\r\nHost: ${host}\r\nAuthorization: Bearer ${lab.file.token}\r\n${framing}\r\n\r\n`;
  return { socket, head };
}

it('answers 201 and then 204, and sends each version', async () => {
  const folder = await pushFolder(lab);
  expect(await folder.put('a/b/c.txt', 'first')).toBe(201);
  await folder.tuner.file('c.txt');
  expect(await folder.put('a/b/c.txt', 'second')).toBe(204);
  expect((await folder.tuner.file('c.txt', 2)).bytes.toString()).toBe('second');
  const refused = ['', 'a/b', 'a/b/c.txt/d', 'e/'].map((path) => folder.put(path));
  expect(await Promise.all(refused)).toEqual([405, 405, 409, 400]);
});

it('stages what comes before the start, and sends it in order without what was deleted', async () => {
  const folder = await stagedFolder(lab);
  for (const name of ['z', 'gone/a', 'm/a', 'gone too', 'a']) await folder.push(name, name);
  expect([await folder.status('DELETE', 'gone/'), await folder.status('DELETE', 'gone%20too')]).toEqual([204, 204]);
  expect([await folder.status('DELETE', 'gone/a'), await folder.status('DELETE', '')]).toEqual([404, 403]);
  await eventually(async () => expect(await folder.statuses()).toEqual(['prepared', 'prepared', 'prepared']));
  expect(folder.tuner.packets).toEqual([]);
  await folder.start();
  expect(await folder.aired()).toEqual(['z', 'm/a', 'a']);
});

it('withdraws deleted files from the air, and frees the spool', async () => {
  const folder = await pushFolder(lab, { 'max-ingest-bitrate': 100, 'x-bmsc': { repair: { enabled: false } } });
  const bytes = randomBytes(3_000_000);
  await folder.put('long', bytes);
  await eventually(async () => expect(await folder.statuses()).toEqual(['transmitting']));
  expect(spooled(bytes)).toBe(true);
  await folder.status('DELETE', 'long');
  expect(await folder.aired()).toEqual([]);
  await eventually(() => !spooled(bytes), 60_000);
});

it('follows display-base-url as it changes', async () => {
  const folder = await pushFolder(lab);
  const locationOf = async (name: string) =>
    folder.put(name).then(async () => (await folder.tuner.file(name)).location);
  expect(await locationOf('d/one')).toBe(`${DISPLAY}d/one`);
  await folder.update({ 'files-session': { 'display-base-url': 'http://other.example/base' } });
  expect(await locationOf('d/two')).toBe('http://other.example/base/d/two');
  await folder.update({ 'files-session': { 'display-base-url': null } });
  expect(await locationOf('d/three')).toBe(`${folder.url}d/three`);
});

it('keeps to conditions', async () => {
  const folder = await stagedFolder(lab);
  const put = (headers: object) => folder.put('a', 'same', headers);
  expect([await put({ 'If-Match': '*' }), await put({ 'If-None-Match': '*' })]).toEqual([412, 201]);
  const { etag } = (await folder.ask('HEAD', 'a')).headers;
  const unmet = [
    { 'If-None-Match': '*' },
    { 'If-Match': '"x"' },
    { If: '(["x"])' },
    { If: `<${folder.url}b> ([${etag}])` },
  ];
  for (const headers of unmet) expect([headers, await put(headers)]).toEqual([headers, 412]);
  const met = [{ 'If-Match': `"x", ${etag}` }, { If: `(<urn:lock>) (Not ["x"] [${etag}])` }];
  for (const headers of met) expect([headers, await put(headers)]).toEqual([headers, 204]);
  expect(await folder.status('DELETE', 'a', { 'If-Unmodified-Since': new Date(0).toUTCString() })).toBe(412);
  const racers = await Promise.all(['1', '2', '3', '4'].map((body) => folder.put('a', body, { 'If-Match': etag })));
  expect(racers.sort()).toEqual([204, 412, 412, 412]);
});

needs('curl').it('takes names from curl -T unchanged', async () => {
  const folder = await pushFolder(lab);
  const curl = async (...args: string[]) => {
    const { code } = await spawnProgram('curl', ['-f', '--cacert', lab.file.ca!, '-u', `me:${lab.file.token}`, ...args])
      .finished;
    expect(code).toBe(0);
  };
  const names = ['two words.txt', 'déjà vu 日本.txt', '100%.txt', '%41.txt', 'a&b+c.txt', 'what?#.txt'];
  for (const name of names) await curl('-T', scratch.write(name, name), folder.url);
  await curl('-T', scratch.path(names[0]), `${folder.url}50%+é.txt`);
  expect(await folder.aired()).toEqual([...names, '50%+é.txt']);
  for (const name of names) expect((await folder.tuner.file(name)).bytes.toString()).toBe(name);
});

it('takes a body with no type, in chunks or gzip-coded', async () => {
  const folder = await pushFolder(lab);
  const bytes = randomBytes(1_500_000);
  await folder.put('a.mp4', bytes, { 'Transfer-Encoding': 'chunked' });
  await folder.put('b.json', gzipSync('{}'), { 'Content-Encoding': 'gzip' });
  expect(await folder.put('c', 'plain', { 'Content-Encoding': 'gzip' })).toBe(400);
  const video = await folder.tuner.file('a.mp4');
  expect([video.contentType, video.bytes.equals(bytes)]).toEqual(['video/mp4', true]);
  expect(await folder.tuner.file('b.json')).toMatchObject({
    contentType: 'application/json',
    bytes: Buffer.from('{}'),
  });
});

it.each([
  ['Content-Length: 2000', 'half'],
  ['Transfer-Encoding: chunked', '4\r\nhalf\r\n'],
])('keeps and sends nothing of a push that is broken off (%s)', async (framing, body) => {
  const folder = await pushFolder(lab);
  const { socket, head } = await dial(folder);
  socket.write(head('d/broken', framing) + body);
  await eventually(() => incoming().length === 1);
  socket.destroy();
  await eventually(() => incoming().length === 0);
  expect([await folder.list(), spooled(Buffer.from('half')), await folder.aired()]).toEqual([[], false, []]);
});

it('refuses more than max-file-bytes, however it is framed', async () => {
  const folder = await stagedFolder(lab);
  const bytes = Buffer.alloc(MAX_BYTES + 1);
  expect(await folder.ask('PUT', 'a', {}, bytes)).toMatchObject({
    status: 413,
    text: expect.stringContaining('max-file-bytes'),
  });
  expect(await folder.put('a', Buffer.alloc(3 * MAX_BYTES), { 'Transfer-Encoding': 'chunked' })).toBe(413);
  expect(await folder.put('a', gzipSync(bytes), { 'Content-Encoding': 'gzip' })).toBe(413);
  expect([await folder.list(), incoming()]).toEqual([[], []]);
  expect(await folder.put('a', bytes.subarray(1))).toBe(201);
});

it('holds PUT and COPY to the storage quota', async () => {
  const folder = await stagedFolder(lab);
  const setQuota = (bytes: number | null) =>
    lab.operator.call('PATCH', '/providers/lab', { entitlement: { 'storage-bytes': bytes } });
  await setQuota(1000);
  try {
    const bytes = Buffer.alloc(600);
    expect([await folder.put('a', bytes), await folder.put('a', bytes), await folder.move('a', 'b')]).toEqual([
      201, 204, 201,
    ]);
    expect([await folder.put('c', bytes), await folder.copy('b', 'c')]).toEqual([507, 507]);
    expect(await folder.list()).toEqual(['b']);
  } finally {
    await setQuota(null);
  }
});

it('bounds the queue of a source that is faster than the session, and says so', async () => {
  const folder = await pushFolder(lab, { 'max-ingest-bitrate': 20 });
  await eventually(async () => (await folder.get())['session-state'] === 'Session Active');
  const push = (name: string) => folder.ask('PUT', name, {}, randomBytes(100_000));
  expect([(await push('1')).status, (await push('2')).status]).toEqual([201, 201]);
  expect(await push('3')).toMatchObject({ status: 429, headers: { 'retry-after': '36' } });
  expect(await folder.copy('1', '3')).toBe(429);
  const warnings = await lab.notified(folder.serviceId, 'incoming-bitrate-exceed-session-capacity');
  expect(warnings).toHaveLength(1);
  await folder.update({ 'max-ingest-bitrate': 5000 });
  expect((await push('3')).status).toBe(201);
  expect(await folder.aired()).toEqual(['1', '2', '3']);
});

it('tells of each silence of the source', async () => {
  const folder = await pushFolder(lab);
  await lab.notified(folder.serviceId, 'no-incoming-data');
  await folder.put('a');
  expect(await lab.notified(folder.serviceId, 'no-incoming-data', 2)).toHaveLength(2);
});

describe('a sender that does not wait for answers', () => {
  it('has its bodies kept, in the order in which it sent them', async () => {
    const folder = await stagedFolder(lab);
    const { socket, head } = await dial(folder);
    const names = Array.from({ length: 12 }, (_, at) => `segment-${at}`);
    const put = (name: string, body: string) => head(name, `Content-Length: ${body.length}`) + body;
    socket.resume().end(names.map((name) => put(name, name) + put('list', name)).join('') + put('last', ''));
    await eventually(async () => (await folder.list()).includes('last'));
    expect((await folder.ask('GET', 'list')).text).toBe('segment-11');
    await folder.start();
    expect(await folder.aired()).toEqual([...names, 'list', 'last']);
  });

  it('may be only so far ahead of the answers', async () => {
    const { socket } = await dial(await stagedFolder(lab));
    let answers = '';
    socket.on('data', (chunk) => (answers += chunk));
    // They are all read before the database has answered for the first.
    socket.write('PUT /push/0/a HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer a\r\n\r\n'.repeat(1025));
    await eventually(() => expect(answers.match(/HTTP\/1.1 4/g)).toHaveLength(1025));
    expect(answers).toContain('1000 requests on this connection await their answers');
    socket.destroy();
  });

  it('is sent no session ticket before its first answer', async () => {
    const folder = await stagedFolder(lab);
    const { socket, head } = await dial(folder);
    let tickets = 0;
    socket.on('session', () => tickets++).write(`${head('a', 'Content-Length: 2')}a`);
    await eventually(() => incoming().length === 1);
    expect([socket.getProtocol(), tickets]).toEqual(['TLSv1.3', 0]);
    socket.write('b');
    expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 201/);
    socket.destroy();
  });

  it('is served over TLS 1.2 too', async () => {
    const { socket, head } = await dial(await stagedFolder(lab), { maxVersion: 'TLSv1.2' });
    socket.write(head('a', 'Content-Length: 0'));
    expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 201/);
    socket.destroy();
  });

  needs('ffmpeg').it('loses nothing when it is ffmpeg', async () => {
    const folder = await stagedFolder(lab);
    const encode = (...output: string[]) => {
      const input = '-v error -f lavfi -i testsrc2=s=320x240:r=5:d=8 -c:v mpeg4 -q:v 1 -g 1 -threads 1 -bitexact';
      return spawnProgram('ffmpeg', [...`${input} -f dash -seg_duration 0.2`.split(' '), ...output]).finished;
    };
    await encode(scratch.write('dash/a.mpd', ''));
    await encode(
      '-method',
      'PUT',
      '-http_opts',
      `headers='Authorization: Bearer ${lab.file.token}'`,
      `${folder.url}a.mpd`,
    );
    const names = readdirSync(scratch.path('dash')).sort();
    expect(names.length).toBeGreaterThan(40);
    await eventually(async () => expect(await folder.list()).toEqual(names));
    for (const name of names.filter((segment) => segment.endsWith('.m4s'))) {
      expect((await folder.ask('GET', name)).bytes.equals(readFileSync(scratch.path(`dash/${name}`)))).toBe(true);
    }
    await eventually(async () => expect((await folder.ask('GET', 'a.mpd')).text).toContain('type="static"'));
  });
});
