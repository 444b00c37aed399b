// The receiver against captures of other people's senders.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCli } from '../support/cli';
import { needs, SHARED } from '../support/needs';
import { tsharkFields } from '../support/tshark';

interface Capture {
  pcap: string;
  tsi: number;
  fluteVersion: number;
  fecEncodingId: number;
  files: { name: string; toi: number; size: number; sha256: string }[];
}

needs('shared').describe('captures of other senders', () => {
  const folder = join(SHARED, 'samples/captures');
  const captures: Capture[] = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8')).captures;
  const named = (pcap: string) => captures.find((capture) => capture.pcap === pcap)!;
  const aligned = named('ypo-raptor-aligned.pcap');
  const raptorQ = named('ypo-raptorq.pcap');
  let out: string;

  beforeEach(() => (out = mkdtempSync(join(tmpdir(), 'bmsc-captures-'))));
  afterEach(() => rmSync(out, { recursive: true }));

  const receive = (pcap: string, ...flags: string[]) => runCli(['receive', '--out', out, '--pcap', pcap, ...flags]);

  function expectFiles({ files }: Capture) {
    const found = files.map(({ name }) =>
      createHash('sha256')
        .update(readFileSync(join(out, name)))
        .digest('hex'),
    );
    expect(found).toEqual(files.map(({ sha256 }) => sha256));
  }

  it.each([...captures.filter(({ fecEncodingId }) => fecEncodingId === 0), aligned, raptorQ])(
    'rebuilds the files of $pcap, once each',
    async (capture) => {
      const { code, stdout, stderr } = await receive(join(folder, capture.pcap), '--json');
      expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
      expectFiles(capture);
      const reported = stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      for (const { name, toi, size } of capture.files) {
        expect(reported.filter(({ path }) => path === join(out, name))).toMatchObject([
          { tsi: capture.tsi, toi, size },
        ]);
      }
    },
  );

  needs('editcap').it("uses another encoder's Raptor repair symbols in place of lost source symbols", async () => {
    const lossy = join(out, 'lossy.pcapng');
    execFileSync('editcap', ['-F', 'pcapng', join(folder, aligned.pcap), lossy, '5-10']);
    expect((await receive(lossy)).code).toBe(0);
    expectFiles(aligned);
  });

  needs('editcap', 'tshark').it('rebuilds the RaptorQ capture with a tenth of its data packets removed', async () => {
    const [whole, lossy] = [join(folder, raptorQ.pcap), join(out, 'lossy.pcapng')];
    const data = await tsharkFields(whole, 40085, ['frame.number'], 'rmt-lct.toi > 0');
    const removed = data.filter((_, index) => index % 10 === 0).map((row) => row['frame.number']);
    expect(removed.length).toBeGreaterThan(20);
    execFileSync('editcap', [whole, lossy, ...removed]);
    expect((await receive(lossy)).code).toBe(0);
    expectFiles(raptorQ);
  });

  it('writes nothing for a sender whose symbols are shorter than it signals', async () => {
    const { code, stderr } = await receive(join(folder, 'ypo-raptor-ragged.pcap'));
    expect(code).toBe(1);
    expect(stderr).toMatch(/ragged.bin: incomplete: it needs at least \d+ more symbols, in 1 of 2 source blocks/);
    expect(readdirSync(out)).toEqual([]);
  });

  it('reads only the flow that --from names', async () => {
    expect((await receive(join(folder, 'gpac-mabr.pcap'), '--from', '238.1.1.95:40086')).code).toBe(0);
    expect(readdirSync(out)).toEqual(['ragged.bin']);
  });

  it.each(['ypo-nocode-v2-gzipfdt.pcap', 'libflute-nocode.pcap', 'ypo-raptorq.pcap'])('explains %s', async (pcap) => {
    const { tsi, fluteVersion, files } = named(pcap);
    const { stdout } = await runCli(['inspect', join(folder, pcap), '--json']);
    const { sessions } = JSON.parse(stdout);
    sessions[0].files.sort((a: any, b: any) => a.toi - b.toi);
    expect(sessions).toMatchObject([
      {
        destination: '238.1.1.95:40085',
        tsi,
        fluteVersion,
        files: files.map(({ toi, size }) => ({ toi, contentLength: size, status: 'complete' })),
      },
    ]);
  });
});
