// An MBMS or 5G user service, as its provider has configured it.
import type { MessageClass } from './events';

export const SYSTEMS = ['mbms', 'mbs-broadcast', 'mbs-multicast'] as const;
export type System = (typeof SYSTEMS)[number];

export const isMbs = (system: System | undefined): boolean => (system ?? 'mbms') !== 'mbms';

/** Who tells receivers: the BM-SC on its service announcement channel, or the provider by its own means. */
export type Announcer = 'sach' | 'provider';

/** What a service has negotiated to use (TS 29.116 table 9.1-1). */
export const FEATURES = [
  'FilePush',
  'FilePull',
  'ApplicationPush',
  'ApplicationPull',
  'RTPStreaming',
  'Transport',
  'FEC',
  'ROHC',
  'GroupContentDelivery',
  'MCExtension',
  'ResourceSharing',
  'SaProfile',
  'FileRepair',
] as const;
export type Feature = (typeof FEATURES)[number];

/** When reports are collected, in Unix seconds. An absent end is open. */
export interface CollectionPeriod {
  startSeconds?: number;
  stopSeconds?: number;
}

export interface ConsumptionReportingChoice extends CollectionPeriod {
  samplePercent: number;
  /** May have a fraction. */
  intervalSeconds: number;
}

export interface ServiceConfig {
  label?: string;
  system: System;
  serviceClass: string;
  names: string[];
  languages: string[];
  receiveOnly: boolean;
  announcedBy: Announcer;
  /** Absent when the provider wants no consumption reports. */
  consumptionReporting?: ConsumptionReportingChoice;
  /** Where notifications are pushed. */
  notificationUrl?: string;
  /** The classes that are pushed. Absent for all. */
  notificationClasses?: MessageClass[];
}

/** What a provider asks to be authorized for (TMB2 8.18.2.2). It holds for all its services. */
export interface AuthorizationRequest {
  places: string[];
  startSeconds?: number;
  stopSeconds?: number;
  services: number;
  /** On the wire, of all its bearers at once. */
  wireKbps: number;
}

/** A service as a face wants it to be. */
export interface ServiceChange {
  config: ServiceConfig;
  /** Names the service to receivers. Absent: it keeps its URI, or gets a new URN. */
  uri?: string;
  /** Absent: the provider's authorization stays as it is. Null gives it back. */
  authorization?: AuthorizationRequest | null;
}
