// What an ffmpeg can do and what a request needs of one, both as names such as "encoder libx264".
import { AUDIO_CODECS, IMAGES, VIDEO_ENCODERS } from './formats';
import { isEncoded, targetOf, type Medium, type Transcode } from './options';

export const CAPABILITY_KINDS = ['encoder', 'muxer', 'filter'] as const;
export type CapabilityKind = (typeof CAPABILITY_KINDS)[number];

/** A column of flags, then the name. The legend above has "=" in the name's place. */
const LINE_OF: Record<CapabilityKind, RegExp> = {
  encoder: /^ [VAS][A-Z.]{5} (\w\S*)/gm,
  muxer: /^ [D ]E[d ]? +(\w\S*)/gm,
  filter: /^ [A-Z.]{2,3} (\w+) +\S+->/gm,
};

/** Reads the output of `ffmpeg -encoders`, `-muxers` or `-filters`. */
export function readCapabilities(kind: CapabilityKind, listing: string): string[] {
  return [...listing.matchAll(LINE_OF[kind])].map(([, name]) => `${kind} ${name}`);
}

export function needsOf(options: Transcode, medium: Medium): string[] {
  const { format, video, audio, captions } = targetOf(options, medium);
  const { watermark, thumbnails } = options;
  const ownCaptions = medium === 'file' && captions && !options.captions?.url;
  const hasImage = Boolean(watermark?.url ?? options['album-art']);
  const wanted: Record<CapabilityKind, (string | false | undefined)[]> = {
    encoder: [
      isEncoded(video) && VIDEO_ENCODERS[video],
      isEncoded(audio) && AUDIO_CODECS[audio].encoder,
      captions === 'embedded' && format.captions,
      ownCaptions && 'webvtt',
      thumbnails && IMAGES[thumbnails.format ?? 'jpeg'].encoder,
      ...Object.values(IMAGES).map(({ encoder }) => hasImage && encoder),
    ],
    muxer: [format.muxer, ownCaptions && 'webvtt', (hasImage || (thumbnails && medium === 'file')) && 'image2'],
    filter: [
      ...(isEncoded(video) ? ['yadif', 'scale'] : []),
      ...(watermark?.url ? ['movie', 'overlay'] : [watermark && 'drawtext']),
      captions === 'burned' && 'ass',
      thumbnails && (medium === 'file' ? 'tpad' : 'select'),
    ],
  };
  return CAPABILITY_KINDS.flatMap((kind) =>
    [...new Set(wanted[kind])].flatMap((name) => (name ? `${kind} ${name}` : [])),
  );
}

/** Why none of the nodes, each given by its capabilities, can serve a request. Undefined if one can. */
export function shortfall(needs: string[], nodes: string[][]): string | undefined {
  if (nodes.length === 0) return 'no transcoding node with ffmpeg is running';
  const [least] = nodes.map((has) => needs.filter((need) => !has.includes(need))).sort((a, b) => a.length - b.length);
  if (least.length === 0) return undefined;
  return `no transcoding node has all that it needs; the nearest lacks the ${least.join(' and the ')}`;
}
