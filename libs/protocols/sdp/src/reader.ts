// Reads a session description (RFC 4566) with its MBMS attributes into flows that a receiver can join.
import { AnnouncementError } from './error';
import { type Line, splitSections, field, faultIn } from './lines';
import { readSources, type Sources } from './source-filter';
import { tmgiFromDecimal } from './tmgi';
import { FEC_ENCODING_IDS, type MbsServiceType, SDP_EPOCH_OFFSET_SECONDS } from './writer';

export interface SessionDescription {
  name: string;
  /** Unix time; `null` where the session is unbounded. */
  startSeconds: number | null;
  stopSeconds: number | null;
  flows: Flow[];
}

/** One `m=` section, with what it inherits from the session. */
export interface Flow extends Sources {
  media: string;
  /** Such as `FLUTE/UDP` or `RTP/AVP`. */
  protocol: string;
  formats: string[];
  address: string;
  port: number;
  ttl?: number;
  /** Present on every FLUTE flow. */
  tsi?: number;
  /** 12 hex digits. */
  tmgi?: string;
  /** Under which other PLMNs carry the same session, in the same form (TS 26.346 7.3.2.12). */
  alternativeTmgis?: string[];
  /** Of a 5G session. */
  serviceType?: MbsServiceType;
  bitrateKbps?: number;
  fec?: FecDeclaration;
  /** The QoE metrics that receivers are asked to report. */
  qoeMetrics?: string[];
  /** Its IP and UDP headers are compressed on the bearer (TS 26.346 8B.4.2). */
  rohc?: boolean;
  /** Bytes before and behind each payload that a receiver discards (TS 26.346 8B.3.2.8). */
  framing?: { headerBytes: number; trailerBytes: number };
  /** The section's own `a=` lines, without the `a=`. */
  attributes: string[];
}

export interface FecDeclaration {
  encodingId: number;
  /** Absent for an encoding id that is not known here. */
  scheme?: keyof typeof FEC_ENCODING_IDS;
  redundancyPercent?: number;
  /** Of a packet session (TS 26.346 8.3.1.8). The OTI is in base64. */
  otiExtension?: string;
  minBufferMs?: number;
}

export const MAX_FLOWS = 64;
const MAX_ALTERNATIVE_TMGIS = 1024;
const MAX_TTL = 255;
const MAX_PORT = 65_535;

export function readSdp(text: string): SessionDescription {
  const [session, ...media] = splitSections(text);
  // Listing 7.2.3.2-2 of TS 26.517 begins with its second line.
  if (!/^(v=0$|o=)/i.test(session[0]?.text ?? '')) throw new AnnouncementError('an SDP must begin with the line v=0');
  if (media.length === 0) throw new AnnouncementError('the SDP has no m= line');
  if (media.length > MAX_FLOWS) throw new AnnouncementError(`the SDP has more than ${MAX_FLOWS} m= lines`);
  const [start, stop] = field(session, /^t=/i, /^(\d+)\s+(\d+)$/, 't=3332188800 0') ?? [];
  return {
    name: field(session, /^s=/i, /^([^]*)$/, 's=News')?.[0] ?? '',
    startSeconds: Number(start) ? Number(start) - SDP_EPOCH_OFFSET_SECONDS : null,
    stopSeconds: Number(stop) ? Number(stop) - SDP_EPOCH_OFFSET_SECONDS : null,
    flows: media.map((own) => readFlow(own, [...own, ...session])),
  };
}

function readQoeMetrics(lines: Line[]): string[] | undefined {
  const lists = lines.flatMap(({ text }) =>
    /^a=3GPP-QoE-Metrics:/i.test(text) ? [...text.matchAll(/metrics=\{([^{}]*)\}/gi)] : [],
  );
  const names = lists.flatMap(([, list]) => list.split(/[|,\s]+/).filter(Boolean));
  return names.length > 0 ? [...new Set(names)] : undefined;
}

/** `lines` holds the section's own lines first, so that they beat those of the session. */
function readFlow(own: Line[], lines: Line[]): Flow {
  const [media, port, protocol, formats] =
    field(own, /^m=/i, /^(\S+)\s+(\d+)(?:\/\d+)?\s+(\S+)([^]*)$/, 'm=application 12345 FLUTE/UDP 0') ?? [];
  const [family, address, suffix] =
    field(lines, /^c=/i, /^IN\s+IP([46])\s+([\w.:-]+)(?:\/(\d+))?(?:\/\d+)?$/i, 'c=IN IP4 232.0.0.1/16') ?? [];
  if (!address) throw new AnnouncementError(`the flow at line ${own[0].number} of the SDP has no c= line`);
  // The template of TS 26.347 F.2 has the port in the place of the TTL.
  const afterSlash = family === '4' ? toNumber(suffix) : undefined;
  const isPort = afterSlash !== undefined && afterSlash > MAX_TTL;
  const flow: Flow = {
    media,
    protocol: protocol.toUpperCase(),
    formats: formats.split(/\s+/).filter(Boolean),
    address,
    port: isPort ? afterSlash : Number(port),
    ttl: isPort ? undefined : afterSlash,
    ...readSources(own, lines, address, family),
    tsi: toNumber(field(lines, /^a=flute-tsi:/i, /^(\d{1,15})$/, 'a=flute-tsi:3')?.[0]),
    tmgi: readTmgi(lines),
    alternativeTmgis: readAlternativeTmgis(lines),
    serviceType: readServiceType(lines),
    // The examples of TR 26.946 and TS 26.517 leave out the "AS:".
    bitrateKbps: toNumber(field(lines, /^b=(AS:|(?=\d))/i, /^(\d+(?:\.\d+)?)$/, 'b=AS:2000')?.[0]),
    fec: readFec(lines),
    qoeMetrics: readQoeMetrics(lines),
    rohc: lines.some(({ text }) => /^a=3gpp-rohc:\s*1$/i.test(text)) || undefined,
    framing: readFraming(own),
    attributes: own.filter(({ text }) => /^a=/i.test(text)).map(({ text }) => text.slice(2)),
  };
  if (flow.port > MAX_PORT) throw faultIn(own[0], `a flow with a port up to ${MAX_PORT}`);
  if (flow.protocol.startsWith('FLUTE') && flow.tsi === undefined) {
    throw new AnnouncementError(`the FLUTE flow at line ${own[0].number} of the SDP has no a=flute-tsi line`);
  }
  return flow;
}

/** No version of a framing protocol is defined, so only the lengths matter. */
function readFraming(own: Line[]): Flow['framing'] {
  const [headerBytes, trailerBytes] = ['header', 'trailer'].map((end) => {
    const start = new RegExp(`^a=mbms-framing-${end}:`, 'i');
    return Number(field(own, start, /^\d{1,2}\s+(\d{1,2})(?:\s|$)/, `a=mbms-framing-${end}: 0 2`)?.[0] ?? 0);
  });
  return headerBytes + trailerBytes > 0 ? { headerBytes, trailerBytes } : undefined;
}

function readTmgi(lines: Line[]): string | undefined {
  const example = 'a=mbms-mode:broadcast 123869108302929 0';
  const decimal = field(lines, /^a=(mbms-mode|mbs-servicetype|mbs-mode):/i, /^\S+(?:\s+(\d+)(?:\s|$)|$)/, example)?.[0];
  return decimal === undefined ? undefined : tmgiFromDecimal(decimal);
}

/** A list that is damaged is left out, since the flow can be joined without it. */
function readAlternativeTmgis(lines: Line[]): string[] | undefined {
  const start = /^a=alternative-tmgi:/i;
  const line = lines.find(({ text }) => start.test(text));
  const decimals = line?.text
    .replace(start, '')
    .split(',', MAX_ALTERNATIVE_TMGIS)
    .map((one) => one.trim());
  const isTmgi = (decimal: string): boolean => /^\d{1,15}$/.test(decimal) && Number(decimal) < 2 ** 48;
  return decimals?.every(isTmgi) ? decimals.map(tmgiFromDecimal) : undefined;
}

/** The listings of TS 26.517 7.2.3.2 say `mbs-mode` for the `mbs-servicetype` of 6.2.2.2. */
function readServiceType(lines: Line[]): MbsServiceType | undefined {
  const example = 'a=mbs-servicetype:broadcast 123869108302929';
  const type = field(lines, /^a=mbs-(servicetype|mode):/i, /^(broadcast|multicast)(?:\s|$)/i, example)?.[0];
  return type?.toLowerCase() as MbsServiceType | undefined;
}

/** `a=FEC` picks one of the declarations; without it the first applies. */
function readFec(lines: Line[]): FecDeclaration | undefined {
  const reference = field(lines, /^a=FEC:/i, /^(\d{1,3})$/, 'a=FEC:0')?.[0] ?? '\\d+';
  const declared = (name: string, key: string): number | undefined => {
    const start = new RegExp(`^a=${name}:\\s*${reference}\\s`, 'i');
    // The grammar of TS 26.346 7.3.2.11 has a space where its examples have a hyphen.
    const value = new RegExp(`^${key.replace('-', '[- ]')}=(\\d+)`, 'i');
    return toNumber(field(lines, start, value, `a=${name}:0 ${key}=1`)?.[0]);
  };
  const encodingId = declared('FEC-declaration', 'encoding-id');
  if (encodingId === undefined) return undefined;
  const stated = (name: string, value: string): string | undefined => {
    const pattern = new RegExp(`^a=${name}:\\s*${reference}\\s${value}`, 'i');
    return lines.map(({ text }) => pattern.exec(text)?.[1]).find(Boolean);
  };
  return {
    encodingId,
    scheme: (['none', 'raptor', 'raptorq'] as const).find((scheme) => FEC_ENCODING_IDS[scheme] === encodingId),
    redundancyPercent: declared('FEC-redundancy-level', 'redundancy-level'),
    otiExtension: stated('FEC-OTI-extension', '\\s*(\\S+)'),
    minBufferMs: toNumber(stated('mbms-repair', '.*min-buffer-time=(\\d{1,8})')),
  };
}

function toNumber(text: string | undefined): number | undefined {
  return text === undefined ? undefined : Number(text);
}
