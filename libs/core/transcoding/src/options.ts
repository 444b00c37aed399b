// What a provider may ask of a conversion (TMB2 8.18.3.2), and the defaults.
import {
  CONTAINERS,
  type AudioCodec,
  type Container,
  type Format,
  type ImageFormat,
  type Profile,
  type VideoCodec,
} from './formats';

export const CIPHERS = {
  'aes-128-cbc': { keyBytes: 16, ivBytes: 16, of: 'file' },
  'aes-192-cbc': { keyBytes: 24, ivBytes: 16, of: 'file' },
  'aes-256-cbc': { keyBytes: 32, ivBytes: 16, of: 'file' },
  'aes-128-ctr': { keyBytes: 16, ivBytes: 16, of: 'file' },
  'aes-192-ctr': { keyBytes: 24, ivBytes: 16, of: 'file' },
  'aes-256-ctr': { keyBytes: 32, ivBytes: 16, of: 'file' },
  'ts-aes-128-cbc': { keyBytes: 16, ivBytes: 16, of: 'stream' },
  srtp: { keyBytes: 16, ivBytes: 14, of: 'stream' },
} as const;

export const POSITIONS = ['top-left', 'top-right', 'bottom-left', 'bottom-right', 'center'] as const;
export const CAPTION_MODES = ['embedded', 'sidecar', 'burned'] as const;

export type Medium = 'file' | 'stream';
type Track<Codec> = Codec | 'copy' | 'none';

export interface Bounds {
  'max-width'?: number;
  'max-height'?: number;
}

/** In seconds. */
export interface Span {
  start?: number;
  duration?: number;
}

/** `x-bmsc.transcode`. */
export interface Transcode {
  container?: Container;
  video?: Bounds & {
    codec?: Track<VideoCodec>;
    bitrate?: number;
    'frame-rate'?: number;
    gop?: number;
    profile?: Profile;
  };
  audio?: { codec?: Track<AudioCodec>; bitrate?: number; 'sample-rate'?: number; channels?: number };
  clip?: Span;
  thumbnails?: Bounds & { count?: number; times?: number[]; format?: ImageFormat };
  watermark?: Span & { url?: string; text?: string; position?: (typeof POSITIONS)[number]; opacity?: number };
  captions?: { url?: string; mode?: (typeof CAPTION_MODES)[number]; language?: string };
  'album-art'?: { url: string };
  'output-name'?: string;
  decryption?: { algorithm: keyof typeof CIPHERS; key?: string; iv: string; md5?: string };
}

export interface Target {
  container: Container;
  format: Format;
  video: Track<VideoCodec>;
  audio: Track<AudioCodec>;
  captions?: (typeof CAPTION_MODES)[number];
  /** The album art takes the place of the input's video. */
  still: boolean;
}

/** The choices with their defaults. */
export function targetOf(options: Transcode, medium: Medium): Target {
  const container = options.container ?? (medium === 'file' ? 'mp4' : 'mpegts');
  const format = CONTAINERS[container];
  const usualCaptions = {
    file: format.captions ? 'embedded' : 'sidecar',
    stream: options.captions?.url ? 'burned' : 'embedded',
  } as const;
  return {
    container,
    format,
    video: options.video?.codec ?? format.video.at(0) ?? 'none',
    audio: options.audio?.codec ?? format.audio[0],
    captions: options.captions && (options.captions.mode ?? usualCaptions[medium]),
    still: format.art === 'still' && options['album-art'] !== undefined,
  };
}

export const isEncoded = <Codec extends string>(track: Track<Codec>): track is Codec =>
  track !== 'copy' && track !== 'none';

export function thumbnailCount({ thumbnails }: Transcode): number {
  return thumbnails ? (thumbnails.times?.length ?? thumbnails.count ?? 1) : 0;
}
