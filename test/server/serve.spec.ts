// `bmsc serve` as an operator meets it: the banner, the ways to stop it, and the starts that must fail.
import { randomBytes } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, spawnCli, spawnProgram } from '../support/cli';
import { eventually } from '../support/eventually';
import { cleanEnv, Lab } from '../support/lab';
import { isOnPath } from '../support/needs';
import { familyOf, survivors } from '../support/processes';
import { freePort } from '../support/stack';

const lab = new Lab({ BMSC_HEALTH_PORT: '0' });
const printed = async (label: string) => (await lab.process.waitFor(new RegExp(`^  ${label} +(.+)\n`, 'm')))[1];

function fileOf(name: string, size: number) {
  writeFileSync(join(lab.folder, name), randomBytes(size));
  return join(lab.folder, name);
}

beforeAll(() => lab.start({ detached: true }));
afterEach(() => lab.tidy());
afterAll(() => lab.stop());

describe('once ready', () => {
  it('prints its URLs and backends', async () => {
    expect(await printed('xMB-C')).toBe(lab.file.xmb);
    expect(lab.file.xmb).toMatch(/^https:\/\/127\.0\.0\.1:\d+\/xmb\/v1\.0$/);
    expect(await printed('Receivers')).toBe(lab.file.unicast);
    expect((await lab.pushSession()).view['files-session']['push-url']).toContain(`${await printed('xMB-U')}/`);
    expect(await printed('Database')).toMatch(/^private PostgreSQL in /);
    expect(await printed('Queues')).toMatch(isOnPath('redis-server') ? /^private Redis/ : /^PostgreSQL \(redis-server/);
  });

  it('prints two commands that carry a file, run as they stand', async () => {
    const [, receive, broadcast] = await lab.process.waitFor(/terminals:\n(.+)\n(.+)\n/);
    const shell = (line: string) => spawnProgram('sh', ['-c', `exec ${line}`], { cwd: lab.folder, env: cleanEnv() });
    const receiver = shell(receive);
    try {
      await receiver.waitFor(/Listening on/);
      expect(await shell(broadcast).finished).toMatchObject({ code: 0, stdout: 'sent package.json\n' });
      await receiver.waitFor(/received\/package\.json/);
    } finally {
      await receiver.stop();
    }
    const original = readFileSync(join(__dirname, '../../package.json'));
    expect(readFileSync(join(lab.folder, 'received/package.json'))).toEqual(original);
    expect(await lab.xmb.call('GET', '/services')).toEqual([]);
  });

  it('keeps lab.json from other users', async () => {
    expect(statSync(await printed('Tokens')).mode & 0o777).toBe(0o600);
  });

  it.each(['xMB-C', 'xMB-U', 'Receivers', 'Health'])('answers /healthz and /readyz on the %s port', async (label) => {
    const base = await printed(label);
    const get = (path: string) => lab.xmb.request('GET', new URL(path, base).href, undefined, { Authorization: '' });
    expect(await get('/healthz')).toMatchObject({ status: 200, body: { status: 'ok' } });
    expect(await get('/readyz')).toMatchObject({ status: 200, body: { status: 'ready' } });
  });
});

describe('a second instance', () => {
  const second = (dataDir: string, apiPort: string, ...flags: string[]) =>
    runCli(
      ['serve', '--data-dir', dataDir, '--api-port', apiPort, '--ingest-port', '0', '--unicast-port', '0', ...flags],
      {
        env: cleanEnv(),
      },
    );

  it('on the same data directory gets one line, and leaves the first alone', async () => {
    const { code, stdout, stderr } = await second(lab.dataDir, new URL(lab.file.xmb).port);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(new RegExp(`^bmsc: Another bmsc \\(process ${lab.process.child.pid}\\) is using .+\n$`));
    expect((await lab.service()).id).toBeGreaterThan(0);
  });

  it('on an interface that the machine lacks gets one line', async () => {
    const { code, stdout, stderr } = await second(join(lab.folder, 'other'), '0', '--interface', '192.0.2.10');
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/^bmsc: No network interface that is up has the name or address "192.0.2.10".+\n$/);
  });

  it('on a port in use gets one line', async () => {
    const { port } = new URL(lab.file.xmb);
    const { code, stdout, stderr } = await second(join(lab.folder, 'other'), port);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(new RegExp(`^bmsc: Port ${port} on 127.0.0.1 is already in use.+--api-port\\.\n$`));
  });
});

describe('stopping', () => {
  it('after kill -9 it starts again with its tokens, and a receiver that stayed on gets new content', async () => {
    const session = await lab.pushSession();
    const instances = () => session.tuner.packets.flatMap(({ fdtInstance }) => fdtInstance ?? []);
    await session.push('news.txt', 'before');
    const before = await session.tuner.file('news.txt');
    await lab.notified(session.serviceId, 'file-successfully-sent');
    const { token, operatorToken } = lab.file;
    const ca = readFileSync(lab.file.ca, 'utf8');
    const family = familyOf(lab.process.child);

    await lab.process.stop('SIGKILL');
    await lab.start({ detached: true });

    expect(lab.file).toMatchObject({ token, operatorToken });
    expect(readFileSync(lab.file.ca, 'utf8')).toBe(ca);
    await eventually(() => expect(survivors(family)).toEqual([]));
    const earlier = instances();
    await lab.xmb.push(await session.get(), 'news.txt', Buffer.from('after'));
    const after = await session.tuner.file('news.txt', 2);
    expect(after.bytes.toString()).toBe('after');
    expect(after.toi).toBeGreaterThan(before.toi);
    const later = instances().slice(earlier.length);
    expect([earlier.length, later.length]).not.toContain(0);
    expect(Math.min(...later)).toBeGreaterThan(Math.max(...earlier));
    expect(session.tuner.packets.filter(({ closeSession }) => closeSession)).toEqual([]);
  });

  it('Ctrl-C ends all that it started, with a session on air', async () => {
    const session = await lab.pushSession({ 'max-ingest-bitrate': 100 });
    await session.push('long.bin', randomBytes(2_000_000));
    await lab.notified(session.serviceId, 'file-download-started');
    const { child, finished } = lab.process;
    const family = familyOf(child);
    expect(family.map(({ args }) => args).join('\n')).toContain('postgres');

    // The terminal signals the group, and npm passes the signal on once more.
    process.kill(-child.pid!, 'SIGINT');
    child.kill('SIGINT');

    const { code, stderr } = await finished;
    expect(stderr).not.toMatch(/"level":"(warn|error)"/);
    expect(code).toBe(0);
    await eventually(() => expect(survivors(family)).toEqual([]));
  });

  it("a supervisor's SIGTERM to `npm start` alone reaches it", async () => {
    await lab.process.stop();
    const ports = ['--api-port', '0', '--ingest-port', '0', '--unicast-port', '0'];
    const args = ['start', '--ignore-scripts', '--no-update-notifier', '--', '--data-dir', lab.dataDir, ...ports];
    const env = { ...cleanEnv(), BMSC_SACH_PORT: `${lab.sachPort}` };
    const npm = spawnProgram('npm', args, { cwd: join(__dirname, '../..'), env });
    await npm.waitFor(/bmsc is ready/);
    expect((await npm.stop('SIGTERM')).code).toBe(0);
  });
});

describe('with --no-tls and a short backlog', () => {
  const broadcast = async (...args: string[]) =>
    spawnCli(['broadcast', '--data-dir', lab.dataDir, '--to', `239.255.9.9:${await freePort()}`, ...args]);

  beforeAll(async () => {
    await lab.process.stop();
    lab.env.BMSC_PUSH_BACKLOG_SECONDS = '1';
    await lab.start({}, ['--no-tls']);
  });

  it('serves xMB over plain HTTP, and still wants the token', async () => {
    expect([lab.file.xmb, await printed('xMB-U')]).toEqual(Array(2).fill(expect.stringMatching(/^http:/)));
    expect((await fetch(`${lab.file.xmb}/services`)).status).toBe(401);
    const session = await lab.pushSession();
    await session.push('plain.txt', 'plain');
    expect((await session.tuner.file('plain.txt')).bytes.toString()).toBe('plain');
  });

  it('bmsc broadcast sends more files than the backlog holds, in order', async () => {
    const names = ['a 100%.bin', 'b.bin', 'c.bin', 'd.bin'];
    const run = await broadcast('--rate', '1000', ...names.map((name) => fileOf(name, 140_000)));
    expect(await run.finished).toMatchObject({ code: 0, stdout: names.map((name) => `sent ${name}\n`).join('') });
  });

  it('bmsc broadcast takes its service away on Ctrl-C', async () => {
    const run = await broadcast('--rate', '100', fileOf('long.bin', 2_000_000));
    const [, serviceId] = await run.waitFor(/Service (\d+)/);
    const { code, stderr } = await run.stop();
    expect(stderr).toMatch(/\nbmsc: Interrupted before all files were sent\.\n$/);
    expect(code).toBe(1);
    expect((await lab.xmb.request('GET', `/services/${serviceId}`)).status).toBe(404);
  });
});
