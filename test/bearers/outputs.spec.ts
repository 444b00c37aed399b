// Named outputs, from the operator's configuration to what a gateway or an eNB receives.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Reception } from '@bmsc/receiver';
import { runCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { needs } from '../support/needs';
import { tuneToSach } from '../support/sach';
import { dissect, openTap, type Tap } from '../support/tap';

const folder = mkdtempSync(join(tmpdir(), 'bmsc-outputs-'));
const env: Record<string, string> = { BMSC_SACH_OUTPUTS: 'multicast,sach' };
const taps = {} as Record<'host' | 'gateway' | 'enb' | 'sach', Tap>;

beforeAll(async () => {
  const to = async (name: keyof typeof taps, address?: string) => {
    const tap = (taps[name] = await openTap(address));
    return { address: tap.address, port: tap.port };
  };
  env.BMSC_OUTPUTS = JSON.stringify({
    host: { type: 'udp', ...(await to('host')) },
    gateway: { type: 'tunnel', ...(await to('gateway')) },
    enb: { type: 'gtp-u', ...(await to('enb', '239.255.0.1')), teid: '0xBEEF' },
    sach: { type: 'tunnel', ...(await to('sach')) },
    trace: { type: 'pcap', path: join(folder, 'trace.pcap') },
    broken: { type: 'pcap', path: join(folder, 'absent', 'trace.pcap') },
  });
});
const lab = useLab(env);
afterAll(async () => {
  await Promise.all(Object.values(taps).map((tap) => tap.close()));
  rmSync(folder, { recursive: true });
});

/** The last symbol has an odd length. */
const content = randomBytes(100_001);

async function broadcast(outputs: string[]) {
  for (const name of ['host', 'gateway', 'enb'] as const) taps[name].datagrams.length = 0;
  const session = await lab.pushSession({ 'max-ingest-bitrate': 4000, 'x-bmsc': { outputs, fec: { scheme: 'none' } } });
  await session.push('a.bin', content);
  await eventually(async () => expect(await session.statuses()).toEqual(['sent']));
  return session;
}

async function fileIn(payloads: Uint8Array[]) {
  const reception = new Reception({ outDir: mkdtempSync(join(folder, 'out-')) });
  const files: Buffer[] = [];
  reception.on('file', ({ path }) => files.push(readFileSync(path)));
  for (const payload of payloads) reception.push(payload, 'tap', Date.now());
  await reception.close();
  return files[0];
}

it('sends a session to all its outputs, in packets that fit the MTU with the largest header', async () => {
  const session = await broadcast(['multicast', 'host', 'gateway', 'enb', 'trace']);
  expect((await session.tuner.file('a.bin')).bytes.equals(content)).toBe(true);
  for (const [name, headerBytes] of [
    ['host', 0],
    ['gateway', 28],
    ['enb', 36],
  ] as const) {
    await eventually(async () =>
      expect((await fileIn(taps[name].datagrams.map((outer) => outer.subarray(headerBytes))))?.equals(content)).toBe(
        true,
      ),
    );
  }
  const largest = 28 + Math.max(...taps.enb.datagrams.map(({ length }) => length));
  expect(largest).toBeLessThanOrEqual(1500);
  expect(largest).toBeGreaterThan(1450);

  const out = join(folder, 'from-trace');
  const { stdout } = await runCli(['receive', '--pcap', join(folder, 'trace.pcap'), '--out', out, '--json']);
  expect(readFileSync(JSON.parse(stdout).path).equals(content)).toBe(true);

  const { bitrate } = session.view['x-bmsc'].bearer;
  expect((await session.update({ 'x-bmsc': { outputs: null } }))['x-bmsc'].bearer.bitrate).toBeLessThan(bitrate);
});

needs('tshark', 'text2pcap').it(
  'gives tunnel and GTP-U packets that tshark reads down to ALC, with good checksums',
  async () => {
    const session = await broadcast(['gateway', 'enb']);
    const { address, port, source, tsi } = session.view['x-bmsc'].bearer;
    for (const [tap, outer] of [
      [taps.gateway, 'ip'],
      [taps.enb, 'gtp'],
    ] as const) {
      const rows = await dissect(
        tap.datagrams,
        ['-u', '9999,9999'],
        [
          'ip.src',
          'ip.dst',
          'udp.dstport',
          'udp.length',
          'ip.checksum.status',
          'udp.checksum.status',
          'rmt-lct.tsi',
          '_ws.malformed',
          'gtp.teid',
          'gtp.length',
        ],
        ['-d', `udp.port==9999,${outer}`, '-d', `udp.port==${port},alc`],
      );
      expect(rows.some((row) => Number(row['udp.length']) % 2 === 1)).toBe(true);
      for (const row of rows) {
        expect(row).toMatchObject({
          'ip.src': source,
          'ip.dst': address,
          'udp.dstport': `${port}`,
          'ip.checksum.status': '1',
          'udp.checksum.status': '1',
          'rmt-lct.tsi': `${tsi}`,
          '_ws.malformed': '',
          ...(outer === 'gtp' && { 'gtp.teid': '0x0000beef', 'gtp.length': `${20 + Number(row['udp.length'])}` }),
        });
      }
    }
    expect(session.tuner.packets).toEqual([]);
  },
);

it('sends the announcement to the outputs of the SACH', async () => {
  const sach = await tuneToSach(lab);
  const { view } = await lab.pushSession();
  const { file } = await sach.bundle((heard) => heard.file.bytes.includes(view['x-bmsc'].bearer.address));
  await eventually(() => expect(Buffer.concat(taps.sach.datagrams).includes(file.onAir.subarray(0, 500))).toBe(true));
  expect([...taps.sach.datagrams[0].subarray(16, 20)]).toEqual([224, 0, 0, 120]);
  expect(taps.sach.datagrams[0].readUInt16BE(22)).toBe(lab.sachPort);
});

it('reports an output that fails, and goes on with the others', async () => {
  const session = await broadcast(['broken', 'multicast']);
  expect((await session.tuner.file('a.bin')).bytes.equals(content)).toBe(true);
  expect(JSON.stringify(await lab.notified(session.serviceId, 'network-is-down'))).toMatch(
    /Cannot write .*absent.*ENOENT/,
  );
});

it('keeps a provider to the outputs of its entitlement, and the default ones', async () => {
  const create = async (outputs: string[]) =>
    lab.xmb.createSession((await lab.service()).id, { 'x-bmsc': { outputs } } as any);
  await expect(create(['nowhere'])).rejects.toThrow('"nowhere" is not an output; you may use multicast, host, gateway');
  await expect(create([])).rejects.toThrow('must name an output');
  expect((await runCli(['provider', 'set', 'lab', '--data-dir', lab.dataDir, '--outputs', 'trace'])).code).toBe(0);
  await expect(create(['enb'])).rejects.toThrow('"enb" is outside your entitlement; you may use multicast, trace');
  expect((await create(['multicast', 'trace']))['x-bmsc'].outputs).toEqual(['multicast', 'trace']);
});
