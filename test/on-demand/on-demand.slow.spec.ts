// MBMS operation on demand from end to end: `bmsc audience` grows and shrinks, while ffmpeg plays at a client.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEndpoint } from '@bmsc/udp';
import { BMSC } from '../support/cli';
import { eventually } from '../support/eventually';
import {
  applicationOf,
  encodeFiles,
  FRAMES_A_SECOND,
  liveFolder,
  type Packaging,
  pushLive,
} from '../support/ffmpeg-source';
import { useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { useClients } from '../support/mbms-client';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { framesAt, registerViewer } from '../support/viewer';

const SECONDS = 36;

needs('ffmpeg').describe('a broadcast on demand', () => {
  const lab = useLab();
  const origin = useOrigin();
  const startClient = useClients();
  const leave: (() => Promise<unknown>)[] = [];
  afterEach(() => Promise.all(leave.splice(0).map((end) => end())));

  async function startAudience(serviceId: string) {
    const flags = ['--sach', lab.file.sach, '--service', serviceId, '--receivers', '2', '--resize', '-', '--json'];
    const child = spawn(process.execPath, [BMSC, 'audience', ...flags], { stdio: ['pipe', 'pipe', 'ignore'] });
    const closed = once(child, 'close');
    leave.push(() => (child.kill('SIGINT'), closed));
    await once(child.stdout, 'data');
    child.stdout.resume();
    return (receivers: number) => child.stdin.write(`${receivers}\n`);
  }

  async function watch(packaging: Packaging, mode: string, source: string[]) {
    const { base, run } = liveFolder(lab, origin);
    const reporting = { 'sample-percentage': 100, 'reporting-interval': 3 };
    const service = await lab.service({ 'consumption-reporting-configuration': reporting });
    const serviceId = service['service-id']!;
    const session = await liveSession(
      lab,
      { ...applicationOf(packaging, base), 'ingest-mode': mode, 'unicast-delivery': true },
      { 'x-bmsc': { 'on-demand': { 'broadcast-from': 20, 'unicast-below': 10, hold: 0 }, repair: { enabled: false } } },
      { serviceId: service.id },
    );
    const viewer = await registerViewer(await startClient({ sach: parseEndpoint(lab.file.sach) }));
    const urls = await viewer.start(serviceId);
    const metrics: any = await viewer.api.metricsCollection({ serviceId, active: true });
    const resize = await startAudience(serviceId);
    const { packets } = session.tuner;
    const video = (uris: string[]) =>
      uris.flatMap((uri) => /(?:stream0-|media)(\d+)\.(?:m4s|ts)$/.exec(uri)?.[1] ?? []).map(Number);
    const onWire = () => video(session.objects());
    const newest = () => Math.max(-1, ...video(viewer.status(serviceId).files.map(({ fileUri }) => fileUri)));

    const drive = async () => {
      await viewer.playsBy(serviceId, 'unicast');
      await eventually(() => newest() >= 2);
      expect(packets).toEqual([]);
      resize(30);
      await viewer.playsBy(serviceId, 'broadcast');
      await eventually(() => onWire().length >= 4);
      resize(2);
      await viewer.playsBy(serviceId, 'unicast');
    };
    const options = {
      seconds: SECONDS,
      flags: packaging === 'hls' ? ['-hls_list_size', '20'] : ['-window_size', '20'],
    };
    const [, , ...played] = await Promise.all([
      mode === 'Pull' ? run(packaging, options) : pushLive(lab, packaging, session.pushUrl, options),
      drive(),
      ...urls.map(async (url) => (await framesAt(url, source.length)).slice(0, source.length)),
    ]);
    expect(played).toEqual(urls.map(() => source));

    const changes = await lab.notified(service.id, 'delivery-mode-change', 2);
    expect(changes.map((change) => change['delivery-mode'])).toEqual(['broadcast', 'unicast']);
    // The bearer carried a run of segments from the middle, and the player had the others all the same.
    expect(Math.min(...onWire())).toBeGreaterThanOrEqual(2);
    expect(Math.max(...onWire())).toBeLessThan(SECONDS - 2);
    expect(packets.filter(({ closeSession }) => closeSession)).toEqual([]);

    expect(viewer.status(serviceId).unicast!.bytes).toBeGreaterThan(100_000);
    const report = await (await fetch(metrics.url)).text();
    const received = /numberOfReceivedObjects="([\d ]+)"/.exec(report)![1].split(' ').map(Number);
    expect(received.reduce((sum, count) => sum + count)).toBeGreaterThanOrEqual(4);
    expect(viewer.seen('serviceStarted')).toEqual([{ serviceId }]);
    expect((await session.own())['dropped-segments']).toBe(0);
  }

  it('goes on and off with a growing, then shrinking audience, and the player misses no frame', async () => {
    const folder = mkdtempSync(join(lab.folder, 'source-'));
    for (const [name, bytes] of await encodeFiles(lab, 'hls', { seconds: SECONDS, flags: ['-hls_list_size', '0'] }))
      writeFileSync(join(folder, name), bytes);
    // ffmpeg sees no end in a live MPD, so it never gives out the last pictures.
    const source = (await framesAt(join(folder, 'media.m3u8'), SECONDS * FRAMES_A_SECOND)).slice(
      0,
      -FRAMES_A_SECOND / 2,
    );
    expect(new Set(source).size).toBe((SECONDS - 0.5) * FRAMES_A_SECOND);
    await Promise.all([watch('hybrid', 'Push', source), watch('hls', 'Pull', source)]);
  }, 180_000);
});
