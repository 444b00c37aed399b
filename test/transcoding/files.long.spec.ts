// Files that the BM-SC converts, checked with ffprobe and by their pixels on what a receiver got.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import {
  BLACK,
  BLUE,
  COLOURS,
  failureOf,
  GREEN,
  mediaTools,
  NOISE,
  RED,
  SUBRIP,
  TONE,
  transcode,
} from '../support/media';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';

needs('ffmpeg', 'ffprobe').describe('transcoding of files', () => {
  const lab = useLab({ BMSC_LOG_LEVEL: 'trace' });
  const origin = useOrigin();
  const { make, probe, frames, image, saved, captionsOf } = mediaTools(lab);
  let clip: Buffer;
  let count = 0;

  beforeAll(async () => {
    clip = await make(`${COLOURS} ${TONE} -t 3 -c:v mpeg4 -c:a mp2`, 'mkv');
  });

  async function convert(options: object, name: string, input = clip) {
    const session = await lab.pullSession([origin.serve(`/${++count}/in.mkv`, input)], transcode(options));
    const file = await session.tuner.file(name, 1, 60_000);
    return { ...session, file, bytes: file.bytes };
  }

  it('sends versions of a name that is pushed faster than it can be converted, and ends with the last', async () => {
    const [long, last] = [
      await make(`${NOISE} -t 20 -c:v mpeg4 -an`, 'mkv'),
      await make(`${COLOURS} -t 1 -c:v mpeg4`, 'mkv'),
    ];
    const { push, tuner } = await lab.pushSession(
      transcode({ container: 'mp4', video: { codec: 'h264', bitrate: 100 } }),
    );
    const giveUpMs = Date.now() + 60_000;
    while (tuner.files.length < 2 && Date.now() < giveUpMs) await push('clip.mkv', long);
    expect(tuner.files.length).toBeGreaterThanOrEqual(2);
    await push('clip.mkv', last);
    await eventually(async () => expect((await probe(tuner.files.at(-1)!.bytes)).video.frames).toBe(10), 40_000);
  });

  it('converts a file with a deadline ahead of those that wait', async () => {
    const long = await make(`${NOISE} -t 20 -c:v mpeg4 -an`, 'mkv');
    const { push, serviceId } = await lab.pushSession(
      transcode({ container: 'mp4', video: { codec: 'h264', bitrate: 100 } }),
    );
    await Promise.all(Array.from({ length: 24 }, (_, at) => push(`${at}.mkv`, long)));
    await lab.notified(serviceId, 'file-ready-for-transmission');
    await push('alert.mkv', clip, { deadlineSeconds: 600 });
    const readyBefore = await eventually(async () => {
      const ready = await lab.notified(serviceId, 'file-ready-for-transmission');
      const place = ready.findIndex((keys) => keys['file-url'].endsWith('alert.mkv'));
      expect(place).not.toBe(-1);
      return place;
    }, 60_000);
    expect(readyBefore).toBeLessThan(12);
    await lab.xmb.deleteService(serviceId);
  });

  it('gives a pulled file the container, the video, the audio and the name asked for', async () => {
    const video = {
      codec: 'H264',
      bitrate: 150,
      'max-width': 100,
      'max-height': 60,
      'frame-rate': 10,
      gop: 8,
      profile: 'main',
    };
    const audio = { codec: 'aac', bitrate: 48, 'sample-rate': 22_050, channels: 2 };
    const options = { container: 'mp4', video, audio, 'output-name': '{name} für alle.mp4' };
    const { bytes, file, get, serviceId } = await convert(
      options,
      'in für alle.mp4',
      await make(`${NOISE} -t 4 -c:v mpeg4 -q 2 -c:a flac`, 'mkv'),
    );

    const got = await probe(bytes);
    expect([got.format.tags.major_brand, file.contentType]).toEqual(['isom', 'video/mp4']);
    expect(got.video).toMatchObject({
      codec_name: 'h264',
      profile: 'Main',
      width: 80,
      height: 60,
      r_frame_rate: '10/1',
      keys: [0, 8, 16, 24, 32],
    });
    expect(got.audio).toMatchObject({ codec_name: 'aac', sample_rate: '22050', channels: 2 });
    expect(got.video.kbps / 150).toBeCloseTo(1, 0.3);
    expect(got.audio.kbps / 48).toBeCloseTo(1, 0.3);
    expect((await get())['files-session']['file-list'][0]['x-bmsc'].outputs).toEqual([file.location]);
    expect(await lab.notified(serviceId, 'file-ready-for-transmission')).toMatchObject([
      { 'file-size': `${bytes.length}` },
    ]);
  });

  it.each([
    ['fmp4', 'mp4', 'h265', 'ac3', 'mov', 'hevc'],
    ['3gp', '3gp', 'mpeg4', 'aac', 'mov', 'mpeg4'],
    ['mpegts', 'ts', 'mpeg2', 'mp2', 'mpegts', 'mpeg2video'],
    ['matroska', 'mkv', 'av1', 'eac3', 'matroska', 'av1'],
    ['webm', 'webm', 'vp9', 'opus', 'matroska', 'vp9'],
    ['webm', 'webm', 'vp8', 'vorbis', 'matroska', 'vp8'],
  ])('writes %s as .%s with %s and %s', async (container, extension, codec, sound, format, found) => {
    const video = { codec, 'max-width': 96, gop: 12, 'frame-rate': 25, bitrate: 100 };
    const options = { container, video, audio: { codec: sound }, clip: { start: 0.6, duration: 1 } };
    const { bytes } = await convert(options, `in.${extension}`);
    const got = await probe(bytes);
    expect(got.format.format_name.split(',')[0]).toBe(format);
    expect([bytes.includes('moof'), /^3gp/.test(got.format.tags?.major_brand)]).toEqual([
      container === 'fmp4',
      container === '3gp',
    ]);
    expect(got.video).toMatchObject({ codec_name: found, width: 96, height: 72 });
    expect(got.video.keys).toHaveLength(3);
    expect(got.audio.codec_name).toBe(sound);
  });

  it.each<[object, string, object]>([
    [
      { container: 'webm' },
      'webm',
      { video: { display_aspect_ratio: '16:9' }, audio: { codec_name: 'opus', channels: 6 } },
    ],
    [{ container: 'ogg', audio: { codec: 'vorbis', channels: 3 } }, 'ogg', { audio: { channels: 3 } }],
    [
      { container: 'ogg', audio: { codec: 'vorbis', bitrate: 32 } },
      'ogg',
      { audio: { channels: 2, sample_rate: '24000' } },
    ],
    [{ audio: { codec: 'eac3', bitrate: 32 } }, 'mp4', { audio: { codec_name: 'eac3', channels: 2 } }],
    [{ container: 'flac', audio: { channels: 3 } }, 'flac', { audio: { channel_layout: '3.0' } }],
    [
      { video: { codec: 'h265', profile: 'main10' }, audio: { codec: 'mp3', bitrate: 24 } },
      'mp4',
      {
        video: { profile: 'Main 10', field_order: 'progressive' },
        audio: { sample_rate: '24000', kbps: expect.closeTo(25, -0.5) },
      },
    ],
  ])('makes %j of interlaced, anamorphic television with 5.1 sound', async (options, extension, wanted) => {
    // A quarter of 720 by 576, shown as 256 by 144: WebM states that size in whole pixels.
    const recording = await make(
      `${COLOURS} ${TONE} -t 1 -vf scale=180:144,setdar=16/9 -flags +ildct -af aformat=channel_layouts=5.1(side) -c:a ac3`,
      'ts',
    );
    expect(await probe((await convert(options, `in.${extension}`, recording)).bytes)).toMatchObject(wanted);
  });

  it('reads captions in the character set that their server names', async () => {
    const url = origin.serve('/latin.srt', (_, response) =>
      response
        .setHeader('Content-Type', 'text/plain; charset=windows-1252')
        .end(SUBRIP.replace('WWWW', 'Café'), 'latin1'),
    );
    expect(await captionsOf((await convert({ captions: { url } }, 'in.mp4')).bytes)).toContain('Café WWWW');
  });

  it('clips a pushed file, and sends thumbnails and a caption file beside it', async () => {
    const options = {
      clip: { start: 1.5, duration: 1 },
      thumbnails: { times: [0.2, 0.8], 'max-width': 40 },
      captions: {
        url: origin.serve('/a.srt', Buffer.from(`\ufeff${SUBRIP.replaceAll('\n', '\r\n')}`, 'utf16le')),
        mode: 'sidecar',
      },
    };
    const { push, tuner, get } = await lab.pushSession(transcode(options, { 'content-encoding': 'gzip' }));
    await push('news/day.mkv', clip);

    const pictures = await frames((await tuner.file('news/day.mp4')).bytes);
    expect(pictures.map(({ colour }) => colour())).toEqual([...Array(5).fill(BLUE), ...Array(5).fill(GREEN)]);
    for (const [at, colour] of [BLUE, GREEN].entries()) {
      const { bytes, contentType } = await tuner.file(`news/day-thumbnail-${at + 1}.jpg`);
      expect([contentType, (await probe(bytes)).video]).toMatchObject([
        'image/jpeg',
        { codec_name: 'mjpeg', width: 40, height: 30 },
      ]);
      expect((await frames(bytes))[0].colour()).toEqual(colour);
    }
    expect(String((await tuner.file('news/day.vtt')).bytes)).toBe(
      'WEBVTT\n\n00:00:00.000 --> 00:00:00.500\nWWWW WWWW\n',
    );
    const { outputs } = (await get())['x-bmsc']['pushed-files'][0]['x-bmsc'];
    expect(outputs.sort()).toEqual(tuner.files.map(({ location }) => location).sort());
  });

  it('spreads a count of thumbnails over the file, and copies the tracks', async () => {
    const options = {
      container: 'mkv',
      video: { codec: 'copy' },
      audio: { codec: 'copy' },
      thumbnails: { count: 3, format: 'png' },
    };
    const { bytes, tuner } = await convert(options, 'in.mkv');
    expect((await probe(bytes)).streams.map((stream) => stream.codec_name)).toEqual(['mpeg4', 'mp2']);
    for (const [at, colour] of [BLACK, BLUE, GREEN].entries()) {
      expect((await frames((await tuner.file(`in-thumbnail-${at + 1}.png`)).bytes))[0].colour()).toEqual(colour);
    }
  });

  it('draws a watermark in its place, at its time and with its opacity', async () => {
    const url = origin.serve('/mark', await image('red'));
    const watermark = { url, position: 'bottom-left', start: 0.5, duration: 0.4, opacity: 50 };
    const pictures = await frames((await convert({ watermark }, 'in.mp4')).bytes);
    expect([2, 6, 9].map((at) => pictures[at].colour(20, 100))).toEqual([BLACK, [128, 0, 0], BLACK]);
    expect(pictures[6].colour(140, 20)).toEqual(BLACK);
  });

  it("keeps the watermark and the first size when a recording's picture changes its size", async () => {
    const parts = [
      await make('-f lavfi -i color=blue:s=160x120:r=10:d=1', 'ts'),
      await make('-f lavfi -i color=lime:s=320x240:r=10:d=1 -output_ts_offset 1', 'ts'),
    ];
    const watermark = { url: origin.serve('/logo', await image('red')), position: 'top-left' };
    const { bytes } = await convert({ watermark }, 'in.mp4', Buffer.concat(parts));
    const pictures = await frames(bytes);
    expect((await probe(bytes)).video).toMatchObject({ width: 160, height: 120 });
    expect([pictures[0].colour(), pictures.at(-1)!.colour()]).toEqual([BLUE, GREEN]);
    expect(pictures.map(({ colour }) => colour(12, 12))).toEqual(pictures.map(() => RED));
  });

  it('draws a text as it is written, and burns captions in', async () => {
    const watermark = { text: "%{x} ':,;[a]\\ WWWW", position: 'top-left' };
    const captions = { url: origin.serve('/b.srt', SUBRIP), mode: 'burned' };
    const { bytes } = await convert({ watermark, captions }, 'in.mp4');
    const pictures = await frames(bytes);
    expect([5, 15, 25].map((at) => [pictures[at].ink(0, 20) > 40, pictures[at].ink(100, 120) > 40])).toEqual([
      [true, false],
      [true, true],
      [true, false],
    ]);
    expect((await probe(bytes)).text).toBeUndefined();
  });

  it.each([
    ['mp4', 'mov_text'],
    ['webm', 'webvtt'],
    ['mkv', 'subrip'],
  ])("embeds a file's own captions in %s", async (container, codec) => {
    const input = await make(`-i ${saved(clip)} -i ${saved(SUBRIP)} -c copy`, 'mkv');
    const { bytes } = await convert(
      { container, audio: { codec: 'none' }, captions: { language: 'DEU' } },
      `in.${container}`,
      input,
    );
    expect(await probe(bytes)).toMatchObject({
      audio: undefined,
      text: { codec_name: codec, tags: { language: 'deu' } },
    });
    expect(await captionsOf(bytes)).toMatch(/00:00:01,000 --> 00:00:02,000\s+(<font[^>]*>)?WWWW WWWW/);
  });

  it.each(['mp3', 'm4a', 'flac', 'mp4', 'mkv'])('puts album art into %s', async (container) => {
    const cover = await make('-f lavfi -i testsrc=s=48x48 -frames:v 1 -q:v 9', 'jpg');
    const { bytes } = await convert(
      { container, 'album-art': { url: origin.serve('/cover', cover) } },
      `in.${container}`,
    );
    const got = await probe(bytes);
    expect(bytes.includes(cover)).toBe(true);
    expect(got.streams.filter(({ disposition }) => disposition.attached_pic)).toMatchObject([
      { codec_name: 'mjpeg', width: 48 },
    ]);
    expect([Boolean(got.video), Boolean(got.audio)]).toEqual([['mp4', 'mkv'].includes(container), true]);
  });

  it('shows album art as a still picture in an MPEG-2 TS', async () => {
    const options = { container: 'ts', 'album-art': { url: origin.serve('/still', await image('red', 'jpg')) } };
    const { bytes } = await convert(options, 'in.ts', await make(`${TONE} -t 1`, 'wav'));
    expect((await frames(bytes))[5].colour()).toEqual(RED);
  });

  needs('openssl').it('decrypts what openssl encrypted, and never shows the key', async () => {
    let log = '';
    lab.process.child.stderr!.on('data', (text) => (log += text));
    const [key, iv] = ['5ec2e7'.repeat(11).slice(2), '0f'.repeat(16)];
    const encrypt = (cipher: string, digits: string) =>
      execFileSync('openssl', ['enc', `-${cipher}`, '-K', digits, '-iv', iv], { input: clip });
    const sealed = encrypt('aes-256-cbc', key);
    const md5 = createHash('md5').update(sealed).digest('hex');
    const session = await lab.pushSession(
      transcode({ container: 'ogg', decryption: { algorithm: 'AES-256-CBC', key, iv, md5 } }),
    );

    const view = await session.get();
    expect(view['x-bmsc'].transcode.decryption).toEqual({ algorithm: 'aes-256-cbc', iv, md5 });
    view['x-bmsc'].transcode.audio = { channels: 2 };
    const answer = await lab.xmb.call('PUT', session.path, view);
    await session.push('sealed.bin', sealed);
    expect((await probe((await session.tuner.file('sealed.ogg')).bytes)).audio).toMatchObject({
      codec_name: 'opus',
      channels: 2,
    });

    await session.push('other.bin', encrypt('aes-128-ctr', key.slice(32)));
    expect(await failureOf(session, 'other.bin')).toMatch(/MD5 is [\da-f]{32}, and decryption.md5 is/);
    await session.update(transcode({ decryption: { md5: null } }));
    expect(await failureOf(session, 'other.bin')).toMatch(/cannot be decrypted|check the key/);
    const refusal = await session
      .update(transcode({ decryption: { key: `${key}x` } }))
      .catch((error: Error) => error.message);
    expect(refusal).toContain('decryption.key: must be text of hex digits');
    await session.update(transcode({ decryption: { algorithm: 'aes-128-ctr', key: key.slice(32) } }));
    await session.tuner.file('other.ogg');

    const shown = [
      answer,
      refusal,
      log,
      await lab.xmb.call('GET', `/services/${session.serviceId}/sessions`),
      await lab.xmb.notifications(session.serviceId),
    ];
    expect(JSON.stringify(shown)).not.toContain('5ec2e7');
  });

  it('announces the name of the output', async () => {
    const { file } = await convert({ container: 'm4a', 'output-name': 'radio.m4a' }, 'radio.m4a');
    await eventually(async () =>
      expect(await (await fetch(`${lab.file.unicast}/announcement`)).text()).toContain(`>${file.location}<`),
    );
  });

  it("converts a carousel's files again when the options change, and sends the original without them", async () => {
    const carousel = { 'max-ingest-bitrate': 2000, 'files-session': { 'carousel-mode': 'back-to-back' } };
    const session = await lab.pushSession({ ...carousel, ...transcode({ thumbnails: {} }) });
    await session.push('loop.mkv', clip);
    await session.tuner.file('loop-thumbnail-1.jpg');
    await session.update(transcode({ container: 'mp3', thumbnails: null }));
    await session.tuner.file('loop.mp3');
    await session.update({ 'x-bmsc': { transcode: null } });
    expect((await session.tuner.file('loop.mkv')).bytes.equals(clip)).toBe(true);
  });

  it('refuses a list whose outputs would share a name', async () => {
    await expect(lab.pullSession([`${origin.url}/a.mov`, `${origin.url}/a.avi`], transcode({}))).rejects.toThrow(
      /output-name: would put both/,
    );
  });
});
