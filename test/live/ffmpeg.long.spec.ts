// Live television from a real ffmpeg, by each way in, as a receiver on the bearer and on the SACH finds it.
import { commandsUnder, runAsReader } from '../support/docs';
import { eventually } from '../support/eventually';
import { applicationOf, encodeFiles, liveFolder, pushLive, type Packaging } from '../support/ffmpeg-source';
import { useLab } from '../support/lab';
import { checkPlaylistOrder, isManifest, liveSession } from '../support/live';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { tuneToSach } from '../support/sach';

needs('ffmpeg').describe('a live source', () => {
  const lab = useLab();
  const origin = useOrigin();

  needs('curl', 'bash').it('is pushed as docs/live.md says', async () => {
    const { code, stdout, stderr } = await runAsReader(lab, commandsUnder('docs/live.md', '## Pushing from ffmpeg'))
      .finished;
    for (const { id } of await lab.xmb.call<{ id: number }[]>('GET', '/services')) await lab.xmb.deleteService(id);
    expect({ code, stderr }).toMatchObject({ code: 0 });
    expect(stdout).toMatch(/chunk-stream0-00001\.m4s[^}]*'sent'/);
  });

  it.each<[Packaging, string]>([
    ['dash', 'Push'],
    ['dash', 'Pull'],
    ['dash-number', 'Pull'],
    ['hls', 'Push'],
    ['hls', 'Pull'],
    ['cmaf', 'Push'],
    ['cmaf', 'Pull'],
    ['hybrid', 'Push'],
  ])('of %s by %s arrives whole, in order and announced', async (packaging, mode) => {
    const { base, run } = liveFolder(lab, origin);
    const application = applicationOf(packaging, base);
    const sach = await tuneToSach(lab);
    const session = await liveSession(lab, { ...application, 'ingest-mode': mode }, {}, { lossPercent: 5 });
    const made = await (mode === 'Pull'
      ? run(packaging)
      : pushLive(lab, packaging, session.pushUrl).then(() => encodeFiles(lab, packaging)));

    const media = [...made].filter(([name]) => !isManifest(name));
    expect(media.length).toBeGreaterThanOrEqual(4);
    for (const [name, bytes] of media) {
      const file = await session.tuner.file(name);
      expect([file.location, file.bytes.equals(bytes)]).toEqual([base + name, true]);
    }
    const segments = session.objects().filter((name) => !name.startsWith('init'));
    expect(segments).toEqual([...new Set(segments)]);
    if (made.has('live.mpd')) expect(await session.manifest('live.mpd', 'type="static"')).toContain('</MPD>');
    for (const name of [...made.keys()].filter((one) => one.startsWith('media') && isManifest(one))) {
      await session.manifest(name, '#EXT-X-ENDLIST');
      expect(checkPlaylistOrder(session.tuner)).toBeGreaterThanOrEqual(4);
    }

    const entryPoints = Object.values(application).filter((value) => value.startsWith(base));
    const inits = media.filter(([name]) => name.startsWith('init'));
    const { services } = await sach.bundle(({ fragments }) => {
      const bodyOf = (location: string) => fragments.find((fragment) => fragment.location === location)?.body;
      for (const url of entryPoints) expect(bodyOf(url)?.toString()).toMatch(/<MPD|#EXT-X-STREAM-INF/);
      for (const [name, bytes] of inits) expect(bodyOf(base + name)).toEqual(bytes);
    });
    expect(services.flatMap(({ appServices }) => appServices.map(({ uri }) => uri))).toEqual(entryPoints);

    // One who tunes in now still gets what it needs to start.
    const late = await lab.tune(session.view['x-bmsc'].bearer);
    for (const url of [...entryPoints, ...inits.map(([name]) => name)]) await late.file(url);

    await eventually(async () => expect(await session.own()).toMatchObject({ 'dropped-segments': 0, problems: [] }));
    // A pull begins before ffmpeg has written its manifests. Segments get no notifications.
    const about = (await lab.xmb.notifications(session.serviceId)).map(
      (entry: any) => entry['message-information']['file-url'] as string,
    );
    expect(about.filter((url) => url && !(mode === 'Pull' && isManifest(url)))).toEqual([]);
  });
});
