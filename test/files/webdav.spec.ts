// A push URL is a WebDAV folder, for real clients and for requests written by hand.
import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { readXml, type XmlElement } from '@bmsc/xml';
import { spawnProgram } from '../support/cli';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { needs } from '../support/needs';
import { pushFolder, stagedFolder } from '../support/push';
import { scratchFolder } from '../support/scratch';

const lab = useLab();
const scratch = scratchFolder();

async function run(program: string, ...args: string[]) {
  const options = {
    cwd: scratch.path(),
    env: { PATH: process.env.PATH, HOME: scratch.path(), TESTS: 'basic copymove' },
  };
  const { code, stdout, stderr } = await spawnProgram(program, args, options).finished;
  if (code !== 0) throw new Error(`${program} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** For each href and status, the properties as `{namespace}name` with their text or first child. */
function statuses(xml: string) {
  const valueOf = ({ namespace, name, children, text }: XmlElement) => [
    `{${namespace}}${name}`,
    children[0]?.name ?? text,
  ];
  const propstat = ({ children: [prop, status] }: XmlElement) => [
    status.text.split(' ')[1],
    Object.fromEntries(prop.children.map(valueOf)),
  ];
  return Object.fromEntries(
    readXml(xml).children.map(({ children: [href, ...rest] }) => [
      href.text.replace(/^\/push\/\d+/, ''),
      Object.fromEntries(rest.map(propstat)),
    ]),
  );
}

describe('clients', () => {
  needs('litmus').it('litmus passes basic and copymove', async () => {
    const { url } = await pushFolder(lab);
    const report = await run('litmus', url, 'anyone', lab.file.token);
    expect(report).toMatch(/`basic': of 16 tests run: 16 passed/);
    expect(report).toMatch(/`copymove': of 13 tests run: 13 passed/);
  });

  needs('rclone').it('rclone syncs a folder, a change and a deletion', async () => {
    const folder = await pushFolder(lab);
    const files = {
      'a.txt': Buffer.from('one'),
      'sub/deep/é 100% a&b+c.bin': randomBytes(200_000),
      'sub/0': Buffer.of(),
    };
    for (const [name, bytes] of Object.entries(files)) scratch.write(`site/${name}`, bytes);
    const remote = ['site', ':webdav:', '--webdav-url', folder.url, '--webdav-bearer-token', lab.file.token];
    remote.push('--ca-cert', lab.file.ca!);
    await run('rclone', 'sync', ...remote, '--retries=1');
    for (const [name, bytes] of Object.entries(files)) expect((await folder.tuner.file(name)).bytes).toEqual(bytes);

    scratch.write('site/a.txt', 'one more');
    rmSync(scratch.path('site/sub/deep'), { recursive: true });
    await run('rclone', 'sync', ...remote, '--retries=1');
    expect((await folder.tuner.file('a.txt', 2)).bytes.toString()).toBe('one more');
    expect(await folder.list('sub')).toEqual(['0']);
    await run('rclone', 'check', '--download', ...remote);
    expect((await folder.aired()).sort()).toEqual(['a.txt', ...Object.keys(files)].sort());
  });

  needs('cadaver').describe('cadaver, which cannot be given an authority', () => {
    const plain = useLab({ BMSC_TLS: 'false' });

    it('puts, moves, lists and gets', async () => {
      const folder = await pushFolder(plain);
      scratch.write('note', 'by cadaver');
      scratch.write('.netrc', `machine 127.0.0.1 login anyone password ${plain.file.token}\n`);
      scratch.write('script', 'mkcol d\nput note d/n.part\nmove d/n.part d/n.txt\nls d\nget d/n.txt back\nquit\n');
      expect(await run('cadaver', '--rcfile=script', folder.url)).toMatch(/n\.txt +10 /);
      expect(readFileSync(scratch.path('back'), 'utf8')).toBe('by cadaver');
      expect(await folder.aired()).toEqual(['d/n.txt']);
    });
  });
});

describe('properties', () => {
  const prop = (names: string) => `<propfind xmlns="DAV:" xmlns:x="urn:x?a&amp;b"><prop>${names}</prop></propfind>`;

  it('lists to the depth that is asked for', async () => {
    const folder = await stagedFolder(lab);
    for (const name of ['%C3%A9/a%26b.txt', '%C3%A9/c/d', '%C3%A90', 'z']) await folder.put(name, 'abc');
    const find = async (path: string, Depth: string) => statuses((await folder.ask('PROPFIND', path, { Depth })).text);
    expect(Object.keys(await find('', '0'))).toEqual(['/']);
    expect(Object.keys(await find('', '1'))).toEqual(['/', '/%C3%A9/', '/%C3%A90', '/z']);
    expect(Object.keys(await find('', 'Infinity'))).toHaveLength(7);
    const listed = await find('%C3%A9', '1');
    expect(Object.keys(listed)).toEqual(['/%C3%A9/', '/%C3%A9/a%26b.txt', '/%C3%A9/c/']);
    expect(listed['/%C3%A9/c/'][200]['{DAV:}resourcetype']).toBe('collection');
    const { headers } = await folder.ask('HEAD', '%C3%A9/a%26b.txt');
    expect(listed['/%C3%A9/a%26b.txt'][200]).toMatchObject({
      '{DAV:}displayname': 'a&b.txt',
      '{DAV:}getcontentlength': '3',
      '{DAV:}getcontenttype': headers['content-type'],
      '{DAV:}getetag': headers.etag,
      '{DAV:}getlastmodified': headers['last-modified'],
    });
    expect(await folder.statuses()).toHaveLength(4);
  });

  it('tells named properties apart by namespace, in any encoding, and stores none', async () => {
    const folder = await stagedFolder(lab);
    await folder.put('a', 'abc');
    const answer = async (method: string, body: string | Buffer) =>
      statuses((await folder.ask(method, 'a', {}, body)).text)['/a'];
    const body = prop('<getcontentlength/><x:getetag/><bare xmlns=""/>');
    for (const saved of [body, `\ufeff${body}\r\n`, Buffer.from(`\ufeff${body}`, 'utf16le')]) {
      expect(await answer('PROPFIND', saved)).toEqual({
        200: { '{DAV:}getcontentlength': '3' },
        404: { '{urn:x?a&b}getetag': '', '{}bare': '' },
      });
    }
    expect((await answer('PROPFIND', '<propfind><propname/></propfind>'))[200]['{DAV:}getetag']).toBe('');
    const update = '<propertyupdate xmlns="DAV:"><set><prop><c xmlns="urn:x">1</c></prop></set></propertyupdate>';
    expect(await answer('PROPPATCH', update)).toEqual({ 403: { '{urn:x}c': '' } });
  });

  it('names what is wrong with a request', async () => {
    const folder = await stagedFolder(lab);
    const detail = async (body: string, headers = {}) =>
      JSON.parse((await folder.ask('PROPFIND', '', headers, body)).text).detail;
    expect(await detail('<propfind>')).toMatch(/not well formed/);
    expect(await detail('<!DOCTYPE a><a/>')).toMatch(/DOCTYPE/);
    expect(await detail('<propfind xmlns="urn:x"/>')).toMatch(/must be "propfind" in "DAV:"/);
    expect(await detail('<propfind xmlns="DAV:"/>')).toMatch(/exactly one of/);
    expect(await detail(prop('<a/>'.repeat(101)))).toMatch(/at most 100/);
    expect(await detail(' '.repeat(70_000))).toMatch(/limit of 65536/);
    expect(await detail('', { Depth: '2' })).toMatch(/Depth is "2"/);
    expect(await folder.status('LOCK', '')).toBe(405);
  });
});

it('serves ranges and conditions, and can be read after the session has terminated', async () => {
  const folder = await pushFolder(lab, { 'session-start': nowSeconds() - 10 });
  const { etag = '' } = (await folder.ask('PUT', 'a.txt', {}, '0123456789')).headers;
  await folder.put('d/b');
  await folder.update({ 'session-stop': nowSeconds() + 1 });
  await eventually(async () => (await folder.get())['session-state'] === 'Session Terminated');
  expect(await folder.ask('GET', 'a.txt', { Range: 'bytes=2-4' })).toMatchObject({ status: 206, text: '234' });
  expect(await folder.ask('GET', 'a.txt', { Range: 'bytes=20-' })).toMatchObject({
    status: 416,
    headers: { 'content-range': 'bytes */10' },
    text: expect.stringContaining('10 bytes'),
  });
  expect(await folder.status('GET', 'a.txt', { 'If-None-Match': etag })).toBe(304);
  expect(await folder.status('GET', 'a.txt', { 'If-Match': '"other"' })).toBe(412);
  expect(await folder.status('PROPFIND', '')).toBe(207);
  const changes = [
    folder.put('b'),
    folder.status('DELETE', 'a.txt'),
    folder.status('MKCOL', 'c'),
    folder.move('a.txt', 'b'),
  ];
  expect(await Promise.all(changes)).toEqual([409, 409, 409, 409]);
  expect(await folder.list()).toEqual(['a.txt', 'd/']);
});

describe('COPY and MOVE', () => {
  it('sends a temporary name once, under its final name and type', async () => {
    const folder = await pushFolder(lab);
    for (const name of ['a.mp4.part', '.b.txt.Xy12', 'batch.tmp/c', 'temp-readings.csv', 'temperature.txt'])
      await folder.put(name);
    expect(await folder.aired()).toEqual(['temp-readings.csv', 'temperature.txt']);
    expect((await folder.get())['x-bmsc']['pushed-files'][0]['x-bmsc'].reason).toMatch(/MOVE it/);
    await folder.move('a.mp4.part', 'a.mp4');
    await folder.move('.b.txt.Xy12', 'b.txt');
    await folder.move('batch.tmp', 'batch');
    expect((await folder.aired()).slice(2)).toEqual(['a.mp4', 'b.txt', 'batch/c']);
    expect(await folder.tuner.file('a.mp4')).toMatchObject({
      contentType: 'video/mp4',
      bytes: Buffer.from('a.mp4.part'),
    });
    expect(folder.tuner.fdts.join()).not.toMatch(/\.part|Xy12|\.tmp/);
  });

  it('sends a file that was on air already under each new name', async () => {
    const folder = await pushFolder(lab);
    await folder.put('old', 'bytes', { 'Content-Type': 'text/x-own' });
    await folder.tuner.file('old');
    expect([await folder.move('old', 'new'), await folder.copy('new', 'twin')]).toEqual([201, 201]);
    expect(await folder.aired()).toEqual(['old', 'new', 'twin']);
    expect(await folder.tuner.file('twin')).toMatchObject({ contentType: 'text/x-own', bytes: Buffer.from('bytes') });
  });

  it('never leaves the push folder', async () => {
    const [folder, other] = [await stagedFolder(lab), await stagedFolder(lab)];
    await folder.put('d/a');
    for (const up of ['../', '%2e%2e/', '.%2E/', '..%2f', '..%5c', '..\\', 'd/../../', '%c0%ae%c0%ae/', '..%00/']) {
      const path = `${up}${other.id}/x`;
      const answers = [folder.put(path), folder.copy('d/a', path), folder.move('d/a', path)];
      answers.push(...['GET', 'DELETE', 'MKCOL', 'PROPFIND'].map((method) => folder.status(method, path)));
      expect([up, new Set(await Promise.all(answers))]).toEqual([up, new Set([400])]);
    }
    for (const Destination of [`${other.url}x`, `http://files.example${folder.pathname}x`, '/x', '../x']) {
      expect(await folder.status('MOVE', 'd/a', { Destination })).toBe(403);
    }
    expect([await folder.move('d', 'd/e'), await folder.move('d/a', 'd'), await folder.move('d', '')]).toEqual([
      403, 403, 403,
    ]);
    expect([await folder.list(), await folder.list('d'), await other.list()]).toEqual([['d/'], ['a'], []]);
  });

  it('lets the oldest sent file make way for the 10,001st, unless there is a carousel', async () => {
    const folder = await pushFolder(lab);
    for (const name of ['first', 'second']) await folder.put(name);
    await eventually(async () => expect(await folder.statuses()).toEqual(['sent', 'sent']));
    // Each round doubles d, and with its copies there are 9,998 folders in the end.
    await folder.status('MKCOL', 'd');
    for (let round = 0; round < 13; round++) {
      if ((9998 - 2 ** 13) & (2 ** round)) await folder.copy('d', `rest-${round}`);
      await folder.copy('d', 'twin');
      await folder.move('twin', `d/${round}`);
    }
    expect(await folder.put('third')).toBe(201);
    expect([await folder.status('GET', 'first'), await folder.status('GET', 'second')]).toEqual([404, 200]);
    await folder.update({ 'files-session': { 'carousel-mode': 'scheduled' } });
    expect(await folder.put('fourth')).toBe(507);
  });

  it('stops at 10,000 files and folders', async () => {
    const folder = await stagedFolder(lab);
    await folder.status('MKCOL', 'd');
    for (let round = 0; round < 12; round++) {
      await folder.copy('d', 'twin');
      await folder.move('twin', `d/${round}`);
    }
    expect([await folder.copy('d', 'second'), await folder.copy('d', 'third')]).toEqual([201, 507]);
    expect(await folder.list()).toEqual(['d/', 'second/']);
  });
});
