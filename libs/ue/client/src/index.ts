// The MBMS client of TS 26.347, and the parts of it from which an audience is built.
export {
  MediaStreamingApi,
  type MetricsCollectionData,
  type StreamingEvents,
  type StreamingServiceInfo,
  type StreamingState,
} from './api/media-streaming';
export type { Callbacks, RegisterAppData, RegisterResponse } from './api/registration';
export type { ServiceInfo } from './api/service-info';
export { type ClientEvents, MbmsClient } from './client';
export { Core } from './core/core';
export type { AddSAResponse } from './core/discovery';
export { Tuner } from './core/tuner';
export { type ErrorCode, type FdErrorCode, MbmsError, type PacketErrorCode, type StreamingErrorCode } from './error';
export { FileDeliveryApi } from './files/file-delivery';
export type {
  ActiveFdService,
  FdDownloadStateInfo,
  FdEvents,
  FdServiceInfo,
  FdState,
  FileInfo,
  RegisterFdAppData,
  RegisterFdResponse,
  StartFdCaptureData,
  StopFdCaptureData,
} from './files/types';
export type { FileStatus, ServiceStatus } from './http/status';
export type { Playback, StreamingStalledReason } from './live/coverage';
export type { ServiceFormat } from './live/status';
export { type ClientOptions, type Settings, settingsOf } from './options';
export type { PacketStalledReason } from './packets/forwarding';
export {
  PacketDeliveryApi,
  type PacketEvents,
  type PacketServiceInfo,
  type PacketServiceType,
  type RegisterPacketAppData,
} from './packets/packet-delivery';
export { backOffMs, type Receiver } from './procedures/receiver';
export { FollowedSession, FollowedSessions, GRACE_MS } from './procedures/sessions';
export { Unicast } from './procedures/unicast';
export { canRepair, repairFile } from './repair/repair-file';
export type { Repairable } from './repair/repairable';
export { transmissionEndMs } from './repair/transmission-end';
export { type Outcome, ServiceReports } from './reports/service-reports';
export type { GetOptions, Resource } from './url/url-handler';
