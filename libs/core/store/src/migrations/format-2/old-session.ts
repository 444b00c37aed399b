// A session's properties as format 1 stored them. What both formats have alike is only passed on, and has no type here.

export interface OldShared {
  'max-ingest-bitrate': number;
  'geographical-area': string[];
  'qos-information'?: { gbr?: number; arp?: number; qci?: number };
}

export interface OldRepair {
  enabled?: boolean;
  offset?: number;
  period?: number;
  window?: number;
  'byte-ranges'?: boolean;
  servers?: { uri?: string; priority: number; symbols: boolean; 'byte-ranges': boolean; 'available-until'?: number }[];
}

export interface OldReceptionReporting {
  type?: string;
  offset?: number;
  period?: number;
  interval?: number;
  'sample-percentage'?: number;
  'force-time-independence'?: boolean;
}

export interface OldMbs {
  'operating-mode'?: string;
  'object-manifest-url'?: string;
  'ingest-base-url'?: string;
  'distribution-base-url'?: string;
  'distribution-offset'?: number;
  'clean-up-time'?: number;
  'tracking-areas'?: object[];
  'radio-frequencies'?: number[];
  'data-network-name'?: string;
  recurrence?: { pattern: string; duration: number; times?: number };
  overrides?: { occurrence: number; cancelled: boolean; start?: number; stop?: number }[];
}

interface OldOwn {
  label?: string;
  bearer: object;
  fec: { scheme?: string; redundancy?: number };
  profile: string;
  'content-encoding': string;
  channel?: object;
  repair?: OldRepair;
  'reception-reporting'?: OldReceptionReporting;
  outputs?: string[];
  tunnels?: object[];
  'max-wire-bitrate'?: number;
  dscp?: number;
  paused?: boolean;
  'on-demand'?: { 'broadcast-from': number; 'unicast-below'?: number; hold: number };
  filter?: { cells?: string[]; groups?: string[]; start?: number; stop?: number; duration?: number };
  caching?: { allowed: boolean; 'max-age': number };
  transcode?: object;
  ingest?: object;
  mbs?: OldMbs;
}

export interface OldCommon extends OldShared {
  'session-start': number;
  'session-stop': number | null;
  'service-announcement-start-time'?: number;
  'max-delay': number;
  'qoe-reporting-configuration'?: { metrics: string[]; 'sample-percentage'?: number; 'reporting-interval'?: number };
  'header-compression'?: { address?: string; port?: number; periodicity: number; profile: number }[];
  fec?: string;
  'mc-extension': boolean;
  'x-bmsc': OldOwn;
}

export interface OldFiles extends OldCommon {
  'session-type': 'Files';
  'file-session': {
    'ingest-mode': string;
    'carousel-mode': string;
    'carousel-scheduled-interval': number;
    'file-delivery-manifest-url': string;
    'display-base-url': string;
  };
}

export interface OldApplication extends OldCommon {
  'session-type': 'Application';
  'application-session': {
    'ingest-mode': string;
    'application-service': string;
    'application-entry-point-url': string;
    'alternative-application-service': string;
    'alternative-application-entry-point-url': string;
    'display-base-url'?: string;
    'unicast-delivery': boolean;
    components: string[];
  };
}

export interface OldStreaming extends OldCommon {
  'session-type': 'Streaming';
  'streaming-session': { 'sdp-url': string; 'time-shifting': number };
}

export interface OldTransport extends OldCommon {
  'session-type': 'Transport-Mode';
  'transport-mode-session': {
    'userplane-delivery-mode-configuration': string;
    'userplane-session-description-parameters': {
      type: string;
      'access-url': string;
      'user-plane-parameters': {
        'session-description': string;
        flows: { 'media-index': number; 'port-offset': number }[];
      };
    };
  };
}

export type OldSession = OldFiles | OldApplication | OldStreaming | OldTransport;
