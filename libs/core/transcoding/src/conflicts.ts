// Finds the options that contradict each other, or that cannot apply to a file or to a stream.
import { AUDIO_CODECS, PROFILES_OF, type AudioCodec, type Format } from './formats';
import { CIPHERS, isEncoded, targetOf, type Medium, type Target, type Transcode } from './options';
import { boundsOf, fittingChoices, layoutOf, openChoices, sampleRatesOf, stepsOf, type Sound } from './sound';

/** The path of an option, and what is wrong with it. */
export type Conflict = [name: string, reason: string];
type Conflicts = Generator<Conflict>;

const listed = (values: (string | number)[]): string => values.join(', ');

function* ofTracks(options: Transcode, target: Target): Conflicts {
  for (const kind of ['video', 'audio'] as const) {
    const codec = target[kind];
    const carried: string[] = target.format[kind];
    if (codec !== 'none' && carried.length === 0)
      yield [`${kind}.codec`, `cannot apply: ${target.container} has no ${kind}`];
    if (isEncoded(codec) && !carried.includes(codec)) {
      yield [`${kind}.codec`, `must be one that ${target.container} carries (${listed(carried)}), not ${codec}`];
    }
    const tuned = Object.entries(options[kind] ?? {}).find(([key, value]) => key !== 'codec' && value !== undefined);
    if (tuned && !isEncoded(codec)) yield [`${kind}.${tuned[0]}`, `needs an encoder, and ${kind}.codec is ${codec}`];
  }
  if (target.video === 'none' && target.audio === 'none')
    yield ['audio.codec', 'is none, and there is no video either'];
}

function* ofCodecs(
  { video: { profile } = {}, audio: sound = {} }: Transcode,
  { video, audio, format }: Target,
): Conflicts {
  const profiles = isEncoded(video) ? PROFILES_OF[video] : undefined;
  if (profile && !profiles?.includes(profile)) {
    yield ['video.profile', profiles ? `must be one of ${video}'s (${listed(profiles)})` : 'is for h264 and h265 only'];
  }
  if (!isEncoded(audio)) return;
  const { channels } = AUDIO_CODECS[audio];
  const rates = sampleRatesOf(audio, format);
  const rate = sound['sample-rate'];
  if (rate && !rates.includes(rate))
    yield ['audio.sample-rate', `must be one of ${audio}'s (${listed(rates)}), not ${rate}`];
  if ((sound.channels ?? 0) > channels) yield ['audio.channels', `must be at most ${channels} for ${audio}`];
  if (sound.bitrate && audio === 'flac') yield ['audio.bitrate', 'cannot apply: flac is lossless'];
  if (!fittingChoices(audio, format, sound)) {
    yield ['audio.bitrate', `must be ${describeBitrates(audio, format, sound)}, not ${sound.bitrate}`];
  }
}

function describeBitrates(codec: AudioCodec, format: Format, sound: Sound): string {
  const { rates, channels } = openChoices(codec, format, sound);
  const given =
    (sound.channels ? ` in ${layoutOf(codec, sound.channels)}` : '') +
    (sound['sample-rate'] ? ` at ${sound['sample-rate']} Hz` : '');
  const steps = [...new Set(rates.flatMap((hz) => stepsOf(codec, hz) ?? []))]
    .filter((bitrate) => fittingChoices(codec, format, { ...sound, bitrate }))
    .sort((a, b) => a - b);
  if (steps.length > 0) return `one of ${codec}'s${given} (${listed(steps)})`;
  const bounds = rates.flatMap((hz) => channels.flatMap((count) => boundsOf(codec, hz, count)));
  const [least, most] = [Math.min(...bounds), Math.max(...bounds)];
  const range = least === 0 ? `at most ${most}` : most === Infinity ? `at least ${least}` : `from ${least} to ${most}`;
  return `${range} for ${codec}${given}`;
}

function* ofAdditions(options: Transcode, { container, format, video, captions, still }: Target): Conflicts {
  const { watermark, thumbnails } = options;
  const drawn = `is drawn into the picture, which needs an encoder, and video.codec is ${video}`;
  if (watermark && !watermark.url === !watermark.text) yield ['watermark', 'needs either url or text'];
  if (watermark && !isEncoded(video)) yield ['watermark', drawn];
  if (captions === 'burned' && !isEncoded(video)) yield ['captions', drawn];
  if (still && !isEncoded(video)) yield ['album-art', `in ${container} ${drawn}`];
  if (options['album-art'] && !format.art) yield ['album-art', `cannot apply: ${container} has no place for it`];
  if (thumbnails && video === 'none') yield ['thumbnails', 'cannot apply: the output has no video'];
  if (thumbnails?.count && thumbnails.times) yield ['thumbnails', 'takes count or times, not both'];
}

function* ofFiles({ container, format, captions }: Target): Conflicts {
  if (captions === 'embedded' && !format.captions) {
    yield ['captions.mode', `cannot be embedded: ${container} has no track for text`];
  }
}

function* ofStreams(options: Transcode, { container, captions, still }: Target): Conflicts {
  const noObjects = 'cannot apply to a stream: a packet session carries no files';
  if (container !== 'mpegts') yield ['container', 'must be mpegts for a stream, which receivers join at any moment'];
  if (options.thumbnails && still) yield ['thumbnails', 'cannot apply to a stream whose picture is its album art'];
  const late = options.thumbnails?.times?.find((time) => time >= (options.clip?.duration ?? Infinity));
  if (late !== undefined) yield ['thumbnails.times', `must lie before the end of the clip, and ${late} does not`];
  if (options['output-name']) yield ['output-name', noObjects];
  if (captions === 'sidecar') yield ['captions.mode', `sidecar ${noObjects}`];
  if (captions === 'burned' && !options.captions?.url)
    yield ['captions.url', 'is required to burn captions into a stream'];
  if (captions === 'embedded' && options.captions?.url) {
    yield ['captions.mode', "must be burned with a url: only a stream's own subtitles can be embedded"];
  }
  if (options.decryption?.md5) yield ['decryption.md5', 'cannot apply to a stream, which has no end to check it at'];
}

function* ofDecryption({ decryption }: Transcode, medium: Medium): Conflicts {
  if (!decryption) return;
  const { algorithm, key, iv } = decryption;
  const { keyBytes, ivBytes, of } = CIPHERS[algorithm];
  const fitting = Object.entries(CIPHERS).flatMap(([name, cipher]) => (cipher.of === medium ? name : []));
  if (of !== medium) yield ['decryption.algorithm', `must be one for a ${medium} (${listed(fitting)})`];
  if (key?.length !== 2 * keyBytes) yield ['decryption.key', `must be ${2 * keyBytes} hex digits for ${algorithm}`];
  if (iv.length !== 2 * ivBytes) yield ['decryption.iv', `must be ${2 * ivBytes} hex digits for ${algorithm}`];
}

export function firstConflict(options: Transcode, medium: Medium): Conflict | undefined {
  const target = targetOf(options, medium);
  return [
    ...(medium === 'stream' ? ofStreams(options, target) : ofFiles(target)),
    ...ofTracks(options, target),
    ...ofCodecs(options, target),
    ...ofAdditions(options, target),
    ...ofDecryption(options, medium),
  ].at(0);
}
