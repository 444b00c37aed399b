// `bmsc-emulator/client`: the MBMS client of TS 26.347, and a simulated audience.
/// <reference types="node" preserve="true" />
export type { ChannelSettings, Outage } from '@bmsc/loss-model';
export type {
  MediaStreamingApi,
  MetricsCollectionData,
  StreamingEvents,
  StreamingServiceInfo,
  StreamingState,
} from '@bmsc/client';
export type { Callbacks, RegisterAppData, RegisterResponse } from '@bmsc/client';
export type { ServiceInfo } from '@bmsc/client';
export { Audience, type AudienceEvents, type AudienceOptions } from '@bmsc/audience';
export type { AudienceSummary, FileTally, Tally } from '@bmsc/audience';
export { type ClientEvents, MbmsClient } from '@bmsc/client';
export {
  type ErrorCode,
  type FdErrorCode,
  MbmsError,
  type PacketErrorCode,
  type StreamingErrorCode,
} from '@bmsc/client';
export type { FileDeliveryApi } from '@bmsc/client';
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
} from '@bmsc/client';
export type { AddSAResponse } from '@bmsc/client';
export type { FileStatus, ServiceStatus } from '@bmsc/client';
export type { Playback, StreamingStalledReason } from '@bmsc/client';
export type { ServiceFormat } from '@bmsc/client';
export type { ClientOptions } from '@bmsc/client';
export type { PacketStalledReason } from '@bmsc/client';
export type {
  PacketDeliveryApi,
  PacketEvents,
  PacketServiceInfo,
  PacketServiceType,
  RegisterPacketAppData,
} from '@bmsc/client';
export type { GetOptions, Resource } from '@bmsc/client';
