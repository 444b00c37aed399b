// ffmpeg as the provider and as the player of Transport-Mode sessions, pushed and fetched, with and without loss.
import { execFileSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { plainProtocol, readRepairFlows, readSdp } from '@bmsc/sdp';
import { Recoverer } from '@bmsc/stream-fec';
import { spawnProgram } from '../support/cli';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { needs, SHARED } from '../support/needs';
import { useOrigin } from '../support/origin';
import { proxy, untilBound, usePackets, sourceAt } from '../support/packets';
import { enrol } from '../support/providers';
import { tuneToSach } from '../support/sach';

const lab = useLab();
const origin = useOrigin();
const { hear, socket, session, undo } = usePackets(lab);
const FRAMES = 50;
const LOSSY = { fec: { scheme: 'raptor' }, channel: { loss: 5, seed: 1 } };

needs('ffmpeg').describe('ffmpeg decodes every frame', () => {
  const ffmpeg = (...args: string[]) => {
    const running = spawnProgram('ffmpeg', ['-nostdin', '-v', 'error', ...args]);
    undo.push(() => running.stop('SIGKILL'));
    return running;
  };
  const hashesOf = (output: string) => [...output.matchAll(/^0,.* (\w{32})$/gm)].map(([, hash]) => hash);
  const DECODE = ['-map', '0:v', '-frames:v', `${FRAMES}`, '-fps_mode', 'passthrough', '-f', 'framemd5', '-'];
  let clip: string;
  let expected: string[];

  beforeAll(() => {
    clip = join(lab.folder, 'clip.ts');
    const run = (...args: string[]) => execFileSync('ffmpeg', ['-v', 'error', ...args], { encoding: 'utf8' });
    // The frames behind those that count push these out of the player's buffers.
    run(
      '-f',
      'lavfi',
      '-i',
      'testsrc2=s=320x240:r=25:d=3.2,noise=alls=30:allf=t',
      '-c:v',
      'libx264',
      '-preset',
      'ultrafast',
      '-b:v',
      '2M',
      clip,
    );
    expected = hashesOf(run('-i', clip, ...DECODE));
    expect(new Set(expected).size).toBe(FRAMES);
  });

  /** Plays the announced SDP: from the group itself, or through a recoverer and local ports if it has FEC. */
  async function play(announced: string) {
    const { flows } = readSdp(announced);
    const [repair] = readRepairFlows(flows);
    let [sdp, port, recoverer] = [announced, flows[0].port, undefined as Recoverer | undefined];
    if (repair) {
      port = 2 * randomInt(5000, 9999);
      const send = socket();
      const own = (recoverer = new Recoverer(repair, (id, payload) => void send(payload, port + id - 1)));
      for (const flow of repair.flows)
        await hear(flow.address, flow.port, (packet) => own.addSource(flow.id, packet, Date.now()));
      await hear(repair.address, repair.port, (packet) => own.addRepair(packet, Date.now()));
      sdp = announced
        .replace(/m=application[^]*|a=source-filter.*\r\n/g, '')
        .replace(/m=video \d+ (\S+)/, (_, protocol) => `m=video ${port} ${plainProtocol(protocol)}`)
        .replace(/c=.*/, 'c=IN IP4 127.0.0.1');
    }
    const path = join(lab.folder, `${port}.sdp`);
    writeFileSync(path, sdp);
    const options = ['-protocol_whitelist', 'file,udp,rtp', '-localaddr', '127.0.0.1', '-buffer_size', '4000000'];
    const player = ffmpeg(...options, '-analyzeduration', '500000', '-i', path, ...DECODE);
    // The test may listen on that port itself, so the player's own socket is looked for.
    await untilBound(port, player.child.pid);
    return async () => {
      expect(hashesOf((await player.finished).stdout)).toEqual(expected);
      if (recoverer) expect(recoverer.counts.recovered).toBeGreaterThan(5);
    };
  }

  const FORMATS = {
    'MPEG-TS': {
      media: 'm=video 9 udp 33',
      to: (port: number) => ['-f', 'mpegts', `udp://127.0.0.1:${port}?pkt_size=1316`],
    },
    RTP: {
      media: 'm=video 9 RTP/AVP 96\na=rtpmap:96 H264/90000\na=fmtp:96 packetization-mode=1',
      to: (port: number) => ['-f', 'rtp', `rtp://127.0.0.1:${port}`],
    },
  };

  describe.each(Object.entries(FORMATS))('of %s', (_, { media, to }) => {
    it.each([
      ['with no loss', {}],
      ['through 5 % loss with FEC', LOSSY],
    ])('%s', async (_, own) => {
      const { sdp, ports } = await session({ ...proxy(`v=0\n${media}`), 'x-bmsc': own });
      const played = await play(sdp);
      ffmpeg('-re', '-i', clip, '-c', 'copy', ...to(ports[0]));
      await played();
    });
  });

  it('of a multicast source whose SDP is at the access-url', async () => {
    const sach = await tuneToSach(lab);
    const [group, port] = ['239.78.0.1', 2 * randomInt(5000, 9999)];
    const url = origin.serve(
      '/live.sdp',
      `v=0\ns=Live\nc=IN IP4 ${group}/1\n${FORMATS.RTP.media.replace(' 9 ', ` ${port} `)}\n`,
    );
    const { service, get, bearer } = await session(sourceAt(url));
    const { sessions } = (await sach.service(service)).service;
    expect(sessions[0].sdp).toMatchObject({ name: 'Live', flows: [{ address: bearer.address, port: bearer.port }] });
    await untilBound(port + 1);
    const played = await play((await get())['x-bmsc'].sdp);
    ffmpeg('-re', '-i', clip, '-c', 'copy', '-f', 'rtp', `rtp://${group}:${port}?localaddr=127.0.0.1&ttl=0`);
    await played();
  });

  it('of an MPEG-TS over HTTP, which is cut at packet bounds and held to the rate', async () => {
    const stream = readFileSync(clip);
    let start = () => undefined as unknown;
    const url = origin.serve(
      '/live',
      (_, response) => (start = () => response.write(Buffer.concat([Buffer.from('Go'), stream]))),
    );
    const { sdp, bearer } = await session({ ...sourceAt(url), 'max-ingest-bitrate': 4000 });
    const heard = await hear(bearer.address, bearer.port);
    const played = await play(sdp);
    await eventually(() => origin.requestsTo('/live').length > 0);
    const startMs = Date.now();
    start();
    await eventually(() => Buffer.concat(heard).equals(stream));
    expect(Date.now() - startMs).toBeGreaterThan((stream.length * 8) / bearer.bitrate - 100);
    expect(new Set(heard.map(({ length }) => length % 188))).toEqual(new Set([0]));
    await played();
  });
});

describe('a source at an access-url', () => {
  const reasonFor = async (url: string) =>
    (await lab.notified((await session(sourceAt(url))).service.id, 'session-badly-configured'))[0].reason;
  const sdpOf = (address: string, port = 5004) => `v=0\nc=IN IP4 ${address}\nm=video ${port} udp 33\n`;

  it.each([
    ['is not an MPEG-2 TS', '/page', '<html>'],
    ['must begin with the line v=0', '/empty.sdp', ''],
    ['not a multicast group', '/host.sdp', sdpOf('127.0.0.1')],
    ["one of the BM-SC's own", '/own.sdp', sdpOf(lab.ports.settings['group-pool'].replace('.0/16', '.1'))],
  ])('is reported: %s', async (reason, path, content) => {
    expect(await reasonFor(origin.serve(path, content))).toContain(reason);
  });

  it('is tried again until the origin has it', async () => {
    const { service, bearer } = await session(sourceAt(`${origin.url}/late.ts`));
    const heard = await hear(bearer.address, bearer.port);
    expect((await lab.notified(service.id, 'session-badly-configured'))[0].reason).toContain('answered 404');
    origin.serve('/late.ts', Buffer.alloc(188 * 7, 0x47));
    await eventually(() => heard.length > 0);
  });

  it("is fetched and heard from the provider's hosts only", async () => {
    const { xmb, path } = await enrol(lab, { 'allow-http': true, 'allow-udp': true });
    const { id } = await xmb.createService();
    undo.push(() => xmb.deleteService(id));
    const [group, port] = ['239.78.0.2', randomInt(10_000, 20_000)];
    const url = origin.serve('/policed.sdp', sdpOf(group, port));
    const view: any = await xmb.createSession(id, {
      'session-start': nowSeconds(),
      ...sourceAt(url),
    } as any);
    await eventually(async () => expect(JSON.stringify(await xmb.notifications(id))).toContain('not among the hosts'));
    expect(origin.requestsTo('/policed.sdp')).toEqual([]);
    await lab.operator.call('PATCH', path, { entitlement: { hosts: ['127.0.0.1'] } });
    await xmb.updateSession(id, view.id, {});
    const heard = await hear(view['x-bmsc'].bearer.address, view['x-bmsc'].bearer.port);
    await untilBound(port);
    for (const from of ['127.0.0.2', '127.0.0.1']) {
      const udp = createSocket('udp4');
      await new Promise((bound) => udp.bind(0, from, () => bound(udp.setMulticastInterface('127.0.0.1'))));
      await new Promise((sent) => udp.send(from, port, group, sent));
      udp.close();
    }
    await eventually(() => expect(heard.map(String)).toEqual(['127.0.0.1']));
  });
});

needs('shared').it("reads the repair flows of another author's SDP", () => {
  const { flows } = readSdp(readFileSync(join(SHARED, 'samples/documents/session-fec.sdp'), 'utf8'));
  expect(readRepairFlows(flows)).toMatchObject([
    {
      port: 4006,
      symbolSize: 32,
      maxSourceSymbols: 1024,
      minBufferMs: 2600,
      flows: [
        { id: 1, port: 4002 },
        { id: 2, port: 4003 },
      ],
    },
    { port: 4008, flows: [{ id: 3 }, { id: 4 }] },
  ]);
});
