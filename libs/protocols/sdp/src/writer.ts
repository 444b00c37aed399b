// Writes the session description of a FLUTE session, and the lines that every session's has (RFC 4566, RFC 4570,
// TS 26.346 7.3).
import { AnnouncementError } from './error';
import { tmgiToDecimal } from './tmgi';

/** `5g-mag` keeps to what the receivers of 5G-MAG accept. */
export type Profile = '3gpp' | '5g-mag';

export type MbsServiceType = 'broadcast' | 'multicast';

export interface BearerDescription {
  name: string;
  id: number;
  version: number;
  source: string;
  address: string;
  port: number;
  ttl: number;
  /** 12 hex digits, as `formatTmgi` gives them. */
  tmgi: string;
  /** Under which other PLMNs carry the same session, in the same form. */
  alternativeTmgis?: string[];
  /** Counts whole IP packets. */
  bitrateKbps: number;
  /** Unix time. */
  startSeconds: number;
  stopSeconds: number | null;
  profile: Profile;
  qoe?: QoeRequest;
  /** Of a 5G session. */
  serviceType?: MbsServiceType;
}

/** The metrics of TS 26.346 8.4 that receivers are to report, at the end or at the announced interval. */
export interface QoeRequest {
  metrics: string[];
  periodic: boolean;
}

export interface FluteSessionDescription extends BearerDescription {
  tsi: number;
  fec: { scheme: 'none' | 'raptor' | 'raptorq'; redundancyPercent: number };
}

/** SDP counts seconds from 1900, and does not wrap in 2036 (RFC 4566 5.9). */
export const SDP_EPOCH_OFFSET_SECONDS = 2_208_988_800;
export const FEC_ENCODING_IDS = { none: 0, raptor: 1, raptorq: 6 } as const;

export function writeFluteSdp(session: FluteSessionDescription): string {
  const { fec } = session;
  const coded = fec.scheme !== 'none';
  const lines = [
    ...openingLines(session),
    ...modeLines(session),
    `a=FEC-declaration:0 encoding-id=${FEC_ENCODING_IDS[fec.scheme]}`,
    ...(coded ? [`a=FEC-redundancy-level:0 redundancy-level=${Math.round(fec.redundancyPercent)}`] : []),
    sourceFilterLine(session),
    `a=flute-tsi:${session.tsi}`,
    `m=application ${session.port} FLUTE/UDP 0`,
    connectionLine(session),
    `b=AS:${Math.ceil(session.bitrateKbps)}`,
    'a=FEC:0',
    ...qoeLines(session.qoe),
  ];
  return joinLines(lines, session.profile);
}

/** `v=`, `o=`, `s=` and `t=`. */
export function openingLines({ id, version, source, name, startSeconds, stopSeconds }: BearerDescription): string[] {
  return [
    'v=0',
    `o=- ${id} ${version} IN ${familyOf(source, 'source')} ${source}`,
    `s=${oneLine(name)}`,
    `t=${sdpTime(startSeconds)} ${stopSeconds === null ? 0 : sdpTime(stopSeconds)}`,
  ];
}

/** The bearer's TMGI, and the others under which the session is sent (TS 26.346 7.3.2.12). */
export function modeLines(session: BearerDescription): string[] {
  const others = [...new Set(session.alternativeTmgis)].filter((other) => other !== session.tmgi).map(tmgiToDecimal);
  return [modeLine(session), ...(others.length > 0 ? [`a=alternative-tmgi:${others.join(',')}`] : [])];
}

function modeLine({ tmgi, profile, serviceType }: BearerDescription): string {
  const decimal = tmgiToDecimal(tmgi);
  if (serviceType) return `a=mbs-servicetype:${serviceType} ${decimal}`;
  return `a=mbms-mode:${profile === '5g-mag' ? `broadcast-mbsfn ${decimal}` : `broadcast ${decimal} 0`}`;
}

export function sourceFilterLine({ address, source }: BearerDescription): string {
  return `a=source-filter: incl IN ${familyOf(address, 'address')} * ${source}`;
}

export function connectionLine({ address, ttl }: BearerDescription): string {
  return `c=IN ${familyOf(address, 'address')} ${address}${takesTtl(address) ? `/${ttl}` : ''}`;
}

export function joinLines(lines: string[], profile: Profile): string {
  // The middleware of 5G-MAG skips a line that ends in CR.
  const lineEnd = profile === '5g-mag' ? '\n' : '\r\n';
  return lines.join(lineEnd) + lineEnd;
}

export function qoeLines(qoe: QoeRequest | undefined): string[] {
  if (!qoe?.metrics.length) return [];
  return [`a=3GPP-QoE-Metrics:metrics={${oneLine(qoe.metrics.join('|'))}};rate=${qoe.periodic ? 'Periodic' : 'End'}`];
}

function sdpTime(unixSeconds: number): number {
  return Math.floor(unixSeconds) + SDP_EPOCH_OFFSET_SECONDS;
}

function familyOf(address: string, role: string): 'IP4' | 'IP6' {
  if (/^\d{1,3}(\.\d{1,3}){3}$/.test(address)) return 'IP4';
  if (/^[\da-f]*:[\da-f:.]+$/i.test(address)) return 'IP6';
  throw new AnnouncementError(`The session's ${role} ${JSON.stringify(address)} must be an IPv4 or IPv6 address`);
}

/** Only IPv4 multicast addresses carry a TTL (RFC 4566 5.7). */
function takesTtl(address: string): boolean {
  return /^(22[4-9]|23\d)\./.test(address);
}

/** A line break in a name would start a field of its own. `s=` may not be empty. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim() || '-';
}
