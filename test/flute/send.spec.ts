// `bmsc send` as a user meets it: what it prints, what it refuses, and how it stops.
import { EventEmitter, once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { listen } from '@bmsc/udp';
import { runCli, spawnCli } from '../support/cli';
import { seededBytes } from '../support/flute';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const heard = new EventEmitter();
const packets: Buffer[] = [];
let to: string;
let closeListener: () => Promise<void>;

beforeAll(async () => {
  scratch.write('a.txt', 'some text\n');
  scratch.write('other/a.txt', 'other text\n');
  scratch.write('long.bin', seededBytes(2_000_000));
  const listener = await listen({ address: '232.77.2.1', port: 0 }, (packet) => {
    packets.push(packet);
    if (packet[1] & 2) heard.emit('close-session');
  });
  to = `232.77.2.1:${listener.port}`;
  closeListener = listener.close;
});
afterAll(() => closeListener());

const inScratch = (env = {}) => ({ cwd: scratch.path(), env: { ...process.env, ...env } });
const send = (...args: string[]) => runCli(['send', '--to', to, ...args], inScratch());

describe('bmsc send', () => {
  it('prints a line for each file, with its name escaped in the location', async () => {
    scratch.write('50% ü#?.txt', 'x');
    const result = await send(
      'a.txt',
      '50% ü#?.txt',
      '--base-url',
      'https://example.com/my files',
      '--pcap',
      'out.pcap',
    );
    expect(result.code).toBe(0);
    expect(result.stdout.split('\n')).toEqual([
      'sent a.txt (10 B) as https://example.com/my%20files/a.txt, TOI 1',
      'sent 50% ü#?.txt (1 B) as https://example.com/my%20files/50%25%20%C3%BC%23%3F.txt, TOI 2',
      '',
    ]);
  });

  it('gives a second run a new TOI and a new FDT instance id', async () => {
    const run = async () => {
      const [result] = await Promise.all([send('a.txt', '--json'), once(heard, 'close-session')]);
      const [file] = JSON.parse(result.stdout).files;
      expect(file).toMatchObject({ file: 'a.txt', status: 'sent', contentType: 'text/plain', contentLength: 10 });
      const fdt = packets.findLast((packet) => packet.includes(`TOI="${file.toi}"`))!;
      return { toi: file.toi, fdtInstance: fdt.readUInt32BE(fdt.indexOf(192, 12)) & 0xfffff };
    };
    const [first, second] = [await run(), await run()];
    expect(second.toi).not.toBe(first.toi);
    expect(second.fdtInstance).not.toBe(first.fdtInstance);
  });

  it('closes the session and removes its gzip copies at Ctrl-C', async () => {
    mkdirSync(scratch.path('tmp'));
    const args = ['send', 'long.bin', '--to', to, '--rate', '200', '--gzip'];
    const sending = spawnCli(args, inScratch({ TMPDIR: scratch.path('tmp') }));
    await sending.waitFor(/Sending from 127.0.0.1 to 232.77.2.1/);
    expect(readdirSync(scratch.path('tmp'))).toHaveLength(1);
    const [result] = await Promise.all([sending.stop(), once(heard, 'close-session')]);
    expect(result).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('bmsc: Interrupted') });
    expect(readdirSync(scratch.path('tmp'))).toEqual([]);
  });

  it('sends the other files when one disappears before its turn, and fails', async () => {
    scratch.write('next.txt', 'next');
    scratch.write('gone.txt', 'soon gone');
    const sending = spawnCli(
      // The file behind the one on air is read ahead.
      ['send', 'long.bin', 'next.txt', 'gone.txt', 'a.txt', '--to', to, '--fec', 'none', '--rate', '6000'],
      inScratch(),
    );
    await sending.waitFor(/Sending/);
    rmSync(scratch.path('gone.txt'));
    const { code, stdout, stderr } = await sending.finished;
    expect(stdout).toMatch(/^sent long.bin .*\nsent next.txt .*\nsent a.txt .*\n$/);
    expect(stderr).toContain('bmsc: gone.txt was not sent. Cannot read gone.txt: no such file');
    expect(code).toBe(1);
  });

  it('carries on when nobody reads its output', async () => {
    const sending = spawnCli(['send', 'a.txt', 'long.bin', '--pcap', 'unread.pcap'], inScratch());
    sending.child.stdout!.destroy();
    expect(await sending.finished).toMatchObject({ code: 0 });
    expect(readFileSync(scratch.path('unread.pcap')).length).toBeGreaterThan(2_400_000);
  });

  it.each([
    [2, 'a.txt --fec raptorq --symbol-size 1001', 'a multiple of 4 bytes for RaptorQ'],
    [2, 'a.txt --fec turbo', 'It must be one of: none, raptor'],
    [2, 'a.txt --rate 10M', '"max" or a number of kbit/s'],
    [2, 'a.txt --tsi 65536', 'a whole number from 0 to 65535'],
    [2, 'a.txt --to 232.1.1.1', 'is not ADDRESS:PORT'],
    [2, 'a.txt --base-url files/', 'an absolute URL'],
    [2, 'a.txt --symbol-size 1460', 'must fit a packet'],
    [2, 'a.txt --profile 5g-mag --fec raptor', 'The 5g-mag profile has no FEC scheme "raptor"'],
    [2, 'a.txt --profile 5g-mag --gzip', 'leave out --gzip'],
    [2, 'a.txt --interface absent0', '"absent0"'],
    [2, 'a.txt other/a.txt', 'a.txt and other/a.txt would both be file:///a.txt'],
    [2, 'a.txt --pcap ./a.txt', '--pcap would overwrite a.txt'],
    [1, 'a.txt absent.txt', 'Cannot read absent.txt: no such file'],
    [1, 'a.txt other', 'Cannot read other: it is a directory'],
    [1, 'a.txt --pcap absent/out.pcap', 'Cannot write absent/out.pcap: no such file'],
  ])('ends with %d and one line, and changes nothing, on: %s', async (code, args, message) => {
    const result = await send('--pcap', 'refused.pcap', ...args.split(' '));
    expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(/^bmsc: .*\n$/) });
    expect(result.stderr).toContain(message);
    expect(existsSync(scratch.path('refused.pcap'))).toBe(false);
    expect(readFileSync(scratch.path('a.txt'), 'utf8')).toBe('some text\n');
  });
});
