// The codecs, containers and image formats on offer, and the names that ffmpeg has for each.

export const VIDEO_ENCODERS = {
  h264: 'libx264',
  h265: 'libx265',
  mpeg2: 'mpeg2video',
  mpeg4: 'mpeg4',
  vp8: 'libvpx',
  vp9: 'libvpx-vp9',
  av1: 'libaom-av1',
} as const;
export type VideoCodec = keyof typeof VIDEO_ENCODERS;

export const PROFILES = ['baseline', 'main', 'high', 'main10'] as const;
export type Profile = (typeof PROFILES)[number];
export const PROFILES_OF: Partial<Record<VideoCodec, Profile[]>> = {
  h264: ['baseline', 'main', 'high'],
  h265: ['main', 'main10'],
};

export const SAMPLE_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 88_200, 96_000];
const ratesIn = (least: number, most: number): number[] => SAMPLE_RATES.filter((hz) => hz >= least && hz <= most);

export type AudioCodec = 'aac' | 'mp3' | 'mp2' | 'ac3' | 'eac3' | 'opus' | 'vorbis' | 'flac';
export const AUDIO_CODECS: Record<AudioCodec, { encoder: string; rates: number[]; channels: number }> = {
  aac: { encoder: 'aac', rates: SAMPLE_RATES, channels: 8 },
  mp3: { encoder: 'libmp3lame', rates: ratesIn(8000, 48_000), channels: 2 },
  mp2: { encoder: 'mp2', rates: ratesIn(16_000, 48_000), channels: 2 },
  ac3: { encoder: 'ac3', rates: ratesIn(32_000, 48_000), channels: 6 },
  eac3: { encoder: 'eac3', rates: ratesIn(32_000, 48_000), channels: 6 },
  opus: { encoder: 'libopus', rates: [8000, 12_000, 16_000, 24_000, 48_000], channels: 8 },
  vorbis: { encoder: 'libvorbis', rates: ratesIn(8000, 48_000), channels: 8 },
  flac: { encoder: 'flac', rates: SAMPLE_RATES, channels: 8 },
};

export interface Format {
  muxer: string;
  flags?: string[];
  extension: string;
  type: string;
  /** The first codec of each list is the default. */
  video: VideoCodec[];
  audio: AudioCodec[];
  /** The encoder of embedded captions. */
  captions?: string;
  /** How it carries album art: as a marked picture, an attached file, or a video that stands still. */
  art?: 'picture' | 'attachment' | 'still';
}

const FAST_START = ['-movflags', '+faststart'];
const MP4: Format = {
  muxer: 'mp4',
  extension: 'mp4',
  type: 'video/mp4',
  video: ['h264', 'h265', 'mpeg2', 'mpeg4', 'vp9', 'av1'],
  audio: ['aac', 'mp3', 'ac3', 'eac3', 'opus'],
  captions: 'mov_text',
};

export type Container = 'mp4' | 'fmp4' | '3gp' | 'mpegts' | 'matroska' | 'webm' | 'm4a' | 'mp3' | 'ogg' | 'flac';
export const CONTAINERS: Record<Container, Format> = {
  mp4: { ...MP4, flags: FAST_START, art: 'picture' },
  fmp4: { ...MP4, flags: ['-movflags', '+frag_keyframe+delay_moov+default_base_moof'] },
  '3gp': {
    ...MP4,
    muxer: '3gp',
    flags: FAST_START,
    extension: '3gp',
    type: 'video/3gpp',
    video: ['h264', 'mpeg4'],
    audio: ['aac'],
  },
  mpegts: {
    muxer: 'mpegts',
    extension: 'ts',
    type: 'video/mp2t',
    video: ['h264', 'h265', 'mpeg2', 'mpeg4'],
    audio: ['aac', 'mp3', 'mp2', 'ac3', 'eac3', 'opus'],
    art: 'still',
  },
  matroska: {
    muxer: 'matroska',
    extension: 'mkv',
    type: 'video/x-matroska',
    video: Object.keys(VIDEO_ENCODERS) as VideoCodec[],
    audio: Object.keys(AUDIO_CODECS) as AudioCodec[],
    captions: 'subrip',
    art: 'attachment',
  },
  webm: {
    muxer: 'webm',
    extension: 'webm',
    type: 'video/webm',
    video: ['vp9', 'vp8', 'av1'],
    audio: ['opus', 'vorbis'],
    captions: 'webvtt',
  },
  m4a: {
    muxer: 'mp4',
    flags: FAST_START,
    extension: 'm4a',
    type: 'audio/mp4',
    video: [],
    audio: ['aac'],
    art: 'picture',
  },
  mp3: { muxer: 'mp3', extension: 'mp3', type: 'audio/mpeg', video: [], audio: ['mp3'], art: 'picture' },
  ogg: { muxer: 'ogg', extension: 'ogg', type: 'audio/ogg', video: [], audio: ['opus', 'vorbis', 'flac'] },
  flac: { muxer: 'flac', extension: 'flac', type: 'audio/flac', video: [], audio: ['flac'], art: 'picture' },
};

export const IMAGES = {
  jpeg: { demuxer: 'jpeg_pipe', encoder: 'mjpeg', extension: 'jpg', type: 'image/jpeg' },
  png: { demuxer: 'png_pipe', encoder: 'png', extension: 'png', type: 'image/png' },
} as const;
export type ImageFormat = keyof typeof IMAGES;
