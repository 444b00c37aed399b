// `bmsc-emulator/xmb`: a typed client for content providers.
/// <reference types="node" preserve="true" />
export type {
  DeliveryMode,
  Feature,
  InvalidParam,
  ReportKind,
  ReportSummary,
  ReportView as Report,
  SessionState,
} from '@bmsc/provisioning';
export { type Answer, type Connection, type Credentials, type RequestBody, XmbError } from './connection';
export { connectToLab, type LabClients, type LabFile, readLabFile } from './lab-file';
export type { Notification, NotificationName, Service, ServiceUpdate, Session, SessionUpdate } from './resources';
export { type FeatureRequest, type ReportFilter, XmbClient } from './xmb-client';
