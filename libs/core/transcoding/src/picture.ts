// The filters that a picture passes. Only numbers and our own words go into them; text comes from files.
import { IMAGES, type ImageFormat } from './formats';
import { FILES } from './inputs';
import type { Bounds, Target, Transcode } from './options';

type Watermark = NonNullable<Transcode['watermark']>;

/** A stream that is joined between key frames shows nothing for as long. */
const LONGEST_FRAME_SECONDS = 30;

/** Without an exponent, which times may not have. Throws on what is no number, whatever the types promised. */
export function figure(value: number): string {
  if (!Number.isFinite(value)) throw new TypeError('An option that must be a number is none.');
  return String(Number(value.toFixed(3)));
}

/** Keeps the shape, never enlarges, and makes both sides even, as 4:2:0 needs. */
export function fit({ 'max-width': width, 'max-height': height }: Bounds): string {
  const side = (own: string, most?: number): string => (most ? `'min(${own},${figure(most)})'` : own);
  return `scale=w=${side('iw', width)}:h=${side('ih', height)}:force_original_aspect_ratio=decrease:force_divisible_by=2`;
}

/** Passes the first frame at or after each time, and lets go of the input some time after the last. */
export function firstFramesFrom(times: number[]): string {
  const due = times.map(figure).map((time) => `gte(t,${time})*not(gte(prev_selected_t,${time}))`);
  return `trim=end=${figure(Math.max(...times) + LONGEST_FRAME_SECONDS)},select='${due.join('+')}'`;
}

/** 29.97 and its kin stand for fractions. */
function rateOf(perSecond: number): string {
  const whole = Math.round(perSecond * 1.001);
  const isFraction = whole % 6 === 0 && Math.abs(perSecond - whole / 1.001) < 0.005;
  return isFraction ? `${figure(whole * 1000)}/1001` : figure(perSecond);
}

/** `width` and `height` are the filter's names for the mark's own size. */
function placement(
  { position = 'top-right', start = 0, duration }: Watermark,
  width: string,
  height: string,
  zero: number,
): string {
  const x = position === 'center' ? `(W-${width})/2` : position.endsWith('left') ? 'H/32' : `W-${width}-H/32`;
  const y = position === 'center' ? `(H-${height})/2` : position.startsWith('top') ? 'H/32' : `H-${height}-H/32`;
  const until = duration === undefined ? '' : `*lt(t,${figure(zero + start + duration)})`;
  return `x=${x}:y=${y}:enable='gte(t,${figure(zero + start)})${until}'`;
}

export interface PictureSources {
  /** The stream of the picture. */
  main: string;
  /** The format of a watermark's image. */
  mark?: ImageFormat;
  /** The filters' time at which the output begins. */
  zeroSeconds: number;
}

/** A plain chain, or with a `mark` a graph whose result is [picture]. */
export function pictureFilters({ video = {}, watermark }: Transcode, target: Target, sources: PictureSources): string {
  const { main, mark, zeroSeconds } = sources;
  const shaping = [
    'yadif=deint=interlaced',
    ...(video['frame-rate'] ? [`fps=${rateOf(video['frame-rate'])}`] : []),
    fit(video),
  ];
  const finishing = [
    ...(target.captions === 'burned' ? [`ass=filename=${FILES.ass}`] : []),
    `format=${video.profile === 'main10' ? 'yuv420p10le' : 'yuv420p'}`,
  ];
  if (!watermark) return [...shaping, ...finishing].join();
  const opacity = figure((watermark.opacity ?? 100) / 100);
  if (!mark) {
    const style = `fontsize=h/12:fontcolor=white:borderw=1:alpha=${opacity}`;
    const text = `drawtext=textfile=${FILES.text}:expansion=none:${style}:${placement(watermark, 'tw', 'th', zeroSeconds)}`;
    return [...shaping, text, ...finishing].join();
  }
  // ffmpeg builds its filters anew when the picture's size changes, and they then need the image once more, which an
  // input does not give in every version. The file is one that ffmpeg has written itself.
  const image = `movie=filename=${FILES.watermark}:format_name=${IMAGES[mark].demuxer}`;
  return [
    `[${main}]${shaping.join()}[shaped]`,
    `${image},setpts=0,format=rgba,colorchannelmixer=aa=${opacity}[mark]`,
    `[shaped][mark]overlay=${placement(watermark, 'w', 'h', zeroSeconds)},${finishing.join()}[picture]`,
  ].join(';');
}
