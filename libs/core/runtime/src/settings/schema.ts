// Every setting, with its kind, default and description. A default is written as an operator would write it.
import { MAX_PROCEDURE_SECONDS, REPORT_TYPES } from '@bmsc/model';
import { z } from 'zod';
import { namedOutputs, outputNames, OWN_GROUP } from './outputs';
import * as value from './values';

const DEFAULT_ROLES = ['api', 'ingest', 'sender', 'unicast'] as const;
const ROLES = [...DEFAULT_ROLES, 'transcode'] as const;
export type Role = (typeof ROLES)[number];

/** The longest time that a timer can wait. */
const MAX_SECONDS = Math.floor(2 ** 31 / 1000);

const seconds = (min: number): value.Kind<number> => value.integer(min, MAX_PROCEDURE_SECONDS);

export const settingsSchema = z.object({
  dataDir: value.path.prefault('./bmsc-data').describe('Folder for the authority, the spool and the private database.'),
  spoolDir: value.path.optional().describe('Folder for ingested objects; `spool` in the data directory when not set.'),
  role: value
    .listOf(value.oneOf(ROLES))
    .refine((roles) => roles.length > 0, `must name at least one of ${ROLES.join(', ')}`)
    .prefault(DEFAULT_ROLES.join(','))
    .describe('The roles that this process runs. There is also transcode.'),
  host: value.host.prefault('127.0.0.1').describe('Address that the listeners bind to.'),
  publicHost: value.host.optional().describe('Host name in the URLs that are handed out.'),
  apiPort: value.port.prefault('8443').describe('Port of xMB-C and the operator API; 0 takes a free one.'),
  ingestPort: value.port.prefault('8444').describe('Port of xMB-U; 0 takes a free one.'),
  unicastPort: value.port.prefault('8080').describe('Port that receivers reach over HTTP; 0 takes a free one.'),
  healthPort: value.port.optional().describe('Port for health checks and metrics; 0 takes a free one.'),
  nmbstfPort: value.port
    .optional()
    .describe('Cleartext HTTP/2 port of the Nmbstf API, with no credentials; 0 takes a free one.'),
  nmbstfProvider: value
    .matching(/^\S+$/, "a provider's name")
    .prefault('lab')
    .describe('The provider that `nmbstf-port` acts as.'),
  packetPortPool: value.portRange.prefault('30000-30999').describe('UDP ports on which senders take packet sessions.'),
  packetHost: value.host.optional().describe('Public host of those ports, when the sender runs elsewhere.'),
  ingestUrl: value.baseUrl.optional().describe('Public base URL of the ingest role, when it runs elsewhere.'),
  unicastUrl: value.baseUrl.optional().describe('Public base URL of the unicast role, when it runs elsewhere.'),
  tls: value.boolean.prefault('true').describe('Whether xMB is served over TLS.'),
  tlsCert: value.path.optional().describe('PEM server certificate, then its chain, in place of the generated one.'),
  tlsKey: value.path.optional().describe('PEM private key of `tls-cert`.'),
  tlsClientCert: value.path.optional().describe('PEM certificate to present when pulling and notifying.'),
  tlsClientKey: value.path.optional().describe('PEM private key of `tls-client-cert`.'),
  tlsTrust: value.path.optional().describe('PEM file of further authorities to trust.'),
  databaseUrl: value
    .connectionUrl(['postgres', 'postgresql'], 'postgres://user:password@host:5432/bmsc')
    .optional()
    .describe('PostgreSQL to use in place of a private one.'),
  redisUrl: value
    .connectionUrl(['redis', 'rediss'], 'redis://:password@host:6379')
    .optional()
    .describe('Redis to use in place of a private one.'),
  queueBackend: value
    .oneOf(['auto', 'redis', 'postgres'])
    .prefault('auto')
    .describe('Where jobs are queued: `auto`, `redis` or `postgres`.'),
  logLevel: value
    .oneOf(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'])
    .prefault('info')
    .describe('`trace`, `debug`, `info`, `warn`, `error`, `fatal` or `silent`.'),
  interface: value.address.optional().describe('Address of the interface for multicast; loopback when not set.'),
  ttl: value.integer(1, 255).prefault('1').describe('TTL or hop limit of multicast packets.'),
  dscp: value.integer(0, 63).prefault('0').describe('DSCP of multicast packets.'),
  mtu: value.integer(576, 65535).prefault('1500').describe('Largest IP packet to send, in bytes.'),
  sendPath: value
    .oneOf(['auto', 'batched', 'offload', 'portable'])
    .prefault('auto')
    .describe('How packets reach the kernel: `auto`, `portable`, or on Linux `batched` or `offload`.'),
  outputs: namedOutputs.prefault('{}').describe('Named [outputs](lab-wiring.md); JSON in a variable.'),
  defaultOutputs: outputNames.prefault(OWN_GROUP).describe('Outputs of a session that chooses none.'),
  sachOutputs: outputNames.optional().describe('Outputs of the SACH; the default ones when not set.'),
  groupPool: value.groupPool.prefault('239.192.0.0/16').describe('IPv4 or IPv6 multicast block for bearers.'),
  portPool: value.portRange.prefault('20000-29999').describe('UDP ports for bearers.'),
  mcc: value
    .matching(/^\d{3}$/, '3 digits, such as 001')
    .prefault('001')
    .describe('Mobile country code in TMGIs.'),
  mnc: value
    .matching(/^\d{2,3}$/, '2 or 3 digits, such as 01')
    .prefault('01')
    .describe('Mobile network code in TMGIs.'),
  tmgiPool: value.serviceIdRange.prefault('100000-FFFFFF').describe('MBMS service ids for TMGIs, in hexadecimal.'),
  receiveOnlyTmgiPool: value.serviceIdRange
    .prefault('000010-0FFFFF')
    .describe('MBMS service ids for receive-only services, in hexadecimal.'),
  receiveOnlyPlmn: value
    .oneOf(['own', '901-56'])
    .prefault('own')
    .describe('Network in the TMGIs of receive-only services and of the SACH: `own` or `901-56`.'),
  defaultProfile: value
    .oneOf(['3gpp', '5g-mag'])
    .prefault('3gpp')
    .describe('`3gpp` or `5g-mag`: of the SACH, and of a session that sets none.'),
  defaultRateKbps: value.integer(1).prefault('10000').describe('Rate of a session that sets none.'),
  defaultRedundancy: value
    .integer(0, 500)
    .prefault('20')
    .describe('FEC repair, in percent, of a session that sets none.'),
  defaultServiceClass: value
    .matching(/^\S+$/, 'a URI, such as urn:bmsc:class:general')
    .prefault('urn:bmsc:class:general')
    .describe('Class of a service that sets none.'),
  maxConnections: value.integer(100).prefault('10000').describe('Connections of each HTTP port.'),
  providerRequestsPerSecond: value
    .integer(1)
    .prefault('2000')
    .describe('Requests that one provider may send to a port.'),
  providerRequestsAtOnce: value
    .integer(1)
    .prefault('1024')
    .describe('Requests that one provider may have in progress on a port.'),
  failedSignInsPerMinute: value
    .integer(1)
    .prefault('600')
    .describe('Wrong credentials from one address before they are answered with 429.'),
  maxFileBytes: value
    .integer(1)
    .prefault(String(16 * 2 ** 30))
    .describe('Largest object that is pulled or pushed.'),
  spoolReserveBytes: value
    .integer(0)
    .optional()
    .describe('Disk space that the spool leaves free; a tenth (64 MiB to 1 GiB) when not set.'),
  maxTimeShiftBytes: value
    .integer(1)
    .prefault(String(2 ** 30))
    .describe("Disk space for one session's time-shift window."),
  pushBacklogSeconds: value
    .integer(1)
    .prefault('300')
    .describe('Air time of pushed objects that may wait in a session.'),
  noDataSeconds: value
    .integer(1, MAX_SECONDS)
    .prefault('60')
    .describe('Silence of a push source before `no-incoming-data`.'),
  fetchTimeoutSeconds: value.integer(1, MAX_SECONDS).prefault('30').describe('How long a pull waits for its origin.'),
  segmentRetentionSeconds: value.integer(5, 3600).prefault('60').describe('How long a live segment is kept.'),
  ffmpegPath: value.path.optional().describe('The ffmpeg program, with ffprobe beside it; from the PATH when not set.'),
  transcodeInIngest: value.boolean.prefault('true').describe('Whether the ingest role is a transcoding node too.'),
  transcodeJobs: value.integer(0, 256).prefault('2').describe('Files that a node converts at once.'),
  transcodeStreams: value.integer(0, 256).prefault('4').describe('Streams that a node converts at once.'),
  transcodeTimeoutSeconds: value
    .integer(1, MAX_SECONDS)
    .prefault('3600')
    .describe('How long one file may take to convert.'),
  transcodeMaxBytes: value
    .integer(1)
    .prefault(String(4 * 2 ** 30))
    .describe('Largest input or output file of a conversion.'),
  transcodeMaxPixels: value
    .integer(2 ** 18, 2 ** 28)
    .prefault(String(4096 * 2304))
    .describe('Largest picture that is decoded.'),
  transcodePort: value.port
    .prefault('0')
    .describe('TCP port on which a node takes streams from senders; 0 takes a free one.'),
  transcodeHost: value.host
    .optional()
    .describe("Where senders reach that port; `host` or the machine's name when not set."),
  tokenLifetimeSeconds: value
    .integer(1, 2 ** 31)
    .prefault('3600')
    .describe('Lifetime of an access token.'),
  notificationRetentionHours: value.integer(1, 100_000).prefault('24').describe('How long a notification is kept.'),
  notificationLimit: value.integer(1).prefault('10000').describe('Most notifications kept for one service.'),
  labToken: value.token.optional().describe('Fixed bearer token of the provider `lab`.'),
  operatorToken: value.token.optional().describe('Fixed bearer token of the operator.'),
  labHosts: value
    .listOf(value.hostPattern)
    .prefault('127.0.0.0/8,::1/128')
    .describe('Hosts and CIDR blocks that the provider `lab` may have pulled from or notified.'),
  repair: value.boolean.prefault('true').describe('Whether a session that does not say has file repair.'),
  repairOffsetSeconds: seconds(0).prefault('1').describe('Wait before a repair request, in a session that sets none.'),
  repairPeriodSeconds: seconds(0).prefault('10').describe('Spread of repair requests, in a session that sets none.'),
  repairWindowSeconds: seconds(1)
    .prefault('600')
    .describe('How long an object can be repaired, in a session that sets none.'),
  repairServers: value
    .listOf(value.httpUrl)
    .optional()
    .describe('Repair servers to announce in place of the unicast role.'),
  repairMaxBytes: value.integer(65_541).prefault('16777216').describe('Most bytes of symbols in one repair answer.'),
  repairOverflowServer: value.httpUrl
    .optional()
    .describe('Where a repair request over a limit is redirected, in place of 503.'),
  repairCacheBytes: value.integer(1).prefault('268435456').describe('Memory for the encoders of the repair server.'),
  unicastRequestsPerSecond: value
    .integer(1)
    .prefault('2000')
    .describe('Requests for announcements, repair, reports and fallback from one address.'),
  unicastRateKbps: value
    .integer(1)
    .prefault('200000')
    .describe('Rate of announcements, repair, reports and fallback for one address.'),
  receptionReportType: value
    .oneOf(REPORT_TYPES)
    .prefault('none')
    .describe('`none`, `RAck`, `StaR`, `StaR-all` or `StaR-only`, for a session that sets none.'),
  reportSamplePercent: value
    .integer(0, 100)
    .prefault('100')
    .describe('Receivers that send reception reports, in a session that sets none.'),
  reportOffsetSeconds: seconds(0).prefault('1').describe('Wait before a report, in a session that sets none.'),
  reportPeriodSeconds: seconds(0).prefault('10').describe('Spread of reports, in a session that sets none.'),
  reportRetentionHours: value.integer(1, 100_000).prefault('24').describe('How long a report is kept.'),
  reportLimit: value.integer(1).prefault('20000').describe('Most reports kept for one service.'),
  reportNotificationSeconds: seconds(1)
    .prefault('60')
    .describe('Least time between two notifications of the same kind of reports.'),
  sachAddress: value.group.prefault('224.0.0.120').describe('Group of the service announcement channel.'),
  sachPort: value.integer(1, 65535).prefault('55555').describe('UDP port of the service announcement channel.'),
  announcementLeadMs: value
    .integer(0, 60_000)
    .prefault('2000')
    .describe('How long a Files session is announced before its first file goes on air.'),
  sachRateKbps: value.integer(1).prefault('1000').describe('Rate of the service announcement channel.'),
  sachFdtLifetimeSeconds: value
    .integer(2, 31_536_000)
    .optional()
    .describe("Of that channel's FDT, which is renewed halfway; 300, or a day under `5g-mag`."),
  sachServiceId: value.integer(0, 14).prefault('1').describe('MBMS service id in the TMGI of that channel, 0 to 14.'),
  sachGzip: value
    .oneOf(['auto', 'always', 'never'])
    .prefault('auto')
    .describe('When that channel carries a gzip file: `auto`, `always` or `never`.'),
  mabrAddress: value.group.optional().describe('Group of the DVB-MABR gateway configuration; off when not set.'),
  mabrPort: value.integer(1, 65535).optional().describe('UDP port of that configuration.'),
  announcementValiditySeconds: value
    .integer(2, 31_536_000)
    .prefault('86400')
    .describe('Longest validity of an announced fragment; it is renewed halfway.'),
  cancellationSeconds: value
    .integer(0, 86_400)
    .prefault('60')
    .describe('How long a cancelled session stays in the announcement.'),
  nrArfcn: value.integer(0, 3_279_165).prefault('368500').describe('Carrier that 5G services announce.'),
  radioEarfcn: value.integer(0, 262_143).prefault('68616').describe('Carrier that MBMS services announce.'),
  radioSubcarrierSpacingKhz: value
    .oneOf(['0.37', '1.25', '2.5', '7.5', '15'])
    .prefault('1.25')
    .describe('Its subcarrier spacing: 0.37, 1.25, 2.5, 7.5 or 15.'),
  radioBandwidthMhz: value
    .oneOf(['1.4', '3', '5', '6', '7', '8', '10', '15', '20'])
    .prefault('8')
    .describe('Its bandwidth: 1.4, 3, 5, 6, 7, 8, 10, 15 or 20.'),
});

/** All paths are absolute. */
export type Settings = z.output<typeof settingsSchema> & { spoolDir: string };
export type SettingName = keyof Settings;

export const SETTING_NAMES = Object.keys(settingsSchema.shape) as SettingName[];

/** The values of these are never repeated in a message. */
export const SECRETS: SettingName[] = ['databaseUrl', 'redisUrl', 'labToken', 'operatorToken'];

export function isPath(name: SettingName): boolean {
  return settingsSchema.shape[name].unwrap() === value.path;
}

/** The setting's key in the file, and its flag. */
export function keyOf(name: SettingName): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** The setting's variables, the strongest first. */
export function variablesOf(name: SettingName): string[] {
  const bare = keyOf(name).replaceAll('-', '_').toUpperCase();
  return name === 'databaseUrl' || name === 'redisUrl' ? [`BMSC_${bare}`, bare] : [`BMSC_${bare}`];
}
