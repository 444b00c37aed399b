// Reads a provider's SDP line by line, so that what the BM-SC does not rewrite stays as it was written.
import { AnnouncementError } from './error';
import { field, splitSections } from './lines';

export interface SdpTemplate {
  /** The lines before the first `m=`. */
  session: string[];
  media: TemplateMedia[];
}

export interface TemplateMedia {
  media: string;
  port: number;
  protocol: string;
  formats: string;
  /** Those after the `m=` line. */
  lines: string[];
}

/** A UDP flow of a session: that of an `m=` line at offset 0, or one related to it (TS 26.348 table 5.4-2). */
export interface TemplateFlow {
  mediaIndex: number;
  portOffset: number;
}

export const MAX_MEDIA = 16;

const isRtp = ({ protocol }: { protocol: string }): boolean => /(^|\/)RTP\//i.test(protocol);

/** ffmpeg prints a line "SDP:" first, and people save it with the rest. */
export const withoutCaption = (text: string): string => text.replace(/^\s*SDP:/, '');

export function readTemplate(text: string): SdpTemplate {
  const [session, ...sections] = splitSections(withoutCaption(text));
  if (session[0]?.text.toLowerCase() !== 'v=0') throw new AnnouncementError('an SDP must begin with the line v=0');
  if (sections.length === 0) throw new AnnouncementError('the SDP has no m= line');
  if (sections.length > MAX_MEDIA) throw new AnnouncementError(`the SDP has more than ${MAX_MEDIA} m= lines`);
  const texts = (lines: { text: string }[]): string[] => lines.map(({ text }) => text[0].toLowerCase() + text.slice(1));
  return {
    session: texts(session),
    media: sections.map((lines) => {
      const shape = /^(\S+)\s+(\d{1,5})(?:\/1)?\s+(?!tcp\b)(\S+)\s*([^]*)$/i;
      const [media, port, protocol, formats] = field(lines, /^m=/i, shape, 'm=video 5004 RTP/AVP 96') ?? [];
      return { media, port: Number(port), protocol, formats, lines: texts(lines.slice(1)) };
    }),
  };
}

/** Each `m=` line's own flow, followed by its RTCP flow if it is RTP. */
export function impliedFlows({ media }: SdpTemplate): TemplateFlow[] {
  return media.flatMap((line, mediaIndex) =>
    (isRtp(line) ? [0, 1] : [0]).map((portOffset) => ({ mediaIndex, portOffset })),
  );
}

/** Each `m=` line's distance from the first port, and the ports that all take. RTP needs pairs (RFC 3550 11). */
export function layOutPorts({ media }: SdpTemplate, flows: TemplateFlow[]): { starts: number[]; count: number } {
  let count = 0;
  const starts = media.map((_, index) => {
    const offsets = flows.filter(({ mediaIndex }) => mediaIndex === index).map(({ portOffset }) => portOffset);
    const start = count;
    count += (Math.max(0, ...offsets) | 1) + 1;
    return start;
  });
  return { starts, count };
}
