// Transcoding nodes as processes of their own: their capabilities, their limits, and what happens when one is killed.
import { execFileSync } from 'node:child_process';
import { createCipheriv } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { FRAME, writeFrame } from '@bmsc/transcoding';
import { startBackends, type Backends } from '../../apps/cli/src/embedded';
import { spawnCli, type RunningCli } from '../support/cli';
import { piecesOf, useConvertedStreams } from '../support/converted-streams';
import { eventually } from '../support/eventually';
import { cleanEnv, Lab } from '../support/lab';
import { COLOURS, failureOf, mediaTools, transcode } from '../support/media';
import { scrape } from '../support/metrics';
import { needs } from '../support/needs';
import { proxy } from '../support/packets';
import { familyOf, survivors } from '../support/processes';
import { refusal } from '../support/providers';

/** Lacks libx265, and reads its input in real time. */
const SLOW_FFMPEG = `#!/bin/sh
case "$*" in *-encoders) ffmpeg "$@" | grep -v libx265 ;; *-muxers | *-filters) exec ffmpeg "$@" ;; *) exec ffmpeg -re "$@" ;; esac
`;

needs('ffmpeg', 'ffprobe').describe('transcoding nodes', () => {
  const folder = mkdtempSync(join(tmpdir(), 'bmsc-nodes-'));
  const absent = { BMSC_FFMPEG_PATH: join(folder, 'absent/ffmpeg') };
  const slow = { BMSC_FFMPEG_PATH: join(folder, 'ffmpeg') };
  const lab = new Lab({ ...absent });
  const { make, probe } = mediaTools(lab);
  const open = useConvertedStreams(lab);
  const running: RunningCli[] = [];
  const nodes = () => lab.operator.call<any[]>('GET', '/transcoding-nodes');
  const ffmpegOf = (node: RunningCli) =>
    eventually(() => familyOf(node.child).find(({ args }) => /^ffmpeg .* -i /.test(args)) ?? false);
  let backends: Backends;
  /** Lasts ten minutes, in ten frames. */
  let long: Buffer;

  function spawnNode(env: object = {}) {
    const args = ['serve', '--role', 'transcode', '--data-dir', lab.dataDir];
    running.push(spawnCli(args, { env: { ...cleanEnv(), DATABASE_URL: backends.databaseUrl, ...env } }));
    return running.at(-1)!;
  }

  async function startNode(env?: object) {
    const node = spawnNode(env);
    await node.waitFor(/bmsc is ready \(transcode\)/);
    return node;
  }

  beforeAll(async () => {
    writeFileSync(slow.BMSC_FFMPEG_PATH, SLOW_FFMPEG, { mode: 0o755 });
    symlinkSync(String(execFileSync('sh', ['-c', 'command -v ffprobe'])).trim(), join(folder, 'ffprobe'));
    backends = await startBackends({ dataDir: join(folder, 'stores'), queueBackend: 'postgres' }, console.error);
    lab.env.DATABASE_URL = backends.databaseUrl;
    await lab.start();
    long = await make('-f lavfi -i color=s=32x32:r=1/60:d=600 -c:v mpeg4', 'mov');
  });
  afterEach(async () => {
    await lab.tidy();
    for (const { stderr } of await Promise.all(running.splice(0).map((node) => node.stop())))
      expect(stderr).not.toContain('"level":"error"');
  });
  afterAll(async () => {
    await lab.stop();
    await backends.stop();
    rmSync(folder, { recursive: true, force: true });
  });

  it('without ffmpeg refuses a conversion, and sends other files', async () => {
    expect(await refusal(lab.pushSession(transcode({})))).toMatch(/^422 .* no transcoding node with ffmpeg is running/);
    expect(await nodes()).toEqual([]);
    const session = await lab.pushSession();
    await session.push('plain.txt', 'as it is');
    await session.tuner.file('plain.txt');
    expect(await spawnNode(absent).finished).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('set ffmpeg-path'),
    });
  });

  it('publishes what a node can do, refuses what it cannot, and ends a job at its time limit', async () => {
    const node = await startNode({ ...slow, BMSC_TRANSCODE_TIMEOUT_SECONDS: '3', BMSC_HEALTH_PORT: '0' });
    const [, health] = await node.waitFor(/Health +(\S+)/);
    expect(await (await fetch(health)).json()).toEqual({ status: 'ready' });
    const [shown] = await nodes();
    expect(shown).toMatchObject({ role: 'transcode', files: { limit: 2 }, version: expect.stringMatching(/\d/) });
    expect([...shown.encoders, ...shown.muxers, ...shown.filters]).toEqual(
      expect.arrayContaining(['libx264', 'mpegts', 'overlay']),
    );
    expect(await refusal(lab.pushSession(transcode({ video: { codec: 'h265' } })))).toMatch(
      /^422 .* lacks the encoder libx265$/,
    );

    const stranger = connect(shown.port, '127.0.0.1');
    await once(stranger, 'connect');
    stranger.write(writeFrame(FRAME.hello, JSON.stringify({ token: '0'.repeat(48), sessionId: 1 })));
    expect(await buffer(stranger)).toHaveLength(0);

    const session = await lab.pushSession(transcode({}));
    await session.push('long.mov', long);
    expect(await failureOf(session, 'long.mov')).toMatch(/longer than the limit of 3 s/);
    await eventually(() => expect(familyOf(node.child)).toEqual([]));
    expect((await scrape(health)).values).toMatchObject({
      'bmsc_transcode_jobs_total{medium="file",outcome="failed"}': 1,
      'bmsc_transcode_jobs_total{medium="file",outcome="done"}': 0,
      'bmsc_transcode_running{medium="file"}': 0,
    });
    await node.stop();
    expect(await nodes()).toEqual([]);
  });

  it("has a killed node's file done by another, and its ffmpeg ends with it", async () => {
    const first = await startNode({ ...slow, BMSC_TRANSCODE_JOBS: '1' });
    const [key, iv] = ['5ec2e7ab'.repeat(4), '00'.repeat(16)];
    const sealed = createCipheriv('aes-128-ctr', Buffer.from(key, 'hex'), Buffer.from(iv, 'hex')).update(long);
    const options = transcode({ container: 'mkv', decryption: { algorithm: 'aes-128-ctr', key, iv } });
    const sessions = [await lab.pushSession(options), await lab.pushSession(options)];
    for (const session of sessions) await session.push('long.bin', sealed);
    expect((await ffmpegOf(first)).args).not.toContain('5ec2e7');
    await eventually(async () => expect(await nodes()).toMatchObject([{ files: { running: 1, limit: 1 } }]));
    const family = familyOf(first.child);
    expect(family.filter(({ args }) => args.startsWith('ffmpeg'))).toHaveLength(1);

    await first.stop('SIGKILL');
    await eventually(() => expect(survivors(family)).toEqual([]));
    const [, health] = await (await startNode({ BMSC_HEALTH_PORT: '0' })).waitFor(/Health +(\S+)/);
    for (const { tuner } of sessions)
      expect((await probe((await tuner.file('long.mkv', 1, 60_000)).bytes)).video.codec_name).toBe('h264');
    await eventually(async () => expect(await nodes()).toHaveLength(1));
    expect((await scrape(health)).values['bmsc_transcode_jobs_total{medium="file",outcome="done"}']).toBe(2);
  });

  it("has a killed node's stream taken up by another, as one RTP stream, and keeps to a node's limit", async () => {
    const one = { BMSC_TRANSCODE_STREAMS: '1' };
    const first = await startNode(one);
    const header = Buffer.from('802100000000000000000001', 'hex');
    const packets = piecesOf(await make(`${COLOURS} -t 5 -g 5`, 'ts'), 1316).map((payload) =>
      Buffer.concat([header, payload]),
    );
    const [session, surplus] = [
      await open({}, proxy('v=0\nm=video 0 RTP/AVP 33')),
      await open({}, proxy('v=0\nm=video 0 RTP/AVP 33')),
    ];

    await session.sendUntil(
      packets,
      (async () => {
        await session.received(5);
        const [{ reason }] = await surplus.sendUntil(
          packets,
          lab.notified(surplus.serviceId, 'session-badly-configured'),
        );
        expect(reason).toMatch(/busy with its limit of 1 streams/);
        await startNode(one);
        const family = familyOf(first.child);
        expect(family).not.toEqual([]);
        await first.stop('SIGKILL');
        await eventually(() => expect(survivors(family)).toEqual([]));
        await ffmpegOf(running.at(-1)!);
        await session.received(session.frameCount() + 20);
      })(),
    );
    expect(new Set(session.heard.map((packet) => packet.readUInt32BE(8))).size).toBe(1);
    expect(session.heard.map((packet) => packet.readUInt16BE(2))).toEqual(session.heard.map((_, at) => at));
  });
});
