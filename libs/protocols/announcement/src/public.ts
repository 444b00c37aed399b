// `bmsc-emulator/announcement`: service announcements, written and read.
/// <reference types="node" preserve="true" />
export type { BundleFile } from './bundle/multipart-writer';
export { readBundle, type Bundle, type ReceivedService, type ReceivedSession } from './bundle/read-bundle';
export type { ReadOptions, ReceivedFragment } from './bundle/read-fragments';
export { writeBundle, type VersionedFragment } from './bundle/write-bundle';
export { AnnouncementError } from '@bmsc/sdp';
export type { FragmentContent } from './fragments/content';
export type { EnvelopeItem, Validity } from './fragments/envelope';
export type { Filter, LocationLogic, LocationRule, SimpleFilter } from './fragments/filter';
export type { Fragment } from './fragments/fragment';
export type {
  ConsumptionReporting,
  Procedure,
  Procedures,
  RankedServer,
  ReceptionReporting,
} from './fragments/procedures';
export type {
  Datacasting,
  Period,
  ReceivedSchedule,
  RecurringSession,
  ScheduledFile,
  ScheduleOverride,
} from './fragments/schedule';
export { type FecDeclaration, type Flow, readSdp, type SessionDescription } from '@bmsc/sdp';
export {
  type FluteSessionDescription,
  type MbsServiceType,
  type Profile,
  type QoeRequest,
  writeFluteSdp,
} from '@bmsc/sdp';
export type {
  AppService,
  Availability,
  DeliveryMethod,
  MoodConfiguration,
  RadioParameters,
  ServiceName,
  TimeShift,
  UserService,
} from './fragments/usd';
export { type DnsUrl, formatMbmsUrl, type LabelUrl, type MbmsUrl, parseMbmsUrl, type ReceiveOnlyUrl } from './mbms-url';
export type { MbsDistribution } from './mbs/distribution';
export type { MbsAvailability, MbsDescription, TrackingArea } from './mbs/model';
export {
  type ApplicationDelivery,
  type ServiceAnnouncement,
  type SessionAnnouncement,
  writeServiceFragments,
} from './service-fragments';
export { formatTmgi, parseTmgi, type Tmgi } from '@bmsc/sdp';
