// ffmpeg sends MPEG-TS and RTP into a session, and another ffmpeg decodes every frame from the client's SDP.
import { execFileSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { BMSC } from '../support/cli';
import { nowSeconds, useLab } from '../support/lab';
import { useClients } from '../support/mbms-client';
import { needs } from '../support/needs';
import { bound, decoding, picturesOf, portsOf, registerPacketApp, usePrograms } from '../support/player';

const FRAMES = 75;
const FORMATS = {
  'MPEG-TS': { media: 'm=video 1 udp 33', output: (port: number) => ['-f', 'mpegts', `udp://127.0.0.1:${port}`] },
  RTP: {
    media: 'm=video 1 RTP/AVP 96\na=rtpmap:96 H264/90000\na=fmtp:96 packetization-mode=1',
    output: (port: number) => ['-f', 'rtp', `rtp://127.0.0.1:${port}?pkt_size=400`],
  },
};
type Format = keyof typeof FORMATS;
const FEC = { fec: { scheme: 'raptor', redundancy: 60 } };

needs('ffmpeg').describe('from ffmpeg to ffmpeg', () => {
  const tunnel = { address: '239.255.77.9', port: randomInt(10_000, 20_000) };
  const lab = useLab({ BMSC_OUTPUTS: JSON.stringify({ gateway: { type: 'tunnel', ...tunnel } }) });
  const startClient = useClients();
  const run = usePrograms();
  const sach = { address: '224.0.0.120', port: lab.sachPort };
  let clip: string;
  let wanted: string[];

  // The clip goes on after the frames that are compared, because a player holds the last ones back.
  beforeAll(() => {
    clip = join(lab.folder, 'clip.ts');
    const source = ['-f', 'lavfi', '-i', 'testsrc2=s=96x64:r=25:d=4'];
    execFileSync('ffmpeg', ['-v', 'error', ...source, '-c:v', 'libx264', '-preset', 'ultrafast', '-g', '25', clip]);
    wanted = picturesOf(execFileSync('ffmpeg', decoding(clip, FRAMES), { encoding: 'utf8' })).map(({ hash }) => hash);
    expect(new Set(wanted).size).toBe(FRAMES);
  });

  async function provision(format: Format, own: object = {}, more: object = {}) {
    const service = await lab.service();
    const session: any = await lab.xmb.createSession(service.id, {
      'session-type': 'Transport-Mode',
      'session-start': nowSeconds(),
      'transport-mode-session': {
        'userplane-delivery-mode-configuration': 'Proxy',
        'userplane-session-description-parameters': {
          'user-plane-parameters': `v=0\ns=Clip\n${FORMATS[format].media}`,
        },
      },
      'x-bmsc': { ingest: { security: 'none' }, ...own },
      ...more,
    } as any);
    return { serviceId: service['service-id'] as string, ports: session['x-bmsc'].ingest.ports };
  }

  async function play(format: Format, ingestPorts: number[], { sdpUri, ports }: { sdpUri: string; ports: number[] }) {
    const player = run('ffmpeg', decoding(sdpUri, FRAMES));
    await bound([...ports, ...ingestPorts]);
    run('ffmpeg', [
      '-v',
      'error',
      '-readrate',
      '2',
      '-i',
      clip,
      '-c',
      'copy',
      ...FORMATS[format].output(ingestPorts[0]),
    ]);
    return picturesOf((await player.finished).stdout).map(({ hash }) => hash);
  }

  describe.each(Object.keys(FORMATS) as Format[])('%s', (format) => {
    it('decodes every frame with no loss, from the SDP that `bmsc client` prints', async () => {
      const { serviceId, ports } = await provision(format);
      const client = run(process.execPath, [BMSC, 'client', '--data-dir', lab.dataDir]);
      const [, sdpUri] = await client.waitFor(new RegExp(`forwarding +${serviceId} +(\\S+)\n`));
      const listed: any = await (await fetch(new URL('/services', sdpUri))).json();
      expect(listed).toContainEqual(expect.objectContaining({ serviceId, sdpUri }));
      const local = portsOf(await (await fetch(sdpUri)).text());
      expect(await play(format, ports, { sdpUri, ports: local })).toEqual(wanted);
    });

    it('decodes every frame with 5 % loss and FEC', async () => {
      const { serviceId, ports } = await provision(format, FEC);
      const client = await startClient({ sach, lossPercent: 5, seed: 7 });
      const service = await (await registerPacketApp(client, 'TRANSPARENT')).start(serviceId);
      expect(service.sdp).not.toMatch(/FEC|REPAIR/i);
      expect(await play(format, ports, service)).toEqual(wanted);
    });

    it('does not, with the same loss and no FEC', async () => {
      const { serviceId, ports } = await provision(format);
      const client = await startClient({ sach, lossPercent: 5, seed: 7 });
      const service = await (await registerPacketApp(client, 'TRANSPARENT')).start(serviceId);
      const pictures = await play(format, ports, service);
      expect(pictures.length).toBeGreaterThan(FRAMES / 3);
      expect(pictures).not.toEqual(wanted);
    });
  });

  it('decodes every frame from a tunnel with ROHC, 5 % loss and FEC', async () => {
    const compressed = { 'header-compression': [{ profile: 1 }] };
    const { serviceId, ports } = await provision('RTP', { ...FEC, outputs: ['gateway'] }, compressed);
    const client = await startClient({ sach, tunnel, lossPercent: 5, seed: 7 });
    const service = await (await registerPacketApp(client, 'TRANSPARENT')).start(serviceId);
    expect(await play('RTP', ports, service)).toEqual(wanted);
  });
});
