// Reads a provider's SDP as an RTSP presentation (RFC 2326 appendix C): what to set up, and what receivers are told.
import { readTemplate, type SdpTemplate } from '@bmsc/sdp';

export interface Presentation {
  /** For all media at once. Absent where each is played by its own URL. */
  control?: URL;
  media: Medium[];
  /** Plain RTP, without the keys, links and numbers of this one way to the source. */
  sdp: string;
}

export interface Medium {
  control: URL;
  protocol: string;
  clockRate: number;
  /** Present for SRTP keyed by DTLS: the `a=fingerprint` values in lower case, such as `sha-256 4a:ad:…`. */
  fingerprints?: string[];
}

const PROTOCOL = /^(?:(UDP\/TLS\/RTP\/SAVPF?)|RTP\/AVPF?(?:\/UDP)?)$/i;
const OF_THE_SOURCE =
  /^([ocktrz]=|a=(control|range|ssrc[\w-]*|crypto|key-mgmt|fingerprint|setup|tls-id|rtcp[\w-]*|ts-refclk|mediaclk|etag)(:|$))/i;
/** RFC 3551 6: the static audio types whose clock is not 8 kHz. */
const AUDIO_CLOCKS: Record<number, number> = { 6: 16_000, 10: 44_100, 11: 44_100, 14: 90_000, 16: 11_025, 17: 22_050 };
const LAST_STATIC_AUDIO_TYPE = 18;

export const isRtsp = ({ protocol }: URL): boolean => protocol === 'rtsp:' || protocol === 'rtsps:';

const valuesOf = (lines: string[], name: string): string[] =>
  lines.filter((line) => line.toLowerCase().startsWith(`a=${name}:`)).map((line) => line.slice(name.length + 3).trim());

/** Servers expect a relative link behind the whole base, query included, and not in place of its last segment. */
function linkOf(link: string, base: URL): URL {
  const isAppended = !/^([a-z][a-z\d+.-]*:|\/)/i.test(link);
  const text = link === '*' || !link ? base.href : isAppended ? `${base.href.replace(/\/$/, '')}/${link}` : link;
  const url = URL.canParse(text, base.href) ? new URL(text, base) : undefined;
  if (url && isRtsp(url) && url.hostname) return url;
  throw new Error(`a=control:${link.slice(0, 200)} in the SDP must lead to an rtsp:// or rtsps:// URL`);
}

function clockRateOf({ formats, lines }: SdpTemplate['media'][number]): number {
  const type = parseInt(formats);
  const map = valuesOf(lines, 'rtpmap').find((value) => parseInt(value) === type);
  const stated = Number(/\/(\d{1,9})/.exec(map ?? '')?.[1]);
  return stated || (AUDIO_CLOCKS[type] ?? (type <= LAST_STATIC_AUDIO_TYPE ? 8000 : 90_000));
}

/** `base` is where the SDP came from. Throws an error that names what is wrong with it. */
export function readPresentation(text: string, base: URL): Presentation {
  const { session, media } = readTemplate(text);
  const aggregate = valuesOf(session, 'control').at(0) ?? '*';
  const control = aggregate !== '*' || isRtsp(base) ? linkOf(aggregate, base) : undefined;
  const kept = (lines: string[]): string[] => lines.filter((line) => !OF_THE_SOURCE.test(line));
  const sections = media.flatMap((line) => [`m=${line.media} 0 RTP/AVP ${line.formats}`, ...kept(line.lines)]);
  return {
    control,
    media: media.map((line, index) => {
      const fault = (what: string): Error => new Error(`m= line ${index + 1} of the SDP (${line.media}) ${what}`);
      const protocol = PROTOCOL.exec(line.protocol);
      if (!protocol) throw fault(`has the protocol ${line.protocol}, and must have RTP/AVP or UDP/TLS/RTP/SAVP`);
      const link = valuesOf(line.lines, 'control').at(0);
      if (link === undefined && !(control && media.length === 1))
        throw fault('needs an a=control line with its RTSP URL');
      const fingerprints = valuesOf([...line.lines, ...session], 'fingerprint');
      return {
        control: linkOf(link ?? '*', control ?? base),
        protocol: line.protocol.toUpperCase().replace(/\/UDP$/, ''),
        clockRate: clockRateOf(line),
        fingerprints: protocol[1] ? fingerprints.map((value) => value.toLowerCase().replace(/\s+/, ' ')) : undefined,
      };
    }),
    sdp: [...kept(session), ...sections, ''].join('\r\n'),
  };
}
