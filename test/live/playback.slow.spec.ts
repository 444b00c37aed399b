// Live television from end to end: ffmpeg makes it, the bearer loses some, and another ffmpeg plays it from the client.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEndpoint } from '@bmsc/udp';
import { commandsUnder, runAsReader } from '../support/docs';
import {
  applicationOf,
  encodeFiles,
  FRAMES_A_SECOND,
  liveFolder,
  type Packaging,
  pushLive,
} from '../support/ffmpeg-source';
import { nowSeconds, useLab } from '../support/lab';
import { useClients } from '../support/mbms-client';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { framesAt, registerViewer } from '../support/viewer';

needs('ffmpeg').describe('a player at the client', () => {
  const lab = useLab();
  const origin = useOrigin();
  const startClient = useClients();
  const tuneIn = async (options = {}) => {
    const client = await startClient({ sach: parseEndpoint(lab.file.sach), ...options });
    return { client, viewer: await registerViewer(client) };
  };

  /** The frames of the source, decoded from files that never saw the BM-SC. */
  async function sourceFrames(seconds: number) {
    const folder = mkdtempSync(join(lab.folder, 'source-'));
    for (const [name, bytes] of await encodeFiles(lab, 'hls', { seconds, flags: ['-hls_list_size', '0'] }))
      writeFileSync(join(folder, name), bytes);
    const frames = await framesAt(join(folder, 'media.m3u8'), seconds * FRAMES_A_SECOND);
    expect(new Set(frames).size).toBe(seconds * FRAMES_A_SECOND);
    return frames;
  }

  /** ffmpeg sees no end in a live MPD, so it never gives out the last pictures of the last segment. */
  const upToLast = (source: string[]) => source.slice(0, -FRAMES_A_SECOND / 2);
  const play = async (url: string, source: string[]) => {
    const { length } = url.endsWith('.mpd') ? upToLast(source) : source;
    return (await framesAt(url, length)).slice(0, length);
  };

  async function channel(packaging: Packaging, mode: string, application = {}, own = {}, system = 'mbms') {
    const { base, run } = liveFolder(lab, origin);
    const service = await lab.service({ 'x-bmsc': { system } });
    const session: any = await lab.xmb.createSession(service.id, {
      'session-start': nowSeconds(),
      'application-session': { ...applicationOf(packaging, base), 'ingest-mode': mode, ...application },
      'x-bmsc': own,
    } as any);
    const pushUrl = session['application-session']['push-url'];
    return {
      serviceId: (service as any)['service-id'] as string,
      change: (more: object) => lab.xmb.updateSession(service.id, session.id, { 'x-bmsc': more }),
      send: (options: object) =>
        mode === 'Pull' ? run(packaging, options) : pushLive(lab, packaging, pushUrl, options),
    };
  }

  it('misses no frame of DASH, HLS and hybrid, by pull and by push, through 5 % loss', async () => {
    const seconds = 5;
    const source = await sourceFrames(seconds);
    const { client, viewer } = await tuneIn({ lossPercent: 5, seed: 1, unicast: 'none' });
    const cases: [Packaging, string, system?: string][] = [
      ['dash', 'Pull'],
      ['dash', 'Push'],
      ['hls', 'Pull'],
      ['hls', 'Push'],
      ['hybrid', 'Push'],
      ['dash', 'Push', 'mbs-broadcast'],
      ['hls', 'Pull', 'mbs-multicast'],
    ];
    const played = await Promise.all(
      cases.map(async ([packaging, mode, system]) => {
        const { serviceId, send } = await channel(packaging, mode, {}, {}, system);
        const urls = await viewer.start(serviceId);
        const [, ...frames] = await Promise.all([send({ seconds }), ...urls.map((url) => play(url, source))]);
        return [`${packaging} ${mode}${system ? ' 5G' : ''}`, frames];
      }),
    );
    expect(Object.fromEntries(played)).toEqual({
      'dash Pull': [upToLast(source)],
      'dash Push': [upToLast(source)],
      'hls Pull': [source],
      'hls Push': [source],
      'hybrid Push': [upToLast(source), source],
      'dash Push 5G': [upToLast(source)],
      'hls Pull 5G': [source],
    });
    expect(client.packets.dropped).toBeGreaterThan(10);
  });

  needs('curl', 'bash').it('plays from bmsc client, as docs/live.md says', async () => {
    const setUp = commandsUnder('docs/live.md', '## Pushing from ffmpeg').split('\n\n')[0];
    const commands = `trap 'kill $(jobs -p) 2> /dev/null || true' EXIT\n${setUp}\n${commandsUnder('docs/live.md', '## Playing')}`;
    const { code, stdout, stderr } = await runAsReader(lab, commands).finished;
    expect({ code, stderr }).toMatchObject({ code: 0 });
    expect(new Set(stdout.match(/(?<=^0,.* )\w{32}$/gm)).size).toBe(10);
  });

  it('misses no frame when the broadcast goes and comes back, with unicast delivery', async () => {
    const seconds = 10;
    const source = await sourceFrames(seconds);
    const { viewer } = await tuneIn();
    const { serviceId, send, change } = await channel(
      'hybrid',
      'Push',
      { 'unicast-delivery': true },
      { repair: { enabled: false } },
    );
    const urls = await viewer.start(serviceId);
    const drive = async () => {
      await viewer.playsBy(serviceId, 'broadcast');
      await change({ channel: { loss: 100 } });
      await viewer.playsBy(serviceId, 'unicast');
      await change({ channel: { loss: 0 } });
      await viewer.playsBy(serviceId, 'broadcast');
    };
    const [, , ...frames] = await Promise.all([
      send({ seconds, flags: ['-window_size', '20'] }),
      drive(),
      ...urls.map((url) => play(url, source)),
    ]);
    expect(frames).toEqual([upToLast(source), source]);
    expect(viewer.status(serviceId).unicast!.bytes).toBeGreaterThan(20_000);
    expect(viewer.seen('serviceStarted')).toEqual([{ serviceId }]);
  });
});
