// How ffmpeg is given its inputs: by fixed names in the job's folder, and with no way to open anything else.
import { TranscodeError } from './error';
import { IMAGES, type ImageFormat } from './formats';

export const FILES = {
  input: 'input',
  output: 'output',
  sdp: 'input.sdp',
  fetchedImage: 'fetched-image',
  watermark: 'watermark',
  text: 'watermark.txt',
  art: 'album-art',
  webVtt: 'captions.vtt',
  ass: 'captions.ass',
  ownCaptions: 'own-captions.vtt',
} as const;

/** None of these follows a reference to another file. mov would with `enable_drefs`, which is off by default. */
export const DEMUXERS = [
  'mov',
  'matroska',
  'mpegts',
  'mpeg',
  'avi',
  'flv',
  'asf',
  'mxf',
  'ogg',
  'mp3',
  'aac',
  'ac3',
  'eac3',
  'flac',
  'wav',
];
const MAX_STREAMS = 64;
/** Of a stream, to learn its tracks before the output begins. */
const ANALYSIS_MICROSECONDS = 1_500_000;

/** The level stands before each message, which tells ffmpeg's errors from the chatter of its libraries. */
export const QUIET = ['-hide_banner', '-loglevel', 'level+error'];

function confined(protocols: string, demuxers: string[], maxPixels: number): string[] {
  return [
    ...['-protocol_whitelist', protocols, '-format_whitelist', demuxers.join()],
    ...['-max_streams', String(MAX_STREAMS), '-max_pixels', String(maxPixels)],
  ];
}

export function fileInput(name: string, maxPixels: number, demuxers = DEMUXERS): string[] {
  return [...confined('file', demuxers, maxPixels), '-i', `file:${name}`];
}

export function imageInput(name: string, format: ImageFormat, maxPixels: number): string[] {
  const { demuxer } = IMAGES[format];
  return ['-f', demuxer, ...fileInput(name, maxPixels, [demuxer])];
}

/** The SDP is ours, and names loopback ports only. */
export function streamInput(kind: 'mpegts' | 'rtp', maxPixels: number): string[] {
  const source =
    kind === 'mpegts'
      ? ['-f', 'mpegts', ...confined('pipe', ['mpegts'], maxPixels), '-i', 'pipe:0']
      : [
          '-f',
          'sdp',
          '-localaddr',
          '127.0.0.1',
          ...confined('file,udp,rtp', ['sdp'], maxPixels),
          '-i',
          `file:${FILES.sdp}`,
        ];
  return ['-analyzeduration', String(ANALYSIS_MICROSECONDS), ...source];
}

export function imageFormatOf(bytes: Buffer): ImageFormat {
  const start = bytes.toString('hex', 0, 8);
  if (start === '89504e470d0a1a0a') return 'png';
  if (start.startsWith('ffd8ff')) return 'jpeg';
  throw new TranscodeError('it is neither PNG nor JPEG');
}
