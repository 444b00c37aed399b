// The File Delivery Application Service API (TS 26.347 6.2.3), for one application.
import { EventEmitter } from 'node:events';
import type { ReceivedService } from '@bmsc/announcement';
import { API_VERSION, type Callbacks, promised, type RegisterResponse, Registration } from '../api/registration';
import { periodOf, serviceInfo } from '../api/service-info';
import type { Core } from '../core/core';
import type { AddSAResponse } from '../core/discovery';
import { scheduledFiles } from '../core/schedule';
import { type FdErrorCode, MbmsError } from '../error';
import { Application } from './application';
import type { CaptureRequests } from './capture-requests';
import type {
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
} from './types';

export class FileDeliveryApi extends EventEmitter<FdEvents> {
  private readonly registration: Registration<FdServiceInfo>;
  private application: Application | undefined;

  /** `applications` are the client's, by `appId`. */
  constructor(
    private readonly core: Core,
    private readonly applications: Map<string, Application>,
  ) {
    super();
    this.registration = new Registration(core, this, 'fdServiceListUpdate', describe);
  }

  /** The state of 6.2.2.1 for one service or, without one, for the application as a whole. */
  state(serviceId?: string): FdState {
    if (!this.core.isOpen) return 'NON_AVAILABLE';
    const capturing = this.activeServices(serviceId).length > 0;
    if (this.registration.isOpen) return capturing ? 'CAPTURE_NOTIFY' : 'REGISTERED';
    return capturing && this.application?.inBackground ? 'CAPTURE_BACKGROUND' : 'IDLE';
  }

  getVersion(): Promise<string> {
    return Promise.resolve(API_VERSION);
  }

  registerFdApp(data: RegisterFdAppData, callBack: Callbacks<FdEvents> = {}): Promise<RegisterFdResponse> {
    const refusal = this.registration.refusal(data) ?? refusalOfOptions(data);
    const response = refusal
      ? { ...refusal, acceptedFdRegistrationValidityDuration: 0 }
      : this.register(data, callBack);
    this.registration.notify('registerFdResponse', [response], callBack);
    for (const [serviceId, capture] of refusal ? [] : this.registered().captures) {
      if (capture.hasUntoldFiles) this.registration.notify('fileListAvailable', [{ serviceId }]);
    }
    return Promise.resolve(response);
  }

  async deregisterFdApp(): Promise<void> {
    const application = this.registered();
    this.registration.close();
    await application.detach();
  }

  getFdServices(): Promise<FdServiceInfo[]> {
    return promised(() => this.registration.services());
  }

  setFdServiceClassFilter(serviceClassList: string[]): Promise<void> {
    return promised(() => this.registration.setClasses(serviceClassList));
  }

  setFdStorageLocation(locationPath: string): Promise<void> {
    return promised(() => {
      const application = this.registered();
      if (typeof locationPath !== 'string') throw new MbmsError('MISSING_PARAMETER', LOCATION_FAULT);
      application.locationPath = locationPath;
    });
  }

  /** Resolves once the service's bearers are joined. One that cannot be is tried again, and the request stands. */
  async startFdCapture({
    serviceId,
    fileUri = '',
    disableFileCopy = false,
    captureOnce = false,
  }: StartFdCaptureData): Promise<void> {
    const faults = await this.changeRequests(serviceId, fileUri, false, (requests) =>
      requests.add({ fileUri, disableFileCopy, captureOnce }),
    );
    for (const errorMsg of faults) {
      this.application?.notify('fdServiceError', { serviceId, fileUri, errorCode: 'FD_UNKNOWN_ERROR', errorMsg });
    }
  }

  /** A capture can be stopped even when its service is no longer listed. */
  async stopFdCapture({ serviceId, fileUri = '' }: StopFdCaptureData): Promise<void> {
    await this.changeRequests(serviceId, fileUri, this.activeServices(serviceId).length > 0, (requests) =>
      requests.remove(fileUri),
    );
  }

  getFdActiveServices(serviceId?: string): Promise<ActiveFdService[]> {
    return promised(() => {
      this.registration.require();
      return this.activeServices(serviceId);
    });
  }

  /** The files of which the application has not been told. Each is listed once. */
  getFdAvailableFileList(serviceId: string): Promise<FileInfo[]> {
    return promised(() => this.registered().captures.get(serviceId)?.takeUntoldFiles() ?? []);
  }

  getFdDownloadStateList(serviceId: string): Promise<FdDownloadStateInfo[]> {
    return promised(() => this.registered().captures.get(serviceId)?.states() ?? []);
  }

  /** Takes a path, or a URL of the scheme file, http or https. The file's kind is told from its bytes. */
  async addSA(saFileLocation: string, mimeType?: string): Promise<AddSAResponse> {
    const application = this.registered();
    const response = await this.core.discovery.answerAddSA(saFileLocation, mimeType);
    application.notify('addSAResponse', response);
    return response;
  }

  private register(data: RegisterFdAppData, callBack: Callbacks<FdEvents>): RegisterFdResponse {
    const { appId, locationPath = '', registrationValidityDuration = 0 } = data;
    const application =
      this.applications.get(appId) ?? new Application(this.core, () => this.applications.delete(appId));
    if (this.registration.isOpen && this.application !== application) void this.application?.detach();
    this.applications.set(appId, application);
    this.application = application;
    application.locationPath = locationPath;
    application.validitySeconds = Math.min(
      registrationValidityDuration,
      this.core.settings.maxRegistrationValiditySeconds,
    );
    application.attach(this.registration);
    return {
      ...this.registration.open(data, callBack),
      acceptedFdRegistrationValidityDuration: application.validitySeconds,
    };
  }

  private registered(): Application {
    this.registration.require();
    return this.application as Application;
  }

  private activeServices(only: string | undefined): ActiveFdService[] {
    return [...(this.application?.captures ?? [])]
      .filter(([serviceId, capture]) => capture.isActive && serviceId === (only ?? serviceId))
      .map(([serviceId, capture]) => ({ serviceId, fileUriList: capture.requests.fileUris }));
  }

  /** A refusal is both notified and thrown. */
  private changeRequests(
    serviceId: string,
    fileUri: string,
    evenIfUnlisted: boolean,
    change: (requests: CaptureRequests) => void,
  ): Promise<string[]> {
    const application = this.registered();
    if (typeof fileUri !== 'string') throw new MbmsError('MISSING_PARAMETER', 'fileUri must be a URL, or empty.');
    try {
      if (!evenIfUnlisted && !this.registration.service(serviceId)) {
        throw new MbmsError(
          'FD_INVALID_SERVICE',
          `No file service "${serviceId}" is announced in the application's classes.`,
        );
      }
      const capture = application.capture(serviceId);
      change(capture.requests);
      return capture.apply();
    } catch (error) {
      const { code, message: errorMsg } = error as MbmsError;
      application.notify('fdServiceError', { serviceId, fileUri, errorCode: code as FdErrorCode, errorMsg });
      throw error;
    }
  }
}

const LOCATION_FAULT = 'locationPath must be the path of a folder, or empty.';

function refusalOfOptions({
  locationPath = '',
  registrationValidityDuration: seconds = 0,
}: RegisterFdAppData): RegisterResponse | undefined {
  if (typeof locationPath !== 'string') return { value: 'MISSING_PARAMETER', message: LOCATION_FAULT };
  if (typeof seconds === 'number' && seconds >= 0) return undefined;
  return { value: 'MISSING_PARAMETER', message: 'registrationValidityDuration must be a number of seconds, from 0.' };
}

function describe(service: ReceivedService): FdServiceInfo | undefined {
  if (service.kind !== 'files') return undefined;
  const { start, end } = periodOf(service);
  return {
    ...serviceInfo(service),
    fileUriList: scheduledFiles(service, Date.now() / 1000),
    activeDownloadPeriodStartTime: start,
    activeDownloadPeriodEndTime: end,
  };
}
