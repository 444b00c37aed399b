// The bitrates, sample rates and numbers of channels that go together in each audio codec.
import { AUDIO_CODECS, type AudioCodec, type Format } from './formats';
import type { Transcode } from './options';

export type Sound = NonNullable<Transcode['audio']>;

/** In kbit/s. MPEG audio has one table from 32 kHz on, and another below (ISO/IEC 11172-3 and 13818-3). */
const LAYER_2 = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const LAYER_3 = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const LOW_RATES = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const AC_3 = [...LAYER_3, 384, 448, 512, 576, 640];

/** For each channel. Dolby's encoders give up in the middle of a file when a frame's exponents do not fit. */
const LEAST_DOLBY_KBPS = 16;
const MOST_OPUS_KBPS = 256;
/** What libvorbis 1.3.7 takes from each sample rate on: for each channel, and in all where it couples them. */
const VORBIS: { hz: number; each: [number, number]; coupled: Partial<Record<number, [number, number]>> }[] = [
  { hz: 44_100, each: [32, 240], coupled: { 2: [45, 500], 6: [84, 1440] } },
  { hz: 32_000, each: [30, 190], coupled: { 2: [36, 380] } },
  { hz: 22_050, each: [16, 90], coupled: { 2: [30, 180] } },
  { hz: 16_000, each: [16, 100], coupled: { 2: [24, 200] } },
  { hz: 11_025, each: [12, 50], coupled: { 2: [16, 100] } },
  { hz: 8000, each: [8, 42], coupled: { 2: [12, 84] } },
];

const LAYOUTS = ['mono', 'stereo', '3.0', '4.0', '5.0', '5.1', '6.1', '7.1'];

/** One that the encoder knows. Television's 5.1 with side speakers is not among those of Opus, Vorbis and FLAC. */
export function layoutOf(codec: AudioCodec, channels: number): string {
  return channels === 4 && ['opus', 'vorbis', 'flac'].includes(codec) ? 'quad' : LAYOUTS[channels - 1];
}

/** Undefined for a codec whose bitrate does not come in steps. */
export function stepsOf(codec: AudioCodec, hz: number): number[] | undefined {
  if (codec === 'ac3') return AC_3;
  if (codec !== 'mp2' && codec !== 'mp3') return undefined;
  if (hz >= 32_000) return codec === 'mp2' ? LAYER_2 : LAYER_3;
  return LOW_RATES.filter((kbps) => hz >= 16_000 || kbps <= 64);
}

/** The least and the most, in kbit/s. */
export function boundsOf(codec: AudioCodec, hz: number, channels: number): number[] {
  if (codec === 'ac3' || codec === 'eac3') return [LEAST_DOLBY_KBPS * channels, Infinity];
  if (codec === 'opus') return [0, MOST_OPUS_KBPS * channels];
  const vorbis = codec === 'vorbis' && VORBIS.find((row) => row.hz <= hz);
  return vorbis ? (vorbis.coupled[channels] ?? vorbis.each.map((kbps) => kbps * channels)) : [0, Infinity];
}

function takesBitrate(codec: AudioCodec, kbps: number, hz: number, channels: number): boolean {
  const [least, most] = boundsOf(codec, hz, channels);
  return kbps >= least && kbps <= most && (stepsOf(codec, hz)?.includes(kbps) ?? true);
}

/** Those at which the container takes the codec. */
export function sampleRatesOf(codec: AudioCodec, { muxer }: Format): number[] {
  return AUDIO_CODECS[codec].rates.filter((hz) => codec !== 'mp3' || muxer !== 'mp4' || hz >= 16_000);
}

interface SoundChoices {
  rates: number[];
  channels: number[];
}

/** All that the options leave open, whatever the bitrate. */
export function openChoices(codec: AudioCodec, format: Format, sound: Sound): SoundChoices {
  const counts = Array.from({ length: AUDIO_CODECS[codec].channels }, (_, index) => index + 1);
  return {
    rates: sound['sample-rate'] === undefined ? sampleRatesOf(codec, format) : [sound['sample-rate']],
    channels: sound.channels === undefined ? counts : [sound.channels],
  };
}

/**
 * Those of which every pair has the bitrate, because ffmpeg chooses from each list on its own. Stereo comes before a
 * high sample rate, and that before further channels. Undefined if no pair has it.
 */
export function fittingChoices(codec: AudioCodec, format: Format, sound: Sound): SoundChoices | undefined {
  const open = openChoices(codec, format, sound);
  const { bitrate } = sound;
  if (bitrate === undefined) return open;
  const channelsAt = (hz: number): number[] => open.channels.filter((count) => takesBitrate(codec, bitrate, hz, count));
  const highestFirst = open.rates.map(channelsAt).reverse();
  const channels = highestFirst.find((counts) => counts.includes(2)) ?? highestFirst.find(({ length }) => length > 0);
  if (!channels) return undefined;
  return { rates: open.rates.filter((hz) => channels.every((count) => channelsAt(hz).includes(count))), channels };
}
