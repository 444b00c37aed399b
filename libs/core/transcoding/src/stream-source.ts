// Decides from a session description what ffmpeg can take of a stream, and describes that anew for it.
import type { SdpTemplate } from '@bmsc/sdp';
import { TranscodeError } from './error';
import type { Transcode } from './options';

type TemplateMedia = SdpTemplate['media'][number];

/** What is taken of one `m=` line. */
export interface RtpTrack {
  mediaIndex: number;
  /** Its lines in ffmpeg's SDP, given its port. */
  describe(port: number): string[];
}

export type StreamSource = { kind: 'mpegts'; mediaIndex: number; inRtp: boolean } | { kind: 'rtp'; tracks: RtpTrack[] };

/** Payload formats that hold a plain track. Others, such as ASF and QuickTime, hold a container of their own. */
const ENCODINGS =
  'H264 H265 MP4V-ES VP8 VP9 MPV JPEG MPEG4-GENERIC MP4A-LATM MPA AC3 OPUS PCMU PCMA G722 L16 L24 AMR AMR-WB'.split(
    ' ',
  );
/** RFC 3551 6. */
const STATIC_TYPES: Record<string, string> = {
  0: 'PCMU',
  8: 'PCMA',
  9: 'G722',
  10: 'L16',
  11: 'L16',
  14: 'MPA',
  26: 'JPEG',
  32: 'MPV',
  33: 'MP2T',
};

const isRtp = ({ protocol }: TemplateMedia): boolean => /(^|\/)RTP\//i.test(protocol);

function formatOf({ formats, lines }: TemplateMedia): {
  type: string;
  encoding?: string;
  clock?: string;
  parameters?: string;
} {
  const type = /^\d{1,3}\b/.exec(formats)?.[0] ?? 'none';
  const attribute = (name: string, shape: string): string[] =>
    lines
      .map((line) => new RegExp(`^a=${name}:\\s*${type}\\s+${shape}$`, 'i').exec(line))
      .find(Boolean)
      ?.slice(1) ?? [];
  const [encoding = STATIC_TYPES[type], clock] = attribute('rtpmap', String.raw`([\w-]+)/(\d{1,6}(?:/\d)?)`);
  const [parameters] = attribute('fmtp', String.raw`([\w=;,+/.-][\w =;,+/.-]{0,3999})`);
  return { type, encoding: (/^mp2t$/i.test(formats) ? formats : encoding)?.toUpperCase(), clock, parameters };
}

function trackOf(media: TemplateMedia[], kind: 'video' | 'audio'): RtpTrack[] {
  const mediaIndex = media.findIndex((line) => isRtp(line) && line.media.toLowerCase() === kind);
  if (mediaIndex < 0) return [];
  const { type, encoding, clock, parameters } = formatOf(media[mediaIndex]);
  const known = ENCODINGS.find((name) => name === encoding);
  if (!known)
    throw new TranscodeError(
      `the stream's ${kind} is ${encoding ?? 'not named'}, and only these are read: ${ENCODINGS.join(', ')}`,
    );
  const describe = (port: number): string[] => [
    `m=${kind} ${port} RTP/AVP ${type}`,
    ...(clock ? [`a=rtpmap:${type} ${known}/${clock}`] : []),
    ...(parameters ? [`a=fmtp:${type} ${parameters}`] : []),
  ];
  return [{ mediaIndex, describe }];
}

/** The first MPEG-2 TS, or else the first video and the first audio in RTP. */
export function streamSourceOf({ media }: SdpTemplate, { decryption, captions }: Transcode): StreamSource {
  const mediaIndex = media.findIndex((line) => formatOf(line).encoding === 'MP2T');
  if (mediaIndex >= 0) {
    const inRtp = isRtp(media[mediaIndex]);
    if (!inRtp && decryption?.algorithm === 'srtp')
      throw new TranscodeError('srtp needs RTP, and the stream is a bare MPEG-2 TS');
    return { kind: 'mpegts', mediaIndex, inRtp };
  }
  const tracks = [...trackOf(media, 'video'), ...trackOf(media, 'audio')];
  if (tracks.length === 0)
    throw new TranscodeError('the stream has no MPEG-2 TS ("udp 33"), and no video or audio in RTP');
  if (decryption?.algorithm === 'ts-aes-128-cbc')
    throw new TranscodeError('ts-aes-128-cbc needs an MPEG-2 TS, and the stream has none');
  if (captions && !captions.url)
    throw new TranscodeError('only an MPEG-2 TS has subtitles of its own, and the stream has none; give captions.url');
  return { kind: 'rtp', tracks };
}

export function writeLoopbackSdp(tracks: RtpTrack[], ports: number[]): string {
  const session = ['v=0', 'o=- 0 0 IN IP4 127.0.0.1', 's=-', 'c=IN IP4 127.0.0.1', 't=0 0'];
  return [...session, ...tracks.flatMap((track, index) => track.describe(ports[index])), ''].join('\r\n');
}

/** What goes on air is one MPEG-2 TS, in RTP if the source was. */
export function transcodedSdp({ session, media }: SdpTemplate): string {
  const line = media.some(isRtp) ? ['m=video 0 RTP/AVP 33', 'a=rtpmap:33 MP2T/90000'] : ['m=video 0 udp 33'];
  return ['v=0', ...session.filter((text) => /^[siuep]=/.test(text)), ...line, ''].join('\r\n');
}
