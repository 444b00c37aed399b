// `x-bmsc.transcode`: the content encoding of TMB2 8.18.3.2.
import { field, resource } from '@bmsc/model';
import {
  AUDIO_CODECS,
  CAPTION_MODES,
  CIPHERS,
  CONTAINERS,
  IMAGES,
  POSITIONS,
  PROFILES,
  VIDEO_ENCODERS,
  type Transcode,
} from '@bmsc/transcoding';
import { z } from 'zod';

const { choice, decimal, httpUrl, integer, list, text, wanted } = field;

const MAX_SECONDS = 604_800;
const MAX_THUMBNAILS = 32;
const OTHER_NAMES = new Map([
  ['avc', 'h264'],
  ['h.264', 'h264'],
  ['hevc', 'h265'],
  ['h.265', 'h265'],
  ['mpeg2video', 'mpeg2'],
  ['ts', 'mpegts'],
  ['mkv', 'matroska'],
  ['jpg', 'jpeg'],
]);

function keyOf<Name extends string, const More extends string = never>(
  table: Record<Name, unknown>,
  ...more: More[]
): z.ZodType<NoInfer<Name | More>> {
  const usual = (value: unknown): unknown => (field.isWord(value) && OTHER_NAMES.get(value.toLowerCase())) || value;
  return z.preprocess(usual, choice([...(Object.keys(table) as Name[]), ...more]));
}

/** A refusal does not repeat the value, which may be a key. */
function hex(): z.ZodType<string> {
  const reason = 'must be text of hex digits';
  return z
    .string(reason)
    .max(100, { error: reason, abort: true })
    .trim()
    .toLowerCase()
    .regex(/^[\da-f]{1,64}$/, reason);
}

const bounds = {
  'max-width': integer(16, 8192, 'pixels').optional(),
  'max-height': integer(16, 8192, 'pixels').optional(),
};
const span = {
  start: decimal(0, MAX_SECONDS, 'seconds').optional(),
  duration: decimal(0.01, MAX_SECONDS, 'seconds').optional(),
};

export const transcodeSchema: z.ZodType<Transcode> = resource({
  container: keyOf(CONTAINERS).optional().describe('By default mp4 for files. A stream is mpegts.'),
  video: resource({
    codec: keyOf(VIDEO_ENCODERS, 'copy', 'none').optional(),
    bitrate: integer(8, 200_000, 'kbit/s').optional(),
    ...bounds,
    'frame-rate': decimal(1, 120).optional(),
    gop: integer(1, 1000, 'frames').optional(),
    profile: choice(PROFILES).optional(),
  }).optional(),
  audio: resource({
    codec: keyOf(AUDIO_CODECS, 'copy', 'none').optional(),
    bitrate: integer(8, 1536, 'kbit/s').optional(),
    'sample-rate': integer(8000, 96_000, 'Hz').optional(),
    channels: integer(1, 8).optional(),
  }).optional(),
  clip: resource(span).optional(),
  thumbnails: resource({
    count: integer(1, MAX_THUMBNAILS).optional(),
    times: list(decimal(0, MAX_SECONDS, 'seconds'), MAX_THUMBNAILS)
      .refine((times) => times.length > 0, 'must have an entry')
      .optional(),
    ...bounds,
    format: keyOf(IMAGES).optional(),
  }).optional(),
  watermark: resource({
    url: httpUrl().optional().describe('A PNG or JPEG.'),
    text: text(200).optional(),
    position: choice(POSITIONS).optional(),
    opacity: integer(1, 100, 'percent').optional(),
    ...span,
  }).optional(),
  captions: resource({
    url: httpUrl()
      .optional()
      .describe("SubRip or WebVTT. By default a file's own first track, or a stream's own subtitles."),
    mode: choice(CAPTION_MODES).optional(),
    language: text(16)
      .trim()
      .toLowerCase()
      .regex(/^[a-z]{3}$/, wanted('three letters of ISO 639-2, such as "eng"'))
      .optional(),
  }).optional(),
  'album-art': resource({ url: httpUrl().describe('A PNG or JPEG.') }).optional(),
  'output-name': text(200)
    .trim()
    .regex(/^(?!\.+$)[^/\\\t\n\r]+$/, wanted('a file name without a folder, such as "{name}-small.mp4"'))
    .optional()
    .describe("{name} stands for the input's name without its extension."),
  decryption: resource({
    algorithm: keyOf(CIPHERS),
    key: hex().optional().meta({ writeOnly: true, description: 'Required once, and never shown.' }),
    iv: hex(),
    md5: hex()
      .refine((digits) => digits.length === 32, 'must be 32 hex digits')
      .optional()
      .describe('Of the encrypted file.'),
  }).optional(),
});

/** As answers show it. An update that leaves the key out keeps it. */
export function withoutKey(options: Transcode | undefined): Transcode | undefined {
  return options?.decryption ? { ...options, decryption: { ...options.decryption, key: undefined } } : options;
}
