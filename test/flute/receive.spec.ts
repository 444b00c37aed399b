// `bmsc receive` and `bmsc inspect` as a user runs them.
import { execFileSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FluteListener } from '@bmsc/receiver';
import { BMSC, runCli, spawnCli } from '../support/cli';
import { md5, seededBytes } from '../support/flute';
import { needs } from '../support/needs';

const GROUP = '239.255.77.1';
const FILES = { 'a video.bin': seededBytes(700_000), 'note.txt': Buffer.from('hello\n') };
const NAMES = Object.keys(FILES);
let cwd: string;
let out: string;

const bmsc = (...args: string[]) => runCli(args, { cwd });
const digestsIn = (folder: string) => NAMES.map((name) => md5(readFileSync(join(folder, name))));
const DIGESTS = Object.values(FILES).map(md5);

async function freePort(): Promise<number> {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  socket.close();
  return port;
}

async function listening(...flags: string[]) {
  const to = `${GROUP}:${await freePort()}`;
  const receiver = spawnCli(['receive', '--out', out, '--from', to, ...flags]);
  await receiver.waitFor(/Listening on/);
  return { to, receiver };
}

beforeAll(async () => {
  cwd = mkdtempSync(join(tmpdir(), 'bmsc-receive-'));
  for (const [name, bytes] of Object.entries(FILES)) writeFileSync(join(cwd, name), bytes);
  await bmsc('send', ...NAMES, '--tsi', '7', '--base-url', 'http://lab.example/', '--pcap', 'sent.pcap');
  writeFileSync(join(cwd, 'cut.pcap'), readFileSync(join(cwd, 'sent.pcap')).subarray(0, 300_001));
});
beforeEach(() => (out = mkdtempSync(join(cwd, 'out-'))));
afterAll(() => rmSync(cwd, { recursive: true }));

describe('receiving from the network', () => {
  it('gets the files from a group through 10 % loss, and stops at the count', async () => {
    const { to, receiver } = await listening('--count', '2', '--timeout', '60', '--loss', '10', '--json');
    await bmsc('send', ...NAMES, '--to', to, '--base-url', 'http://lab.example/');
    const { code, stdout } = await receiver.finished;
    expect(code).toBe(0);
    expect(digestsIn(out)).toEqual(DIGESTS);
    expect(JSON.parse(stdout.split('\n')[0])).toMatchObject({
      location: 'http://lab.example/a%20video.bin',
      size: 700_000,
    });
  });

  it('runs until Ctrl-C, which is no failure', async () => {
    const { to, receiver } = await listening();
    await bmsc('send', 'note.txt', '--to', to);
    await receiver.waitFor(/note\.txt +6 B +text\/plain/);
    expect((await receiver.stop()).code).toBe(0);
  });

  it('says that nothing came when the time is up', async () => {
    const { code, stderr } = await (await listening('--timeout', '0.1')).receiver.finished;
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/\nbmsc: No packet came to 239\.255\.77\.1:\d+; check .*\n$/),
    ]);
  });

  it('says that a port is in use', async () => {
    const first = await FluteListener.open({ address: '127.0.0.1', port: 0, outDir: out });
    const second = await bmsc('receive', '--out', out, '--from', `127.0.0.1:${first.port}`);
    await first.close();
    expect(second).toMatchObject({ code: 1, stderr: expect.stringMatching(/^bmsc: Cannot listen on .*in use.*\n$/) });
  });

  it('loses nothing while its program is busy for longer than the socket buffer lasts', async () => {
    const large = seededBytes(15_000_000);
    writeFileSync(join(cwd, 'large.bin'), large);
    const listener = await FluteListener.open({ address: '127.0.0.1', port: 0, outDir: out });
    const to = `127.0.0.1:${listener.port}`;
    execFileSync(process.execPath, [BMSC, 'send', 'large.bin', '--to', to, '--rate', '60000'], {
      cwd,
      stdio: 'ignore',
    });
    await listener.close();
    expect(md5(readFileSync(join(out, 'large.bin')))).toBe(md5(large));
  });

  it('keeps the files of two TSIs with one location, and says so', async () => {
    const { to, receiver } = await listening('--count', '3', '--timeout', '60', '--json');
    for (const [tsi, text] of [
      [1, 'one'],
      [2, 'two'],
      [2, 'newer'],
    ]) {
      writeFileSync(join(cwd, 'same.txt'), `${text}`);
      await bmsc('send', 'same.txt', '--to', to, '--tsi', `${tsi}`);
    }
    const { stderr } = await receiver.finished;
    expect(readdirSync(out).map((name) => readFileSync(join(out, name), 'utf8'))).toEqual(['one', 'newer']);
    expect(stderr).toMatch(/same\.txt of TSI 2 is kept as .*same~\w+\.txt/);
  });

  needs([process.platform === 'linux', 'only Linux counts the drops of a socket']).it(
    'says that its receive buffer is small, and at once that the system has dropped packets',
    async () => {
      const { to, receiver } = await listening('--receive-buffer', '64');
      await receiver.waitFor(/receive buffer of 64 kB only.*net\.core\.rmem_max/);
      receiver.child.kill('SIGSTOP');
      await bmsc('send', 'a video.bin', '--to', to, '--rate', '100000').finally(() => receiver.child.kill('SIGCONT'));
      await receiver.waitFor(/The system dropped at least \d+ packets? to 239.*64 kB/);
      receiver.child.kill('SIGINT');
      expect((await receiver.finished).code).toBe(1);
    },
  );

  it('works inside a program too, on a unicast port', async () => {
    const listener = await FluteListener.open({ address: '127.0.0.1', port: 0, outDir: out });
    const events = Promise.all([once(listener, 'fdt'), once(listener, 'file'), once(listener, 'sessionClosed')]);
    await bmsc('send', 'note.txt', '--to', `127.0.0.1:${listener.port}`, '--tsi', '9');
    const [[fdt], [file]] = await events;
    await listener.close();
    expect(fdt.xml).toContain('note.txt');
    expect([file.tsi, readFileSync(file.path, 'utf8')]).toEqual([9, 'hello\n']);
  });
});

describe('receiving from a capture', () => {
  const receive = (...flags: string[]) => bmsc('receive', '--out', out, '--pcap', ...flags);

  it('stops with one line when nobody reads its output', async () => {
    const { child, finished } = spawnCli(['receive', '--out', out, '--pcap', 'sent.pcap'], { cwd });
    child.stdout!.destroy();
    expect(await finished).toMatchObject({ code: 1, stderr: expect.stringMatching(/^bmsc: .*standard output.*\n$/) });
    expect(readdirSync(out).filter((name) => !NAMES.includes(name))).toEqual([]);
  });

  it('writes no more files than the count', async () => {
    expect((await receive('sent.pcap', '--count', '1')).code).toBe(0);
    expect(readdirSync(out)).toEqual([NAMES[0]]);
  });

  it.each([
    [['sent.pcap', '--count', '3'], /Only 2 of 3 files arrived/],
    [['sent.pcap', '--loss', '40'], /incomplete: it needs at least \d+ more symbols[^]*files did not arrive/],
    [['sent.pcap', '--timeout', '0.1'], /1 of 1 files did not arrive/],
    [['sent.pcap', '--tsi', '8'], /No FLUTE packet with TSI 8/],
    [['cut.pcap'], /\nbmsc: cut\.pcap /],
    [['note.txt'], /^bmsc: note\.txt is not a pcap or pcapng capture\.\n$/],
    [['absent.pcap'], /^bmsc: Cannot read absent\.pcap: no such file.*\n$/],
    [['sent.pcap', '--out', 'note.txt'], /^bmsc: Cannot write to the folder note\.txt: it is a file\.\n$/],
  ])('fails with the cause for %j, and leaves no temporary file', async (flags, message) => {
    expect(await receive(...flags)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(readdirSync(out).filter((name) => !NAMES.includes(name))).toEqual([]);
  });

  it.each([
    ['--loss', '101'],
    ['--from', '239.1.1.1'],
    ['--interface', 'lo'],
  ])('takes %s %s for wrong usage', async (flag, value) => {
    const { code, stderr } = await receive('sent.pcap', flag, value);
    expect([code, stderr]).toEqual([2, expect.stringMatching(new RegExp(`^bmsc: .*${flag}.*\n$`))]);
  });
});

describe('inspecting a capture', () => {
  it('explains its session and files', async () => {
    const { code, stdout } = await bmsc('inspect', 'sent.pcap');
    expect(code).toBe(0);
    expect(stdout).toMatch(/TSI 7 from 127\.0\.0\.1 to .*FLUTE version 1, closed by its sender/);
    expect(stdout).toMatch(/a%20video\.bin +complete\n +700\.0 kB, .*Raptor, 1447 symbols of 484 bytes in 1 block/);
  });

  it('explains one that breaks off as far as it goes, and fails', async () => {
    const { code, stdout } = await bmsc('inspect', 'cut.pcap', '--json');
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      damage: expect.stringContaining('cut.pcap'),
      sessions: [{ tsi: 7, closed: false, files: [{ status: 'incomplete' }] }],
    });
  });
});
