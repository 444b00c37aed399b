// A session as its provider has configured it: one variant for each type. What the BM-SC derives is not in here.
import type { ChannelSettings } from '@bmsc/loss-model';
import type { Transcode } from '@bmsc/transcoding';
import type { ListedFile } from './listed-file';
import type { MbsChoices } from './mbs';
import type { Caching, QoeMetric, ReceiverFilter, ReceptionReportingChoices, RepairChoices } from './reception';
import type { Override, Recurrence } from './schedule';
import type { Announcer } from './service';

export const SESSION_TYPES = ['Files', 'Application', 'Streaming', 'Transport-Mode'] as const;
export type SessionType = (typeof SESSION_TYPES)[number];

export const MAX_RATE_KBPS = 10_000_000;
export const MAX_REDUNDANCY_PERCENT = 500;
export const FEC_SCHEMES = ['none', 'raptor', 'raptorq'] as const;

export type IngestMode = 'pull' | 'push';

export interface Endpoint {
  address: string;
  port: number;
}

/** The BM-SC decides what is absent. */
export interface FecWish {
  scheme?: (typeof FEC_SCHEMES)[number];
  redundancyPercent?: number;
  /** The SDP lines in which the provider said the same (TS 26.346 8A.5), if it did. */
  sdp?: string;
}

/** What is absent comes from the operator's pools. */
export interface BearerChoice extends Partial<Endpoint> {
  tsi?: number;
  tmgi?: string;
}

/** The QoS of a mission-critical session (TS 29.061 20.5a). What is absent has the default in `bearers/qos.ts`. */
export interface Qos {
  /** May have a fraction. */
  gbrKbps?: number;
  qci?: number;
  /** From 1, the highest, to 15. */
  arpLevel?: number;
  mayPreempt?: boolean;
  preemptable?: boolean;
}

export interface SessionRef {
  serviceId: number;
  sessionId: number;
}

/** What the sessions of one bearer have in common. */
export interface SharedConfig {
  /** May have a fraction. Absent for the operator's default rate. */
  payloadKbps?: number;
  /** Names of areas, "SAI-<digits>" and "ECGI-<hex digits>". Empty for the default area. */
  places: string[];
  /** Set for a mission-critical session, and for no other. */
  qos?: Qos;
}

export interface CommonConfig extends SharedConfig {
  label?: string;
  startSeconds: number;
  /** Null for no end. */
  stopSeconds: number | null;
  /** Set while the provider has chosen no stop, which then lies an hour after the start wherever that moves. */
  stopIsDefault?: boolean;
  /** Absent: the whole session is occurrence 0. */
  recurrence?: Recurrence;
  overrides?: Override[];
  /** Absent: it is announced as soon as it is complete. */
  announceSeconds?: number;
  paused: boolean;
  /** May have a fraction. Absent for no bound. */
  maxDelayMs?: number;
  /** With IP headers and FEC. The payload gets what these leave. */
  maxWireKbps?: number;
  /** Whether other sessions of the provider may join its bearer. */
  shareable: boolean;
  /** The session whose bearer it has joined. That one may have been deleted since. */
  sharesWith?: SessionRef;
  bearer: BearerChoice;
  /** Under which other PLMNs carry the same session. They are only announced. */
  alternativeTmgis?: string[];
  fec: FecWish;
  profile: '3gpp' | '5g-mag';
  /** Without it, an object with no FEC is one source block if it can be. */
  noCodeBlockSymbols?: number;
  /** The FDT gives HLS playlists no telling media type. */
  untypedPlaylists?: boolean;
  dscp?: number;
  channel?: ChannelSettings;
  /** Absent for the operator's default ones. */
  outputs?: string[];
  tunnels: Endpoint[];
  /** The groups whose members take the session. Those of `filter` count too. */
  groupIds: string[];
  filter?: ReceiverFilter;
  repair?: RepairChoices;
  receptionReporting?: ReceptionReportingChoices;
  qoeMetrics: QoeMetric[];
  /** Set for the sessions of a 5G service, and for no others. */
  mbs?: MbsChoices;
}

export interface Carousel {
  mode: 'none' | 'back-to-back' | 'scheduled';
  /** Between the cycles of a scheduled one. */
  intervalSeconds: number;
}

/** Its file list is kept with the files' progress, and not here. */
export interface FilesDelivery {
  type: 'Files';
  ingest: IngestMode;
  /** A file delivery manifest (TS 26.348 5.6), in place of the list. */
  manifestUrl?: string;
  /** Takes the place of the push URL in what receivers see. */
  displayBaseUrl?: string;
  carousel: Carousel;
  contentEncoding: 'identity' | 'gzip';
  caching?: Caching;
  transcode?: Transcode;
}

/** An MPD or a master playlist. */
export interface EntryPointChoice {
  mimeType: string;
  /** Absent while the session is incomplete. */
  url?: string;
}

/** The audiences at which a session changes between unicast and broadcast (TMB2 8.18.6). */
export interface OnDemand {
  broadcastFrom: number;
  /** By default half as many. */
  unicastBelow?: number;
  /** The least time between two changes. */
  holdSeconds: number;
}

export interface ApplicationDelivery {
  type: 'Application';
  ingest: IngestMode;
  entryPoint: EntryPointChoice;
  /** The other format of a hybrid DASH/HLS service. */
  alternativeEntryPoint?: EntryPointChoice;
  /** When pulled, takes the place of the entry point's folder in what receivers see. */
  displayBaseUrl?: string;
  unicastDelivery: boolean;
  /** Representation ids, or URLs of media playlists. Empty for all. */
  components: string[];
  onDemand?: OnDemand;
  caching?: Caching;
}

export interface PacketIngest {
  security: 'dtls' | 'none';
  /** Plain UDP is taken from this sender only. */
  sender?: { address: string; port?: number };
  /** A multicast group that the BM-SC joins, in place of ports of its own. */
  group?: Endpoint;
}

export interface CompressedFlow {
  address?: string;
  /** At ingest, on air or in the template. Absent for every flow. */
  port?: number;
  /** Between packets with full headers. May have a fraction. */
  refreshSeconds: number;
  /** RFC 5795: 0 is uncompressed, 1 is RTP and 2 is UDP. */
  profile: 0 | 1 | 2;
}

interface PacketDelivery {
  packetIngest: PacketIngest;
  /** The flows that take ROHC. */
  compressedFlows: CompressedFlow[];
  /** MAX_CID of RFC 5795 5.1.2. Absent for 15. */
  maxCid?: number;
  transcode?: Transcode;
}

export interface StreamingDelivery extends PacketDelivery {
  type: 'Streaming';
  /** An RTSP presentation, or an SDP file with RTSP links. Absent while the session is incomplete. */
  sdpUrl?: string;
  /** How far back unicast access reaches; 0 for none. May have a fraction. */
  timeShiftSeconds: number;
}

export interface TransportDelivery extends PacketDelivery {
  type: 'Transport-Mode';
  mode: 'forward-only' | 'proxy';
  /** Absent: as its service is. */
  announcedBy?: Announcer;
  /** "embedded", or the media type of what `sourceUrl` names. */
  sourceType?: string;
  /** Set when the BM-SC fetches the packets. */
  sourceUrl?: string;
  /** A template for a proxy; ready-made when the packets are forwarded. */
  sdp?: string;
  /** Empty for one flow for each m= line, and RTCP where it is RTP. */
  flows: { mediaIndex: number; portOffset: number }[];
}

export type Delivery = FilesDelivery | ApplicationDelivery | StreamingDelivery | TransportDelivery;

type KeysOf<Union> = Union extends unknown ? keyof Union : never;
/** Gives each variant the other variants' members as absent: they can be read without narrowing, and never be set. */
type Exclusive<Union, All = Union> = Union extends unknown
  ? Union & Partial<Record<Exclude<KeysOf<All>, keyof Union>, undefined>>
  : never;

export type SessionConfig = CommonConfig & Exclusive<Delivery>;
export type ConfigOf<Type extends SessionType> = { [One in SessionType]: Extract<SessionConfig, { type: One }> }[Type];

/** A session as a face wants it to be. The BM-SC gives its times their defaults. */
export interface SessionChange {
  config: Omit<CommonConfig, 'startSeconds' | 'stopSeconds'> & Exclusive<Delivery>;
  /** Absent: it stays as it is. Null asks for the default, an hour from now. */
  startSeconds?: number | null;
  /** Absent: it stays as it is, or follows the start while it is the default. Null is no end. */
  stopSeconds?: number | null;
  /** Of a Files session. Absent when the list stays as it is. */
  fileList?: ListedFile[];
}

/** The choices of a session for which the provider has made none. */
export function defaultChoices(): Omit<CommonConfig, 'startSeconds' | 'stopSeconds'> {
  return {
    paused: false,
    places: [],
    shareable: false,
    bearer: {},
    fec: {},
    profile: '3gpp',
    tunnels: [],
    groupIds: [],
    qoeMetrics: [],
  };
}
