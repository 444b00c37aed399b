// `bmsc-emulator/client`: the MBMS client of TS 26.347, and a simulated audience.
/// <reference types="node" preserve="true" />
export type { ChannelSettings, Outage } from '@bmsc/channel';
export type {
  MediaStreamingApi,
  MetricsCollectionData,
  StreamingEvents,
  StreamingServiceInfo,
  StreamingState,
} from './api/media-streaming';
export type { Callbacks, RegisterAppData, RegisterResponse } from './api/registration';
export type { ServiceInfo } from './api/service-info';
export { Audience, type AudienceEvents, type AudienceOptions } from './audience/audience';
export type { AudienceSummary, FileTally, Tally } from './audience/tally';
export { type ClientEvents, MbmsClient } from './client';
export { type ErrorCode, type FdErrorCode, MbmsError, type PacketErrorCode, type StreamingErrorCode } from './error';
export type { FileDeliveryApi } from './files/file-delivery';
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
export type { AddSAResponse } from './core/discovery';
export type { FileStatus, ServiceStatus } from './http/status';
export type { Playback, StreamingStalledReason } from './live/coverage';
export type { ServiceFormat } from './live/status';
export type { ClientOptions } from './options';
export type { PacketStalledReason } from './packets/forwarding';
export type {
  PacketDeliveryApi,
  PacketEvents,
  PacketServiceInfo,
  PacketServiceType,
  RegisterPacketAppData,
} from './packets/packet-delivery';
export type { GetOptions, Resource } from './url/url-handler';
