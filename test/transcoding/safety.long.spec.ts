// Inputs that point elsewhere, damaged ones and oversized ones, and requests that cannot apply.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileArguments } from '@bmsc/transcoding';
import { BARE_TS, piecesOf, useConvertedStreams } from '../support/converted-streams';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { COLOURS, failureOf, mediaTools, NOISE, transcode } from '../support/media';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { proxy } from '../support/packets';
import { enrol, refusal } from '../support/providers';

const playlistOf = (url: string) =>
  `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1,\n${url}\n#EXT-X-ENDLIST\n`;
const mpdOf = (
  url: string,
) => `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-on-demand:2011"
  type="static" mediaPresentationDuration="PT1S"><Period><AdaptationSet mimeType="video/mp4">
  <Representation id="1" bandwidth="1"><BaseURL>${url}</BaseURL></Representation></AdaptationSet></Period></MPD>`;

/** A QuickTime movie without its samples, which says that they are in the file at `path`. */
function referenceMovie(movie: Buffer, path: string) {
  const name = Buffer.from(path.length % 2 ? `${path}\0` : path);
  const alias = Buffer.concat([
    Buffer.alloc(162),
    Buffer.from([0, 2, 0, name.length]),
    name,
    Buffer.from('ffff0000', 'hex'),
  ]);
  alias.write('alis', alias.writeUInt32BE(alias.length));
  const moov = movie.lastIndexOf('moov');
  const entry = movie.indexOf('dref', moov) + 12;
  const result = Buffer.concat([movie.subarray(0, entry), alias, movie.subarray(entry + 12)]);
  for (const box of ['moov', 'trak', 'mdia', 'minf', 'dinf', 'dref']) {
    const at = result.indexOf(box, moov) - 4;
    result.writeUInt32BE(result.readUInt32BE(at) + alias.length - 12, at);
  }
  return result.fill(0, result.indexOf('mdat') + 4, moov - 4);
}

/** An MPEG-2 TS with its tables and PES headers, and nothing of its pictures. */
function blanked(stream: Buffer) {
  for (const packet of piecesOf(stream, 188).filter((one) => (one.readUInt16BE(1) & 0x1fff) === 0x100)) {
    packet.fill(0xaa, (packet[3] & 0x20 ? 5 + packet[4] : 4) + 19);
  }
  return stream;
}

needs('ffmpeg', 'ffprobe').describe('transcoding', () => {
  const lab = useLab({ BMSC_TRANSCODE_MAX_BYTES: '400000', BMSC_TRANSCODE_MAX_PIXELS: '300000' });
  const origin = useOrigin();
  const open = useConvertedStreams(lab);
  const { make, image, saved, probe } = mediaTools(lab);
  /** By the name under which each is given. */
  const pointers: Record<string, string | Buffer> = {};
  let clip: Buffer;
  const privateRequests = () => ['/private.ts', '/private.mp4'].flatMap(origin.requestsTo).length;

  beforeAll(async () => {
    clip = await make(`${COLOURS} -t 1 -c:v mpeg4`, 'mov');
    const stream = await make(`${COLOURS} -t 1`, 'ts');
    Object.assign(pointers, {
      'file.m3u8': playlistOf(saved(stream, '.ts')),
      'url.m3u8': playlistOf(origin.serve('/private.ts', stream)),
      'url.mpd': mpdOf(
        origin.serve('/private.mp4', await make(`-i ${saved(clip)} -c copy -movflags faststart`, 'mp4')),
      ),
      'list.txt': `ffconcat version 1.0\nfile ${basename(saved(stream, '.ts'))}\n`,
      'reference.mov': referenceMovie(clip, saved(clip)),
    });
  });

  it.each(['file.m3u8', 'url.m3u8', 'url.mpd', 'list.txt', 'reference.mov'])(
    'has arguments with which %s opens nothing, as it does without their guards',
    async (name) => {
      writeFileSync(join(lab.folder, name), pointers[name]);
      const facts = { isRecording: true, hasVideo: true, hasAudio: false, hasCaptions: false };
      const guarded = fileArguments({ options: {}, images: {}, maxPixels: 300_000 }, facts, 400_000).map((word) =>
        word === 'file:input' ? name : word,
      );
      const isGuard = (word = '') => word.endsWith('_whitelist');
      const unguarded = [
        ...(name.endsWith('.mov')
          ? ['-enable_drefs', '1', '-use_absolute_path', '1']
          : ['-protocol_whitelist', 'file,http,tcp']),
        ...guarded.filter((word, at) => !isGuard(word) && !isGuard(guarded[at - 1])),
      ];
      const getsPictures = async (args: string[]) => {
        const ffmpeg = spawn('ffmpeg', ['-y', '-progress', 'pipe:1', ...args], {
          cwd: lab.folder,
          stdio: ['ignore', 'pipe', 'ignore'],
        });
        return /^frame=[1-9]/m.test((await Promise.all([text(ffmpeg.stdout), once(ffmpeg, 'exit')]))[0]);
      };
      const before = privateRequests();
      expect([await getsPictures(guarded), privateRequests() > before]).toEqual([false, false]);
      expect([await getsPictures(unguarded), privateRequests() > before]).toEqual([true, name.startsWith('url')]);
    },
  );

  it('fails the files that point elsewhere or are damaged, each with its reason, and sends the others', async () => {
    const before = privateRequests();
    const noise = await make(`${NOISE} -t 1 -c:v mpeg4 -c:a mp2`, 'mkv');
    const inputs: [string, Buffer | string, RegExp][] = [
      ['a.m3u8', pointers['file.m3u8'], /cannot be read as video or audio/],
      ['b.m3u8', pointers['url.m3u8'], /cannot be read as video or audio/],
      ['c.mp4', pointers['url.mpd'], /its format is dash, and only these are read/],
      ['d.mp4', pointers['list.txt'], /its format is concat/],
      ['e.mov', pointers['reference.mov'], /./],
      ['f.idx', '# VobSub index file, v7\nid: en, index: 0\n', /its format is vobsub/],
      [
        'g.svg',
        `<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"><image href="${origin.url}/private.ts"/></svg>`,
        /its format is svg_pipe/,
      ],
      ['h.mov', clip.subarray(0, clip.lastIndexOf('moov') - 40), /moov atom not found/],
      ['i.mkv', noise.subarray(0, noise.length / 2), /ended prematurely/],
      ['m.ts', blanked(await make(`${COLOURS} -t 1 -c:v libx264`, 'ts')), /^Transcoding failed: \w/],
      ['j.mp4', '', /cannot be read as video or audio/],
      [
        'k.mp4',
        await make('-f lavfi -i color=s=800x600:d=0.1', 'mp4'),
        /picture of 800x600 is larger than the limit of 300000 pixels/,
      ],
      ['l.mp4', Buffer.alloc(400_001), /the file is larger than the limit of 400000 bytes/],
    ];
    const session = await lab.pushSession(transcode({}));
    for (const [name, bytes] of inputs) await session.push(name, bytes);
    await session.push('-i $(good); x.mov', clip);

    for (const [name, , reason] of inputs) {
      const given = await failureOf(session, name);
      expect([name, given]).toEqual([name, expect.stringMatching(reason)]);
      expect(given).not.toContain(lab.dataDir);
    }
    expect((await probe((await session.tuner.file('-i $(good); x.mp4')).bytes)).video.frames).toBe(10);
    expect([session.tuner.files.length, privateRequests()]).toEqual([1, before]);
    await eventually(() => expect(readdirSync(join(lab.dataDir, 'spool/transcoding'))).toEqual([]));
  }, 240_000);

  it('fails a file whose output outgrows the limit, and one that its options do not fit', async () => {
    const session = await lab.pushSession(
      transcode({ container: 'flac', audio: { 'sample-rate': 96_000, channels: 2 } }),
    );
    await session.push('noise.mp2', await make('-f lavfi -i anoisesrc=d=8:seed=1 -b:a 64k', 'mp2'));
    await session.push('silent.mov', clip);
    expect(await failureOf(session, 'noise.mp2')).toMatch(/the output is larger than the limit of 400000 bytes/);
    expect(await failureOf(session, 'silent.mov')).toBe('Transcoding failed: the file has no audio.');
  });

  it('reads a stream as an MPEG-2 TS only, and says that a playlist is none', async () => {
    const before = privateRequests();
    const session = await open({});
    const playlist = Buffer.from(pointers['url.m3u8']);
    await session.send(Array(20).fill(Buffer.concat([playlist], 1316)));
    const [{ reason }] = await lab.notified(session.serviceId, 'session-badly-configured');
    expect(reason).toMatch(/^The stream cannot be transcoded: \w/);
    expect([session.heard, privateRequests()]).toEqual([[], before]);
  });

  it('takes as a side input only an image or captions', async () => {
    const before = privateRequests();
    const url = origin.serve('/side.png', pointers['url.mpd']);
    const cases: [object, RegExp][] = [
      [{ watermark: { url } }, /watermark.url cannot be used: it is neither PNG nor JPEG/],
      [
        { captions: { url, mode: 'burned' } },
        /captions.url cannot be used: the captions are neither SubRip nor WebVTT/,
      ],
      [
        { watermark: { url: origin.serve('/huge.png', await image('red', 'png', '800x600')) } },
        /larger than the limit of 300000 pixels/,
      ],
    ];
    for (const [options, reason] of cases) {
      expect(
        await failureOf(await lab.pullSession([origin.serve('/clip.mov', clip)], transcode(options)), 'clip.mov'),
      ).toMatch(reason);
    }
    expect(privateRequests()).toBe(before);
  });

  it.each<[string, string, object]>([
    ['watermark', 'png', {}],
    ['watermark', 'jpg', {}],
    ['album-art', 'png', { container: 'mpegts' }],
    ['album-art', 'png', {}],
  ])('says that a %s as %s is cut short, for %j', async (name, extension, options) => {
    const url = origin.serve(`/cut.${extension}`, (await image('red', extension)).subarray(0, 60));
    const recording = origin.serve('/recording.ts', await make(`${NOISE} -t 0.5`, 'ts'));
    const session = await lab.pullSession([recording], transcode({ ...options, [name]: { url } }));
    expect(await failureOf(session, 'recording.ts')).toContain(`${name}.url cannot be used: the image is damaged (`);
  });

  it("fetches a side input under the provider's host policy", async () => {
    const { xmb } = await enrol(lab, { hosts: [], 'allow-http': true });
    const { id } = await xmb.createService({});
    const options = transcode({ 'album-art': { url: origin.serve('/forbidden.png', 'x') } });
    const view = await xmb.createSession(id, {
      'session-start': nowSeconds(),
      'files-session': { 'ingest-mode': 'Push' },
      ...options,
    });
    await xmb.push(view, 'clip.mov', clip);
    expect(await failureOf({ get: () => xmb.getSession(id, view.id) }, 'clip.mov')).toMatch(
      /album-art.url cannot be used: .*127\.0\.0\.1/,
    );
    expect(origin.requestsTo('/forbidden.png')).toEqual([]);
  });

  it.each<[object, object, string]>([
    [{ video: { codec: 'h264 -i private.ts' } }, {}, '.video.codec: must be one of'],
    [{ video: { 'max-width': '16,movie=x' } }, {}, '.video.max-width: must be a whole number'],
    [{ watermark: { url: 'file:///private.png' } }, {}, '.watermark.url: must be an http:// or https:// URL'],
    [{ 'output-name': '../x.mp4' }, {}, '.output-name: must be a file name without a folder'],
    [{ container: 'hls' }, {}, '.container: must be one of'],
    [{ container: 'webm', video: { codec: 'h264' } }, {}, '.video.codec: must be one that webm carries'],
    [{}, { 'session-type': 'Application' }, ': cannot apply to an Application session'],
    [{}, proxy('', undefined, 'Forward-only'), ': cannot apply to Forward-only'],
    [{}, proxy(), ': cannot apply: the stream has no MPEG-2 TS'],
    [
      { captions: {} },
      proxy('v=0\nm=video 0 RTP/AVP 32'),
      ': cannot apply: only an MPEG-2 TS has subtitles of its own',
    ],
    [{ 'output-name': 'tv.ts' }, proxy(BARE_TS), '.output-name: cannot apply to a stream'],
    [{ container: 'mp4' }, proxy(BARE_TS), '.container: must be mpegts for a stream'],
  ])('refuses %j at once', async (options, properties, reason) => {
    const { id } = await lab.service();
    expect(await refusal(lab.xmb.createSession(id, { ...properties, ...transcode(options) }))).toContain(
      `400 x-bmsc.transcode${reason}`,
    );
  });
});
