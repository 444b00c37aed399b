// What a User Service Description says (TS 26.346 11.2.1), for its writer and its reader.
import { essenceOf } from '@bmsc/xml';
import type { MbsDescription } from '../mbs/model';
import type { Procedures } from './procedures';
import type { ReceivedSchedule } from './schedule';

export interface UserService {
  serviceId: string;
  serviceClass?: string;
  names: ServiceName[];
  languages: string[];
  /** Feature numbers of TS 26.346; see `CAPABILITY`. */
  requiredCapabilities: number[];
  receiveOnly: boolean;
  /** Other descriptions may name other sessions of the service, as its SA files do. The attribute is our own. */
  isPart?: boolean;
  /** The carriers of a receive-only service. */
  radio: RadioParameters[];
  availability: Availability[];
  deliveryMethods: DeliveryMethod[];
  appServices: AppService[];
  mpdUri?: string;
  scheduleUri?: string;
  consumptionReportingUri?: string;
  /** The SDP of the repair flows of its packet sessions, which its bundle names (TS 26.346 8.2.2.13). */
  fecDescriptionUri?: string;
  mood?: MoodConfiguration;
  /** The JSON form of TS 26.517 holds its schedule itself. */
  schedule?: ReceivedSchedule;
  /** Of a 5G service. */
  mbs?: MbsDescription;
}

/** Receivers on unicast send the MooD header (TS 26.346 12), and no consumption reports. */
export interface MoodConfiguration {
  /** `CGI`, `ECGI` or `MBMS SAI`. */
  locationType: string;
  /** Those that have the header. */
  requests: 'segments' | 'manifests';
}

export interface ServiceName {
  name: string;
  lang?: string;
}

export interface RadioParameters {
  earfcn?: number;
  subcarrierSpacingKhz: number;
  bandwidthMhz: number;
}

/** Service area identities (SAIs), and the carriers on which the service is found there. */
export interface Availability {
  serviceAreas: number[];
  earfcns: number[];
}

export interface DeliveryMethod {
  sdpUri: string;
  proceduresUri?: string;
  /** The JSON form of TS 26.517 holds them itself. */
  procedures?: Procedures;
  dataNetworkName?: string;
  serviceAreas: number[];
  /** `PLMN`: the MCC and MNC of the network in which it applies. It is read, and never written. */
  plmn?: string;
  /** The methods of one `group` are alternatives. It is read, and never written. */
  group?: number;
  /** Prefixes of the URLs that are broadcast, and of those that are fetched by unicast. */
  broadcastPatterns: string[];
  unicastPatterns: string[];
  timeShift?: TimeShift;
  /** The session goes on, but nothing is sent on its bearer for now. The attribute is our own. */
  bearerInactive?: boolean;
  /** The session is cancelled or waits for its turn as the one delivery method. It stands in an element of our own. */
  isAside?: boolean;
}

/** Unicast access to a stream, and how far back it reaches. */
export interface TimeShift {
  uri: string;
  seconds: number;
}

/** The entry point of a DASH or HLS presentation. */
export interface AppService {
  uri: string;
  mimeType: string;
  /** Groups of two or more patterns that carry the same content, and that may stand in for each other. */
  identicalContent: string[][];
  alternativeContent: string[][];
  /** It is there for the middleware of 5G-MAG alone, and our reader passes over it. The attribute is our own. */
  isStandIn?: boolean;
}

/** The required capabilities of TS 26.346 11.9. */
export const CAPABILITY = {
  announcementProfile1b: 23,
  transparentDelivery: 24,
  announcementProfile1c: 26,
  broadcastBaseReceiver: 27,
  broadcastMainReceiver: 28,
} as const;

/** Of the service that describes an announcement channel. */
export const SACH_SERVICE_CLASS = 'urn:bmsc:class:announcement';

export const isDash = (mimeType: string): boolean => essenceOf(mimeType) === 'application/dash+xml';
export const isHls = (mimeType: string): boolean => essenceOf(mimeType).endsWith('mpegurl');
