import { needsOf, readCapabilities, shortfall } from './capabilities';
import { fileArguments, redrawArguments, streamArguments, thumbnailArguments, type Job } from './commands';
import type { Transcode } from './options';
import { readErrors } from './log';

const FACTS = { isRecording: false, seconds: 10, hasVideo: true, hasAudio: true, hasCaptions: false };
const jobOf = (options: Transcode, images: Job['images'] = {}): Job => ({ options, images, maxPixels: 1e6 });
const lineOf = (options: Transcode, images?: Job['images'], facts = {}) =>
  fileArguments(jobOf(options, images), { ...FACTS, ...facts }, 5000).join(' ');

describe('the arguments of ffmpeg', () => {
  it("hold none of a provider's texts", () => {
    const text = "EVIL',movie=x[a];-i";
    const options: Transcode = {
      watermark: { text },
      captions: { url: text, language: text },
      'album-art': { url: text },
      'output-name': text,
      thumbnails: {},
      decryption: { algorithm: 'aes-128-cbc', key: text, iv: text },
    };
    const job = jobOf(options, { art: 'png' });
    const all = [...fileArguments(job, FACTS, 1), ...streamArguments(job, 'rtp'), ...thumbnailArguments(job, 5)].join(
      ' ',
    );
    expect(all).not.toContain('EVIL');
    expect(all).toContain('drawtext=textfile=watermark.txt:expansion=none:');
  });

  it.each(['bitrate', 'max-width', 'max-height', 'frame-rate', 'gop'])(
    'refuse text that has come in as video.%s',
    (name) => {
      expect(() => lineOf({ video: { [name]: '1,movie=x' } })).toThrow('must be a number');
    },
  );

  it('confine every input by protocol, format and picture size', () => {
    const job = jobOf(
      { watermark: { url: 'w' }, 'album-art': { url: 'a' }, captions: { url: 'c' } },
      { watermark: 'png', art: 'jpeg' },
    );
    const inputs = [
      fileArguments(job, FACTS, 1),
      streamArguments(job, 'mpegts'),
      thumbnailArguments(job, 5),
      redrawArguments('png', 'watermark', 1e6),
    ].flatMap((args) => args.join(' ').split(' -i ').slice(0, -1));
    expect(inputs).toHaveLength(7);
    for (const input of inputs) {
      expect(input).toMatch(
        /-protocol_whitelist (file|pipe) -format_whitelist \S+ -max_streams 64 -max_pixels 1000000$/,
      );
      expect(input).not.toMatch(/hls|dash|concat|image2|sdp|drefs/);
    }
  });

  it.each([
    [29.97, 'fps=30000/1001'],
    [23.976, 'fps=24000/1001'],
    [12.5, 'fps=12.5,'],
    [30, 'fps=30,'],
    [6, 'fps=6,'],
  ])('give the frame rate %d as %s', (rate, filter) => {
    expect(lineOf({ video: { 'frame-rate': rate } })).toContain(filter);
  });

  it("seek in a file, and count a stream's watermark from the start of its clip", () => {
    const options = { clip: { start: 2, duration: 1e-2 }, watermark: { text: 'x', start: 1, duration: 3 } };
    expect(lineOf(options)).toMatch(/-ss 2 .* -i file:input .*gte\(t,1\)\*lt\(t,4\).* -t 0.01 /);
    expect(streamArguments(jobOf(options), 'mpegts').join(' ')).toMatch(/-i pipe:0 .*gte\(t,3\)\*lt\(t,6\).* -ss 2 /);
  });

  it.each<[Transcode, string[]]>([
    [{ thumbnails: { count: 3 } }, ['0', '10', '20']],
    [{ thumbnails: { count: 2 }, clip: { start: 1, duration: 5 } }, ['1', '3.5']],
    [{ thumbnails: { times: [4, 0, 2] } }, ['0', '4', '2']],
  ])("take a stream's thumbnails for %j at %j", (options, times) => {
    expect(
      streamArguments(jobOf(options), 'mpegts')
        .join(' ')
        .match(/(?<=gte\(t,)[\d.]+/g),
    ).toEqual(times);
  });

  it.each<[Transcode['audio'], string]>([
    [{ codec: 'mp3', bitrate: 24 }, '8000|11025|12000|16000|22050|24000:channel_layouts=mono|stereo'],
    [{ codec: 'vorbis', bitrate: 32 }, '8000|11025|12000|16000|22050|24000:channel_layouts=mono|stereo'],
    [{ codec: 'vorbis', bitrate: 32, 'sample-rate': 48_000 }, '48000:channel_layouts=mono'],
    [{ codec: 'vorbis', bitrate: 128 }, '44100|48000:channel_layouts=mono|stereo|3.0|quad|5.1'],
    [{ codec: 'eac3', bitrate: 64 }, '32000|44100|48000:channel_layouts=mono|stereo|3.0|4.0'],
    [{ codec: 'opus', bitrate: 1500, 'sample-rate': 48_000 }, '48000:channel_layouts=5.1|6.1|7.1'],
  ])('leave for %j the sample rates and channels that have its bitrate', (audio, choices) => {
    expect(lineOf({ container: 'matroska', audio })).toContain(`aformat=sample_rates=${choices} `);
  });

  it('number the album art behind the video, if there is one', () => {
    const art = [{ 'album-art': { url: 'a' } }, { art: 'png' }] as const;
    expect(lineOf(...art)).toContain('-map 1:v:0 -c:v:1 copy -disposition:v:1 attached_pic');
    expect(lineOf(...art, { hasVideo: false })).toContain('-map 1:v:0 -c:v:0 copy -disposition:v:0 attached_pic');
  });

  it("stop at a decoding error, except in a broadcast's recording", () => {
    expect([lineOf({}).includes('-xerror'), lineOf({}, {}, { isRecording: true }).includes('-xerror')]).toEqual([
      true,
      false,
    ]);
  });

  it('are refused for an input that the options do not fit', () => {
    expect(() => lineOf({ clip: { start: 10 } })).toThrow('the file ends at 10 s, before clip.start');
    expect(() => lineOf({ thumbnails: {} }, {}, { hasVideo: false })).toThrow('has no video');
    expect(() => thumbnailArguments(jobOf({ thumbnails: { times: [1, 6] } }), 5)).toThrow(
      'before the thumbnail at 6 s',
    );
  });
});

describe('capabilities', () => {
  it('are read from the lists of old and new versions, without their legends', () => {
    expect(readCapabilities('encoder', ' V..... = Video\n ------\n V....D libvpx-vp9   VP9\n')).toEqual([
      'encoder libvpx-vp9',
    ]);
    expect(readCapabilities('muxer', ' .E = Muxing\n --\n  E 3gp   3GP\n  E  mp4  MP4\n  Ed alsa  ALSA\n')).toEqual([
      'muxer 3gp',
      'muxer mp4',
      'muxer alsa',
    ]);
    expect(
      readCapabilities('filter', '  T.. = Timeline\n TSC overlay  VV->V  Overlay\n .. ass  V->V  Render\n'),
    ).toEqual(['filter overlay', 'filter ass']);
  });

  it('must all be on one node', () => {
    const needs = needsOf({ container: 'mp3' }, 'file');
    expect(needs).toEqual(['encoder libmp3lame', 'muxer mp3']);
    expect(shortfall(needs, [[], ['muxer mp3'], ['encoder libmp3lame']])).toMatch(/lacks the encoder libmp3lame$/);
    expect(shortfall(needs, [[], needs])).toBeUndefined();
  });
});

it("gives a log's errors without addresses, repeats or other output", () => {
  const log =
    'Fontconfig error: no cache\n[h264 @ 0x55d1] [error] no frame!\n[h264 @ 0x55d1] [error] no frame!\n[fatal] file:input: Invalid data.\n';
  expect([readErrors(log), readErrors('x265 [info]: fine\n')]).toEqual(['no frame!; input: Invalid data', undefined]);
});
