// Our receivers at the far end of our own tunnel and GTP-U outputs, live and from captures.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, spawnCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { seededBytes } from '../support/flute';
import { useLab } from '../support/lab';
import { bytesAt, registerApp, useClients } from '../support/mbms-client';
import { openTap, type Tap } from '../support/tap';

const env: Record<string, string> = { BMSC_SACH_OUTPUTS: 'gateway,enb' };
const taps: Tap[] = [];

beforeAll(async () => {
  taps.push(await openTap('239.255.0.2'), await openTap('239.255.0.1'));
  const [gateway, enb] = taps.map(({ address, port }) => ({ address, port }));
  env.BMSC_OUTPUTS = JSON.stringify({ gateway: { type: 'tunnel', ...gateway }, enb: { type: 'gtp-u', ...enb } });
});
const lab = useLab(env);
const startClient = useClients();
afterAll(() => Promise.all(taps.map((tap) => tap.close())));

/** A pcap file of raw IPv4, with the outer packets as a capture on the tunnel's way has them. */
function captureOf({ datagrams, address, port }: Tap): Buffer {
  const records = datagrams.map((datagram) => {
    const head = Buffer.from(`${'00'.repeat(16)}4500000000000000401100007f000001${'00'.repeat(12)}`, 'hex');
    head.writeUInt32LE(Math.floor(Date.now() / 1000));
    for (const at of [8, 12]) head.writeUInt32LE(28 + datagram.length, at);
    head.writeUInt16BE(28 + datagram.length, 18);
    head.set(address.split('.').map(Number), 32);
    head.writeUInt16BE(port, 38);
    head.writeUInt16BE(8 + datagram.length, 40);
    return Buffer.concat([head, datagram]);
  });
  return Buffer.concat([Buffer.from('d4c3b2a1020004000000000000000000ffff000065000000', 'hex'), ...records]);
}

it('gives a file to receive, client and inspect, though nothing goes to its group', async () => {
  const content = seededBytes(100_001);
  const session = await lab.pushSession({ 'max-ingest-bitrate': 4000, 'x-bmsc': { outputs: ['gateway', 'enb'] } });
  const { address, port, tsi } = session.view['x-bmsc'].bearer;
  const receive = (out: string) => ['receive', '--out', join(lab.folder, out), '--json', '--count', '1'];
  const fileOf = ({ stdout }: { stdout: string }) => readFileSync(JSON.parse(stdout).path);

  const ends = await Promise.all(
    taps.map(async (tap) => {
      const live = spawnCli([
        ...receive(`live-${tap.port}`),
        '--from',
        `${tap.address}:${tap.port}`,
        '--tsi',
        `${tsi}`,
      ]);
      await live.waitFor(/Listening on/);
      const client = await startClient({
        sach: { address: '224.0.0.120', port: lab.sachPort },
        tunnel: { address: tap.address, port: tap.port },
      });
      const app = await registerApp(client);
      const { serviceId } = await eventually(() => client.services()[0] ?? false);
      await app.api.startFdCapture({ serviceId });
      return { tap, live, app };
    }),
  );
  await session.push('a.bin', content);

  for (const { tap, live, app } of ends) {
    expect(fileOf(await live.finished).equals(content)).toBe(true);
    expect((await bytesAt((await app.heard('fileAvailable'))[0].fileLocation)).equals(content)).toBe(true);
    const capture = join(lab.folder, `${tap.port}.pcap`);
    writeFileSync(capture, captureOf(tap));
    const replayed = await runCli([
      ...receive(`replay-${tap.port}`),
      '--pcap',
      capture,
      '--from',
      `${address}:${port}`,
    ]);
    expect(fileOf(replayed).equals(content)).toBe(true);
    const summary = JSON.parse((await runCli(['inspect', capture, '--json'])).stdout);
    expect(summary.otherDatagrams).toBe(0);
    expect(summary.sessions.find((one: any) => one.tsi === tsi)).toMatchObject({
      destination: `${address}:${port}`,
      tunnel: `${tap.address}:${tap.port}`,
      files: [{ status: 'complete' }],
    });
  }
});
