// Streaming sessions from GStreamer's RTSP server, through the client, to ffmpeg.
import { createSocket } from 'node:dgram';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../support/eventually';
import { GSTREAMER, startGstreamer } from '../support/gstreamer';
import { nowSeconds, useLab } from '../support/lab';
import { useClients } from '../support/mbms-client';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { bound, decoding, picturesOf, registerPacketApp, usePrograms } from '../support/player';

const lab = useLab();
const origin = useOrigin();
const startClient = useClients();
const run = usePrograms();

async function provision(properties: any) {
  const service = await lab.service();
  const session: any = await lab.xmb.createSession(service.id, { 'session-start': nowSeconds(), ...properties });
  const client = await startClient({ sach: { address: '224.0.0.120', port: lab.sachPort } });
  const app = await registerPacketApp(client, properties['streaming-session'] ? 'RTP' : 'TRANSPARENT');
  return {
    app,
    session,
    serviceId: service['service-id'] as string,
    start: () => app.start(service['service-id']!),
    update: (update: any) => lab.xmb.updateSession(service.id, session.id, update),
    remove: () => lab.xmb.deleteService(service.id),
    complaint: async () => (await lab.notified(service.id, 'session-badly-configured'))[0],
  };
}

const stream = (url: string, more = {}, section = {}) =>
  provision({ 'streaming-session': { 'sdp-url': url, ...section }, ...more });

async function pictures(input: string, count = 10, ...options: string[]) {
  const found = picturesOf((await run('ffmpeg', decoding(input, count, ...options)).finished).stdout);
  expect(found).toHaveLength(count);
  return found;
}

describe('a Streaming session', () => {
  it('stays idle without an sdp-url, and refuses one of another scheme', async () => {
    const { session, update, complaint } = await stream('');
    expect([session['session-state'], session['streaming-session']]).toEqual([
      'Session Idle',
      { 'sdp-url': '', 'time-shifting': 0 },
    ]);
    expect((await complaint())['bad-or-missing-parameters']).toBe('streaming-session.sdp-url');
    await expect(update({ 'streaming-session': { 'sdp-url': 'ftp://tv.example/a' } })).rejects.toThrow('rtsp://');
  });

  it('needs the feature RTPStreaming of a provider that negotiates', async () => {
    const create = async (feature: string) => {
      const service = await lab.xmb.call<any>('POST', '/services', {}, { '3gpp-Required-Features': feature });
      return lab.xmb.createSession(service.id, { 'session-type': 'Streaming' });
    };
    await expect(create('FilePush')).rejects.toThrow('RTPStreaming');
    expect((await create('RTPStreaming'))['session-type']).toBe('Streaming');
  });

  it('puts the links of an SDP to the host policy', async () => {
    const own = `rtsp://127.0.0.1:${new URL(lab.file.unicast).port}/time-shift/1`;
    const { complaint } = await stream(origin.serve('/own.sdp', `v=0\nm=audio 0 RTP/AVP 0\na=control:${own}`));
    expect((await complaint()).reason).toContain('belongs to the BM-SC itself');
  });
});

needs('ffmpeg', GSTREAMER).describe("from GStreamer's RTSP server", () => {
  it('is announced before its start, keeps its RTSP session alive, and tears it down', async () => {
    const server = await startGstreamer(run, { timeout: 2 });
    const times = { 'session-start': nowSeconds() + 600, 'service-announcement-start-time': nowSeconds() };
    const { start, update, remove } = await stream(server.url, times);
    const { sdp, sdpUri } = await start();
    expect(sdp).toMatch(/m=video \d+ RTP\/AVP 96\r\n[^]*VP8\/90000[^]*m=audio \d+ RTP\/AVP 0\r\n/);
    expect(sdp).not.toMatch(/a=(control|ssrc)/);
    await update({ 'session-start': nowSeconds() });
    // Five seconds outlast a session that is not kept alive.
    const times125 = (await pictures(sdpUri, 125)).map(({ time }) => time);
    expect(times125.at(-1)! - times125[0]).toBeLessThan(125 + 12);
    await remove();
    await server.waitFor(/teardown/);
    const { stdout } = await server.stop('SIGKILL');
    expect(stdout.match(/^setup RTP\/AVP;unicast;client_port/gm)).toHaveLength(2);
    expect(stdout).toContain('get-parameter');
  });

  it('keeps a player decoding through a restart of the server', async () => {
    const first = await startGstreamer(run);
    const { sdpUri } = await (await stream(first.url)).start();
    const player = run('ffmpeg', decoding(sdpUri, 75));
    await player.waitFor(/^0,/m);
    await first.stop('SIGKILL');
    const second = await startGstreamer(run, { port: first.port });
    const { stdout, stderr, code } = await player.finished;
    await second.waitFor(/play/);
    const times = picturesOf(stdout).map(({ time }) => time);
    expect([code, times.length]).toEqual([0, 75]);
    expect(times).toEqual([...times].sort((a, b) => a - b));
    expect(stderr).not.toMatch(/too late|bad cseq/);
  });

  it('relays one SSRC and unbroken sequence numbers across that restart, with its sender reports', async () => {
    const first = await startGstreamer(run);
    const { ports } = await (await stream(first.url, { 'x-bmsc': { fec: { scheme: 'raptor' } } })).start();
    const heard: Buffer[][] = [[], []];
    const sockets = heard.map((list, index) =>
      createSocket('udp4', (packet) => list.push(packet)).bind(ports[1] + index, '127.0.0.1'),
    );
    try {
      await eventually(() => heard[0].length > 5);
      await first.stop('SIGKILL');
      await (await startGstreamer(run, { port: first.port })).waitFor(/play/);
      const before = heard.map(({ length }) => length);
      await eventually(() => heard[0].length > before[0] + 10 && heard[1].length > before[1]);
    } finally {
      sockets.forEach((socket) => socket.close());
    }
    const [rtp, rtcp] = heard;
    const sources = [...rtp.map((packet) => packet.readUInt32BE(8)), ...rtcp.map((packet) => packet.readUInt32BE(4))];
    expect(new Set(sources).size).toBe(1);
    const counted = rtp.map((packet) => (packet.readUInt16BE(2) - rtp[0].readUInt16BE(2)) & 0xffff);
    expect(counted).toEqual([...rtp.keys()]);
    expect(Math.abs((rtcp.at(-1)!.readUInt32BE(16) - rtp.at(-1)!.readUInt32BE(4)) | 0)).toBeLessThan(8000 * 10);
  });

  it('names a bad SDP, and plays once it is mended', async () => {
    const server = await startGstreamer(run);
    const { start, complaint } = await stream(
      origin.serve('/tv.sdp', 'v=0\nm=video 0 RTP/AVP 96\nm=audio 0 RTP/AVP 0'),
    );
    expect(await complaint()).toMatchObject({
      'bad-or-missing-parameters': 'streaming-session.sdp-url',
      reason: expect.stringContaining('m= line 1 of the SDP (video) needs an a=control line'),
    });
    const media = 'm=video 0 RTP/AVP 96\na=rtpmap:96 VP8/90000\na=control:stream=0';
    origin.serve('/tv.sdp', `v=0\ns=TV\na=control:${server.url}\n${media}`);
    await pictures((await start()).sdpUri);
  });

  it('is an access-url of transport mode, with Digest, over TCP when UDP is refused', async () => {
    const server = await startGstreamer(run, { tcpOnly: true, password: 'p@ss' });
    const source = (password: string) => ({
      'transport-mode-session': {
        'userplane-session-description-parameters': {
          'session-description-access-url': server.url.replace('//', `//viewer:${password}@`),
        },
      },
    });
    const { start, update, complaint } = await provision(source('wrong'));
    const { reason } = await complaint();
    expect(reason).toContain(`DESCRIBE ${server.url} was answered 401`);
    expect(reason).not.toContain('wrong');
    await update(source('p%40ss'));
    await pictures((await start()).sdpUri);
    await server.waitFor(/setup RTP\/AVP\/TCP/);
  });

  it('gives unicast access to the time-shift window, which ffmpeg opens', async () => {
    const server = await startGstreamer(run);
    const { session, start, update } = await stream(server.url, {}, { 'time-shifting': 30 });
    const { sdpUri, timeShift, ports } = await start();
    expect(timeShift).toEqual({ uri: session['x-bmsc']['time-shift-url'], seconds: 30 });
    const watching = pictures(sdpUri, 100);
    await bound(ports);
    const live = (await watching).map(({ hash }) => hash);
    const [past, recent] = await Promise.all([pictures(timeShift.uri, 50), pictures(`${timeShift.uri}?back=0`, 10)]);
    // The window begins before the first picture that the broadcast's viewer saw.
    const hashes = past.map(({ hash }) => hash);
    const overlap = hashes.slice(hashes.indexOf(live[0]));
    expect(overlap).toEqual(live.slice(0, overlap.length));
    expect(recent[0].hash).not.toBe(hashes[0]);
    const root = join(lab.dataDir, 'spool/time-shift');
    expect(existsSync(root) && readdirSync(root).length).toBe(1);
    await update({ 'streaming-session': { 'time-shifting': 0 } });
    expect((await run('ffmpeg', decoding(timeShift.uri, 1)).finished).stderr).toContain('404');
    await eventually(() => readdirSync(root).length === 0);
  });
});
