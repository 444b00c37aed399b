// `bmsc inspect` on announcement files.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bundleOf, FILES, sdpOf, TV } from '../support/announced-services';
import { runCli } from '../support/cli';

const folder = mkdtempSync(join(tmpdir(), 'bmsc-inspect-'));
afterAll(() => rmSync(folder, { recursive: true }));

function inspect(content: Buffer | string, ...flags: string[]) {
  writeFileSync(join(folder, 'sa'), content);
  return runCli(['inspect', join(folder, 'sa'), ...flags]);
}

const FLOW = 'FLUTE/UDP to 232.1.0.1 port 40001 from 192.0.2.1, TSI 1, TMGI 70A88632F451, 2000 kbit/s, Raptor';

describe('bmsc inspect', () => {
  it('explains a bundle, and keeps names from steering the terminal', async () => {
    const { code, stdout } = await inspect(bundleOf({ ...FILES, names: [{ name: 'a\r\x9bb' }] }));
    expect(code).toBe(0);
    for (const text of ['(files, receive-only)', FLOW, 'index 2, cancelled', 'a\ufffd\ufffdb'])
      expect(stdout).toContain(text);
  });

  it('explains a lone SDP', async () => expect((await inspect(sdpOf())).stdout).toContain(FLOW));

  it('gives the services of a gzip file as JSON', async () => {
    const { stdout } = await inspect(gzipSync(bundleOf(FILES, TV)), '--json');
    expect(JSON.parse(stdout).services).toMatchObject([{ serviceId: FILES.serviceId }, { serviceId: TV.serviceId }]);
  });

  it('fails on a damaged fragment, after showing the rest', async () => {
    const { code, stdout, stderr } = await inspect(bundleOf(FILES, TV).toString().replace('</name>', ''), '--json');
    expect([code, JSON.parse(stdout).services.length]).toEqual([1, 1]);
    expect(stderr).toMatch(/usd.xml", the XML is not well formed at line/);
  });

  it.each([
    ['hello', /not a pcap or pcapng capture. This is not an announcement/],
    ['<!DOCTYPE x [<!ENTITY a "b">]><bundleDescription/>', /declares entities/],
  ])('names the cause when it cannot read %s', async (content, message) => {
    expect(await inspect(content)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  });
});
