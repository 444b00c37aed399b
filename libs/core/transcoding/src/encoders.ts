// The options of the video and audio encoders.
import { AUDIO_CODECS, PROFILES, VIDEO_ENCODERS, type VideoCodec } from './formats';
import { isEncoded, type Medium, type Target, type Transcode } from './options';
import { figure } from './picture';
import { fittingChoices, layoutOf, openChoices } from './sound';

/** A receiver that joins a stream waits for a key frame. */
const STREAM_GOP = 50;
const NO_SCENE_CUTS = ['-sc_threshold:v:0', '1000000000'];
const FAST_VPX = ['-deadline', 'realtime', '-cpu-used', '6'];

/** Speed before size, and no key frames but those of the GOP. */
const TUNING: Record<VideoCodec, string[]> = {
  h264: ['-preset', 'veryfast', '-sc_threshold:v:0', '0'],
  h265: ['-preset', 'veryfast', '-x265-params', 'log-level=error:scenecut=0:open-gop=0'],
  mpeg2: NO_SCENE_CUTS,
  mpeg4: NO_SCENE_CUTS,
  vp8: FAST_VPX,
  vp9: FAST_VPX,
  av1: ['-usage', 'realtime', '-cpu-used', '8'],
};

/** Without a bitrate these would take 200 to 256 kbit/s, whatever the picture. */
const USUAL_QUALITY: Partial<Record<VideoCodec, string[]>> = {
  mpeg2: ['-q:v:0', '4'],
  mpeg4: ['-q:v:0', '4'],
  vp8: ['-crf', '10', '-b:v:0', '4M'],
};

export const option = (name: string, value: number | undefined, unit = ''): string[] =>
  value === undefined ? [] : [name, figure(value) + unit];

export function videoEncoding({ video = {} }: Transcode, codec: VideoCodec, medium: Medium): string[] {
  const { bitrate, gop = medium === 'stream' ? STREAM_GOP : undefined } = video;
  const rate = ['-b:v:0', '-maxrate:v:0', '-bufsize:v:0'].flatMap((name) => option(name, bitrate, 'k'));
  return [
    ...['-c:v:0', VIDEO_ENCODERS[codec], ...TUNING[codec]],
    ...(medium === 'stream' && (codec === 'h264' || codec === 'h265') ? ['-tune', 'zerolatency'] : []),
    ...(bitrate ? rate : (USUAL_QUALITY[codec] ?? [])),
    ...['-g:v:0', '-keyint_min:v:0'].flatMap((name) => option(name, gop)),
    ...PROFILES.flatMap((profile) => (profile === video.profile ? ['-profile:v:0', profile] : [])),
  ];
}

/** What the options leave open stays as the input has it, or becomes the nearest that the codec has. */
export function audioEncoding({ audio = {} }: Transcode, { audio: codec, format }: Target): string[] {
  if (!isEncoded(codec)) return ['-c:a', 'copy'];
  const { rates, channels } = fittingChoices(codec, format, audio) ?? openChoices(codec, format, audio);
  const layouts = channels.map((count) => layoutOf(codec, count));
  // Left to place its own resamplers, ffmpeg 9 may put one behind aformat, which then takes another rate.
  const filters = `aresample,aformat=sample_rates=${rates.map(figure).join('|')}:channel_layouts=${layouts.join('|')}`;
  return ['-c:a', AUDIO_CODECS[codec].encoder, ...option('-b:a', audio.bitrate, 'k'), '-filter:a', filters];
}
