// The records and callbacks of the File Delivery API, under the names of TS 26.347 6.2.3.
import type { RegisterAppData, RegisterResponse } from '../api/registration';
import type { ServiceInfo } from '../api/service-info';
import type { AddSAResponse } from '../core/discovery';
import type { FdErrorCode } from '../error';

export type FdState = 'NON_AVAILABLE' | 'IDLE' | 'REGISTERED' | 'CAPTURE_NOTIFY' | 'CAPTURE_BACKGROUND';

export interface RegisterFdAppData extends RegisterAppData {
  /** The application's own folder, to which files are copied. Without one they are fetched over HTTP. */
  locationPath?: string;
  /** Seconds for which captures go on after deregistration. */
  registrationValidityDuration?: number;
}

export interface RegisterFdResponse extends RegisterResponse {
  acceptedFdRegistrationValidityDuration: number;
}

export interface FdServiceInfo extends ServiceInfo {
  fileUriList: string[];
  /** Unix seconds. Both are 0 when no period lies ahead, and the end is 0 when it is open. */
  activeDownloadPeriodStartTime: number;
  activeDownloadPeriodEndTime: number;
}

export interface StopFdCaptureData {
  serviceId: string;
  /** Empty or absent for all files, ending in `/` for all below it, or else one file's URL. */
  fileUri?: string;
}

export interface StartFdCaptureData extends StopFdCaptureData {
  disableFileCopy?: boolean;
  captureOnce?: boolean;
}

export interface ActiveFdService {
  serviceId: string;
  fileUriList: string[];
}

export interface FileInfo {
  fileUri: string;
  /** A path below `locationPath`, or a URL on the client's HTTP interface. */
  fileLocation: string;
  contentType: string;
  /** Seconds for which the URL stays good; 0 for a path. */
  availabilityDeadline: number;
}

export interface FdDownloadStateInfo {
  fileUri: string;
  state: 'FD_REQUESTED' | 'FD_SCHEDULED' | 'FD_IN_PROGRESS' | 'FD_RECEIVED';
}

export interface FdEvents {
  registerFdResponse: [RegisterFdResponse];
  fileAvailable: [{ serviceId: string } & FileInfo];
  fileDownloadFailure: [{ serviceId: string; fileUri: string; errorMsg: string }];
  fileListAvailable: [{ serviceId: string }];
  fileDownloadStateUpdate: [{ serviceId: string }];
  fdServiceListUpdate: [];
  fdServiceError: [{ serviceId: string; fileUri: string; errorCode: FdErrorCode; errorMsg: string }];
  insufficientStorage: [
    { serviceId: string; fileUri: string; locationPath: string; storageNeeded: number; errorMsg: string },
  ];
  inaccessibleLocation: [{ serviceId: string; locationPath: string; errorMsg: string }];
  addSAResponse: [AddSAResponse];
}
