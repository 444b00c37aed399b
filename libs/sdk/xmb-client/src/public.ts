// `bmsc-emulator/xmb`: a typed client for content providers.
/// <reference types="node" preserve="true" />
export type { DeliveryMode, Feature, InvalidParam, ReportKind, SessionState } from '@bmsc/model';
export type { ReportSummary } from '@bmsc/xmb-format';
export { type Answer, type Connection, type Credentials, type RequestBody, XmbError } from './connection';
export { connectToLab, type LabClients, type LabFile, readLabFile } from './lab-file';
export type {
  Id,
  Notification,
  NotificationName,
  PushedFile,
  Report,
  Service,
  ServiceUpdate,
  Session,
  SessionUpdate,
} from './resources';
export {
  type FeatureRequest,
  type LongPoll,
  type PushedFileFilter,
  type PushOptions,
  type ReportFilter,
  XmbClient,
} from './xmb-client';
