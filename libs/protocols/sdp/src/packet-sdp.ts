// Writes the session description of a packet session from its provider's SDP (TS 26.348 table 5.4-2).
import { withBandwidths } from './bandwidth';
import { fecLines, protectedProtocol, type RepairFlow, writeRepairSection } from './repair-flows';
import type { SdpTemplate, TemplateMedia } from './template';
import {
  type BearerDescription,
  connectionLine,
  joinLines,
  modeLines,
  openingLines,
  qoeLines,
  sourceFilterLine,
} from './writer';

export interface PacketDescription extends BearerDescription {
  /** Some of its flows take header compression. */
  rohc?: boolean;
}

export interface ProxyDescription extends PacketDescription {
  /** Of the streaming delivery method, and not the transparent one. */
  isStreaming?: boolean;
  template: SdpTemplate;
  /** For each `m=` line: its port on air, and the offsets of its flows. */
  media: { port: number; offsets: number[] }[];
  repair?: RepairFlow & { redundancyPercent: number };
}

/** Attributes of the way from the provider to the BM-SC, which would mislead a receiver. */
const OF_INGEST =
  /^a=(source-filter|mbms-mode|3gpp-rohc|rtcp|control|range|sendonly|fingerprint|setup|candidate|ice-\w+)(:|\s|$)/i;
/** What TS 26.517 7.2.3.1 forbids, and a service type that is not the BM-SC's own. */
const NOT_IN_MBS =
  /^a=(mbms-mode|mbs-mode|mbs-servicetype|3GPP-QoE-Metrics|alternative-tmgi|[\w-]*rohc[\w-]*)(:|\s|$)/i;
const OF_FEC = /^a=(FEC[\w-]*|mbms-repair|mbms-flowid):/i;

/** A description has one list of alternative TMGIs at most (TS 26.346 7.3.2.12). */
const isReplaced = (line: string, { alternativeTmgis }: BearerDescription): boolean =>
  alternativeTmgis !== undefined && /^a=alternative-tmgi:/i.test(line);

export function writeProxySdp(session: ProxyDescription): string {
  const { template, repair } = session;
  const kept = (lines: string[], type: RegExp): string[] =>
    lines.filter(
      (line) =>
        type.test(line) &&
        !OF_INGEST.test(line) &&
        !(session.serviceType && NOT_IN_MBS.test(line)) &&
        !isReplaced(line, session) &&
        !(repair && OF_FEC.test(line)),
    );
  const title = template.session.find((line) => /^s=.*\S/.test(line) && line !== 's=-')?.slice(2);
  const [version, origin, name, times] = openingLines({ ...session, name: title ?? session.name });
  const connection = connectionLine(session);
  const sections = template.media.flatMap((line, index) => {
    const { port, offsets } = session.media[index];
    const stated = [...kept(line.lines, /^b=/), ...kept(line.lines, /^a=/)];
    const protocol = repair ? protectedProtocol(line.protocol) : line.protocol;
    return [
      `m=${line.media} ${port} ${protocol} ${line.formats || '*'}`,
      ...kept(line.lines, /^i=/),
      ...(session.isStreaming ? withBandwidths(stated, session.bitrateKbps, offsets.length > 1) : stated),
      ...rtcpLines(line, port, offsets),
      ...(repair ? fecLines(repair) : []),
    ];
  });
  const lines = [
    version,
    origin,
    name,
    ...[/^i=/, /^u=/, /^e=/, /^p=/].flatMap((type) => kept(template.session, type)),
    // ffmpeg misses a c= line that stands in the section of an MPEG-2 TS.
    connection,
    `b=AS:${Math.ceil(session.bitrateKbps)}`,
    ...kept(template.session, /^b=(?!AS:)/i),
    times,
    ...modeLines(session),
    sourceFilterLine(session),
    ...rohcLines(session),
    ...kept(template.session, /^a=/),
    ...qoeLines(session.qoe),
    ...sections,
    ...(repair
      ? writeRepairSection(repair, repair.redundancyPercent, [
          connection,
          `b=AS:${repairKbps(session.bitrateKbps, repair.redundancyPercent)}`,
        ])
      : []),
  ];
  return joinLines(lines, session.profile);
}

const repairKbps = (sessionKbps: number, percent: number): number =>
  Math.ceil((sessionKbps * percent) / (100 + percent));

/** TS 26.346 8B.4.2. */
const rohcLines = ({ rohc, serviceType }: PacketDescription): string[] =>
  rohc && !serviceType ? ['a=3gpp-rohc:1'] : [];

/** An RTCP port that the template names (RFC 3605) moves with its flow. */
function rtcpLines(line: TemplateMedia, port: number, offsets: number[]): string[] {
  const offset = Number(line.lines.map((text) => /^a=rtcp:\s*(\d+)/i.exec(text)?.[1]).find(Boolean)) - line.port;
  return offsets.includes(offset) ? [`a=rtcp:${port + offset}`] : [];
}

/** A ready-made description gains only what the BM-SC does to the session: its TMGI, and header compression. */
export function writeForwardedSdp({ session, media }: SdpTemplate, bearer: PacketDescription): string {
  const dropped = bearer.serviceType ? NOT_IN_MBS : bearer.rohc ? /^a=(mbms-mode|3gpp-rohc):/i : /^a=mbms-mode:/i;
  // A 5G session's times must cover its schedule, which the author of the description need not know.
  const own = (lines: string[]): string[] =>
    lines
      .filter((line) => !dropped.test(line) && !isReplaced(line, bearer))
      .map((line) => (bearer.serviceType && line.startsWith('t=') ? 't=0 0' : line));
  const sections = media.flatMap((line) => [
    `m=${line.media} ${line.port} ${line.protocol} ${line.formats || '*'}`,
    ...own(line.lines),
  ]);
  return joinLines([...own(session), ...modeLines(bearer), ...rohcLines(bearer), ...sections], bearer.profile);
}
