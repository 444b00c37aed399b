// The JSON of xMB-C (TS 29.116), and its mapping to and from the session model. Pure.
export * from './field-names';
export * from './notifications';
export * from './overview';
export * from './reports';
export { prefersStrict, withIgnored, type Handling, type XmbRequest } from './requests/request';
export * from './root';
export * from './services/features';
export * from './services/mapping';
export { serviceRequestSchema, serviceSchema, type ServiceView } from './services/schema';
export * from './sessions/change';
export {
  pushedFileSchema,
  showPushedFile,
  SHOWN_STATUSES,
  shownStatus,
  type FileEntryView,
  type PushedFileView,
} from './sessions/file-list';
export { channelSchema } from './sessions/own/channel';
export { SECTION_OF_TYPE, sessionRequestSchema, sessionSchema, type SessionView } from './sessions/schema';
export { sessionPath } from './sessions/session-url';
export * from './sessions/show';
