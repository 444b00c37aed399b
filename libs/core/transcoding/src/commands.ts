// The argument lists of ffmpeg. A provider's values enter as numbers, or choose among our own words.
import { audioEncoding, option, videoEncoding } from './encoders';
import { fileInput, FILES, imageInput, QUIET, streamInput } from './inputs';
import { TranscodeError } from './error';
import { IMAGES, type ImageFormat } from './formats';
import { isEncoded, targetOf, thumbnailCount, type Medium, type Target, type Transcode } from './options';
import { figure, firstFramesFrom, fit, pictureFilters } from './picture';
import type { Facts } from './probe';

export interface Job {
  options: Transcode;
  /** The formats of the images that lie in the job's folder. */
  images: { watermark?: ImageFormat; art?: ImageFormat };
  maxPixels: number;
}

const START = [...QUIET, '-nostdin', '-nostats'];
const STILL_FRAMES_A_SECOND = 25;
/** Between the thumbnails of a stream that has no end. */
const THUMBNAIL_SECONDS = 10;

/** Inputs are numbered in the order in which they are added, behind the main one. */
class Command {
  readonly inputs: string[][] = [];
  readonly output: string[] = [];
  readonly target: Target;

  constructor(
    private readonly job: Job,
    private readonly medium: Medium,
  ) {
    this.target = targetOf(job.options, medium);
  }

  /** A track that the input lacks is left out, unless something is to be drawn over it. */
  addTracks(zeroSeconds: number): void {
    const { target, output } = this;
    const { options, images } = this.job;
    if (target.video === 'copy') output.push('-map', '0:V:0?', '-c:v:0', 'copy');
    if (isEncoded(target.video)) {
      const looped = ['-loop', '1', ...option('-framerate', options.video?.['frame-rate'] ?? STILL_FRAMES_A_SECOND)];
      const main = target.still && images.art ? this.addImage(FILES.art, images.art, looped) : '0:V:0';
      const mark = images.watermark;
      const filters = pictureFilters(options, target, { main, mark, zeroSeconds });
      output.push(
        ...(mark ? ['-filter_complex', filters, '-map', '[picture]'] : ['-map', `${main}?`, '-filter:v:0', filters]),
      );
      output.push(...videoEncoding(options, target.video, this.medium), ...(target.still ? ['-shortest'] : []));
    }
    // A picture that stands still ends with the sound alone.
    if (target.audio !== 'none')
      output.push('-map', target.still ? '0:a:0' : '0:a:0?', ...audioEncoding(options, target));
    output.push(...option('-t', options.clip?.duration));
  }

  addArt(videoTracks: number): void {
    const { art } = this.job.images;
    if (!art) return;
    if (this.target.format.art === 'attachment') {
      const { type, extension } = IMAGES[art];
      this.output.push(
        '-attach',
        FILES.art,
        '-metadata:s:t',
        `mimetype=${type}`,
        '-metadata:s:t',
        `filename=cover.${extension}`,
      );
    } else if (this.target.format.art === 'picture') {
      const track = `v:${videoTracks}`;
      this.output.push(
        '-map',
        this.addImage(FILES.art, art),
        `-c:${track}`,
        'copy',
        `-disposition:${track}`,
        'attached_pic',
      );
    }
  }

  addCaptions(): void {
    const { captions, format } = this.target;
    if (captions !== 'embedded' || !format.captions) return;
    const input = this.inputs.push(['-f', 'webvtt', ...fileInput(FILES.webVtt, this.job.maxPixels, ['webvtt'])]);
    this.output.push('-map', `${input}:s:0`, '-c:s', format.captions, ...this.captionLanguage());
  }

  /** The DVB subtitles and teletext of a TS pass as they are. */
  addOwnSubtitles(): void {
    if (this.target.captions === 'embedded')
      this.output.push('-map', '0:s?', '-c:s', 'copy', ...this.captionLanguage());
  }

  /** A TS carries them as private data, one image in each PES packet, which players pass over. */
  addThumbnailTrack(zeroSeconds: number): void {
    const { thumbnails, clip } = this.job.options;
    if (!thumbnails) return;
    const count = thumbnailCount(this.job.options);
    const step = clip?.duration === undefined ? THUMBNAIL_SECONDS : clip.duration / count;
    // ffmpeg writes nothing until each track has a frame, so the first picture is always one of them.
    const times = [0, ...(thumbnails.times ?? Array.from({ length: count }, (_, index) => index * step))];
    const moments = [...new Set(times)].map((time) => zeroSeconds + time);
    const filters = `${firstFramesFrom(moments)},${fit(thumbnails)}`;
    const { encoder } = IMAGES[thumbnails.format ?? 'jpeg'];
    this.output.push('-map', '0:V:0?', '-filter:v:1', filters, '-c:v:1', encoder, '-q:v:1', '3');
    // An encoder with threads keeps an image until the next one comes, and the last one until the stream ends.
    this.output.push('-threads:v:1', '1');
  }

  /** Everything between the main input and the output's name. */
  middle(): string[] {
    const { muxer, flags = [] } = this.target.format;
    return [...this.inputs.flat(), ...this.output, '-map_chapters', '-1', '-f', muxer, ...flags];
  }

  private captionLanguage(): string[] {
    const language = /^[a-z]{3}$/.exec(this.job.options.captions?.language ?? '')?.[0];
    return language ? ['-metadata:s:s:0', `language=${language}`] : [];
  }

  private addImage(name: string, format: ImageFormat, before: string[] = []): string {
    return `${this.inputs.push([...before, ...imageInput(name, format, this.job.maxPixels)])}:v:0`;
  }
}

function checkInput(options: Transcode, target: Target, { hasVideo, hasAudio, seconds = Infinity }: Facts): void {
  const wanted = (['video', 'audio'] as const).filter((kind) => target[kind] !== 'none');
  const present = { video: hasVideo && !target.still, audio: hasAudio };
  if (!wanted.some((kind) => present[kind]))
    throw new TranscodeError(`the file has no ${target.still ? 'audio' : wanted.join(' or ')}`);
  if (!hasVideo && !target.still && (options.watermark || options.thumbnails || target.captions === 'burned')) {
    throw new TranscodeError('the file has no video for a watermark, burned captions or thumbnails');
  }
  if ((options.clip?.start ?? 0) >= seconds)
    throw new TranscodeError(`the file ends at ${figure(seconds)} s, before clip.start`);
}

/** An output that has reached `maxBytes` is cut short, though ffmpeg succeeds. */
export function fileArguments(job: Job, facts: Facts, maxBytes: number): string[] {
  const { options } = job;
  const without = !facts.hasVideo && !targetOf(options, 'file').still;
  const command = new Command(without ? { ...job, options: { ...options, video: { codec: 'none' } } } : job, 'file');
  checkInput(options, targetOf(options, 'file'), facts);
  command.addTracks(0);
  command.addCaptions();
  command.addArt(command.target.video === 'none' ? 0 : 1);
  return [
    ...START,
    ...(facts.isRecording ? [] : ['-xerror']),
    ...option('-ss', options.clip?.start),
    ...fileInput(FILES.input, job.maxPixels),
    ...command.middle(),
    ...[...option('-fs', maxBytes), `file:${FILES.output}`],
  ];
}

/** A stream cannot seek, so its clip is cut behind the filters. */
export function streamArguments(job: Job, kind: 'mpegts' | 'rtp'): string[] {
  const { clip: { start, duration } = {}, thumbnails } = job.options;
  const command = new Command(job, 'stream');
  command.addTracks(start ?? 0);
  command.addOwnSubtitles();
  command.addThumbnailTrack(start ?? 0);
  // ffmpeg ends a copied track by the clock of its decoder, if it has one. That is a frame early with one thread,
  // and a frame later with each further one.
  const endsByDecoder = command.target.video === 'copy' && thumbnails && duration !== undefined;
  return [
    ...START,
    ...(endsByDecoder ? ['-threads', '2'] : []),
    ...streamInput(kind, job.maxPixels),
    ...command.middle(),
    ...option('-ss', start),
    // A track that falls silent must not hold the other back for long.
    ...['-max_interleave_delta', '1000000', '-flush_packets', '1', 'pipe:1'],
  ];
}

/** Writes the input's first caption track as WebVTT. */
export function ownCaptionArguments(maxPixels: number, maxBytes: number): string[] {
  const output = ['-map', '0:s:0', '-f', 'webvtt', ...option('-fs', maxBytes), `file:${FILES.ownCaptions}`];
  return [...START, ...fileInput(FILES.input, maxPixels), ...output];
}

/** `coarseness` is JPEG's, from 2 on. */
function oneImage(format: ImageFormat, coarseness: number): string[] {
  return [
    '-frames:v',
    '1',
    '-c:v',
    IMAGES[format].encoder,
    ...option('-q:v', coarseness),
    '-f',
    'image2',
    '-update',
    '1',
  ];
}

/** Writes a fetched image anew as `name`. In a loop, ffmpeg would look for the end of a damaged one for ever. */
export function redrawArguments(format: ImageFormat, name: string, maxPixels: number): string[] {
  return [...START, ...imageInput(FILES.fetchedImage, format, maxPixels), ...oneImage(format, 2), `file:${name}`];
}

export const thumbnailFile = (index: number): string => `thumbnail-${index}`;

/** They are taken from the output, which lasts `seconds`. Sound may outlast the video, so its last frame is held. */
export function thumbnailArguments({ options, maxPixels }: Job, seconds: number): string[] {
  const { thumbnails = {} } = options;
  const count = thumbnailCount(options);
  const times = thumbnails.times ?? Array.from({ length: count }, (_, index) => ((index + 0.5) * seconds) / count);
  const late = times.find((time) => time > seconds);
  if (late !== undefined)
    throw new TranscodeError(`the output ends at ${figure(seconds)} s, before the thumbnail at ${figure(late)} s`);
  const graph = [
    `[0:V:0]tpad=stop_mode=clone:stop_duration=${figure(seconds + 1)},split=${count}${times.map((_, index) => `[all${index}]`).join('')}`,
    ...times.map(
      (time, index) => `[all${index}]trim=start=${figure(time)},trim=end_frame=1,${fit(thumbnails)}[one${index}]`,
    ),
  ];
  const image = oneImage(thumbnails.format ?? 'jpeg', 3);
  const outputs = times.flatMap((_, index) => ['-map', `[one${index}]`, ...image, `file:${thumbnailFile(index)}`]);
  return [...START, ...fileInput(FILES.output, maxPixels), '-filter_complex', graph.join(';'), ...outputs];
}
