// The distribution session of the Nmbstf API (TS 29.581), with the types that it takes from TS 29.571.
import { field, MAX_LISTED_FILES, MAX_RATE_KBPS, MAX_REDUNDANCY_PERCENT, readOnly, resource } from '@bmsc/model';
import { z } from 'zod';

const { choice, groupAddress, hostAddress, httpUrl, integer, list, text, wanted } = field;

export interface IpAddr {
  ipv4Addr?: string;
  ipv6Addr?: string;
}

export const addressOf = ({ ipv4Addr, ipv6Addr }: IpAddr): string => ipv4Addr ?? ipv6Addr ?? '';
export const ipAddr = (address: string): IpAddr =>
  address.includes(':') ? { ipv6Addr: address } : { ipv4Addr: address };

type AddressShape = Record<keyof IpAddr, z.ZodOptional<z.ZodType<string>>>;

function addressShape(address: z.ZodType<string>): AddressShape {
  return {
    ipv4Addr: address.refine((given) => !given.includes(':'), wanted('an IPv4 address')).optional(),
    ipv6Addr: address.refine((given) => given.includes(':'), wanted('an IPv6 address')).optional(),
  };
}

const hasOne = ({ ipv4Addr, ipv6Addr }: IpAddr): boolean => !ipv4Addr !== !ipv6Addr;
const ONE = 'must have either ipv4Addr or ipv6Addr';
const port = integer(1, 65_535);

const ipAddress = (address: z.ZodType<string>): z.ZodType<IpAddr> =>
  resource(addressShape(address), { unsupported: ['ipv6Prefix'] }).refine(hasOne, ONE);

export type TunnelAddress = IpAddr & { portNumber: number };

const tunnelAddress = (portNumber = port): z.ZodType<TunnelAddress> =>
  resource({ ...addressShape(hostAddress()), portNumber }).refine(hasOne, ONE);

/** Rounded down to whole kbit/s; NaN for what is no bit rate. */
export function kbpsOf(bitRate: string): number {
  const [, number, prefix = ''] =
    /^(\d+(?:\.\d+)?)\s*([KMGT]?)(?:bps|bit\/s)$/i.exec(bitRate.replace(/Bps$/, '')) ?? [];
  return Math.floor(Number(`${number}e${3 * ['', 'K', 'M', 'G', 'T'].indexOf(prefix.toUpperCase()) - 3}`));
}

/** Four hex digits are the traffic class and its mask, which must leave the ECN bits alone. NaN for what is neither. */
export function dscpOf(marking: string): number {
  if (/^[\da-f]{2}fc$/i.test(marking)) return parseInt(marking.slice(0, 2), 16) >> 2;
  return /^\d\d?$/.test(marking) && Number(marking) < 64 ? Number(marking) : NaN;
}

export const URN_OF_SCHEME = {
  none: 'urn:ietf:rmt:fec:encoding:0',
  raptor: 'urn:ietf:rmt:fec:encoding:1',
  raptorq: 'urn:ietf:rmt:fec:encoding:6',
} as const;

export const MODE_NAMES = {
  single: 'SINGLE',
  collection: 'COLLECTION',
  carousel: 'CAROUSEL',
  streaming: 'STREAMING',
} as const;

/** Both base URLs are read as folders, with or without their last slash. */
export const asFolder = (url: string): string => (url.endsWith('/') ? url : `${url}/`);

const reference = text(4096).trim().min(1, 'must not be empty');

const objDistributionData = resource({
  objDistributionOperatingMode: choice(Object.values(MODE_NAMES)),
  objAcquisitionMethod: choice(['PULL', 'PUSH']),
  objAcquisitionIdsPull: list(reference, MAX_LISTED_FILES)
    .optional()
    .describe('SINGLE: the objects. COLLECTION and CAROUSEL: the object manifest. STREAMING: the MPD or playlist.'),
  objAcquisitionIdPush: reference.optional().describe('STREAMING: the name under which the MPD or playlist is pushed.'),
  objIngestBaseUrl: httpUrl().optional().describe('PULL: what the ids are relative to. PUSH: given by the MBSTF.'),
  objDistributionBaseUrl: httpUrl().optional().describe('Takes the place of objIngestBaseUrl in what receivers see.'),
});

const ownAddress = z.object({ ipv4Addr: z.string().optional(), ipv6Addr: z.string().optional(), portNumber: z.int() });

const pktDistributionData = resource({
  pktDistributionOperatingMode: choice(['PACKET_PROXY', 'PACKET_FORWARD_ONLY']),
  pktIngestMethod: choice(['UNICAST', 'MULTICAST']).optional(),
  mbStfIngestAddr: resource({
    afEgressTunAddr: tunnelAddress(integer(0, 65_535)).optional().describe('The only sender. Port 0 is any port.'),
    afSsm: resource({
      ssm: resource({ sourceIpAddr: ipAddress(hostAddress()), destIpAddr: ipAddress(groupAddress()) }),
      portNumber: port,
    }).optional(),
    mbStfIngressTunAddr: readOnly(ownAddress, 'Takes whole IP packets.'),
    mbStfListenAddr: readOnly(ownAddress, 'Takes UDP payloads.'),
  }),
});

const fecInformation = resource(
  {
    fecScheme: choice(Object.values(URN_OF_SCHEME)),
    fecOverHead: integer(0, MAX_REDUNDANCY_PERCENT, 'percent'),
  },
  { unsupported: ['additionalParams'] },
);

/** What both a request and an answer have. */
const shown = {
  distSessionId: text(255).min(1, 'must not be empty'),
  distSessionState: choice(['INACTIVE', 'ESTABLISHED', 'ACTIVE', 'DEACTIVATING']),
  objDistributionData: objDistributionData.optional(),
  pktDistributionData: pktDistributionData.optional(),
  fecInformation: fecInformation.optional(),
};

export const distSessionViewSchema = z.object(shown);

export const distSessionSchema = resource({
  ...shown,
  mbUpfTunAddr: tunnelAddress(),
  mbmsGwTunAddr: tunnelAddress().optional(),
  upTrafficFlowInfo: resource({ destIpAddr: ipAddress(groupAddress()), portNumber: port }).optional(),
  mbr: text(40)
    .trim()
    .refine((rate) => kbpsOf(rate) >= 1 && kbpsOf(rate) <= MAX_RATE_KBPS, wanted('a rate from "1 Kbps" to "10 Gbps"'))
    .describe('With IP headers and FEC.'),
  maxDelay: integer(1, 86_400_000, 'milliseconds').optional(),
  dscpMarking: text(8)
    .trim()
    .refine((marking) => dscpOf(marking) >= 0, wanted('a traffic class and the mask FC, as in "B8FC", or "0" to "63"'))
    .optional(),
}).refine(
  (session) => !session.objDistributionData !== !session.pktDistributionData,
  'must have either objDistributionData or pktDistributionData',
);

export const createSchema = resource({ distSession: distSessionSchema });

export type DistSession = z.output<typeof distSessionSchema>;
export type DistSessionView = z.output<typeof distSessionViewSchema>;
export type ObjDistributionData = z.output<typeof objDistributionData>;
export type PktDistributionData = z.output<typeof pktDistributionData>;
