// The Media Streaming Service API (TS 26.347 6.3): DASH and HLS services, which play from the client's HTTP interface.
import type { ReceivedService } from '@bmsc/announcement';
import type { Core } from '../core/core';
import type { AddSAResponse } from '../core/discovery';
import { MbmsError, type StreamingErrorCode } from '../error';
import type { StreamingStalledReason } from '../live/coverage';
import { availabilityOf, formatsOf, type ServiceFormat } from '../live/status';
import { METRICS_PATH } from '../reports/metrics';
import { type Callbacks, promised, type RegisterAppData, type RegisterResponse } from './registration';
import { ServiceApi } from './service-api';
import { type PeriodAndAreas, periodAndAreas, type ServiceInfo, serviceInfo } from './service-info';

export interface StreamingServiceInfo extends ServiceInfo, PeriodAndAreas {
  serviceFormatList: ServiceFormat[];
}

export interface MetricsCollectionData {
  serviceId: string;
  active: boolean;
  /** Without `parameters`, all metrics are collected. */
  configuration?: { parameters?: string[] };
}

export type StreamingState = 'NON_AVAILABLE' | 'IDLE' | 'REGISTERED' | 'ACTIVE' | 'STALLED';

export interface StreamingEvents {
  registerStreamingResponse: [RegisterResponse];
  streamingServiceListUpdate: [];
  serviceStarted: [{ serviceId: string }];
  serviceStopped: [{ serviceId: string }];
  serviceStalled: [{ serviceId: string; reason: StreamingStalledReason }];
  streamingServiceError: [{ serviceId: string; errorCode: StreamingErrorCode; errorMsg: string }];
  addSAResponse: [AddSAResponse];
}

interface Started {
  /** What the application was last told: that the service has started, or why it has stalled. */
  told?: 'started' | StreamingStalledReason;
  metricsId?: string;
}

export class MediaStreamingApi extends ServiceApi<StreamingServiceInfo, StreamingEvents> {
  private readonly started = new Map<string, Started>();

  constructor(core: Core) {
    super(core, 'streamingServiceListUpdate');
  }

  /** Of 6.3.2.1, for one service. */
  state(serviceId = ''): StreamingState {
    if (!this.registration.isOpen) return this.core.isOpen ? 'IDLE' : 'NON_AVAILABLE';
    const told = this.started.get(serviceId)?.told;
    if (!told) return 'REGISTERED';
    return told === 'started' ? 'ACTIVE' : 'STALLED';
  }

  registerStreamingApp(data: RegisterAppData, callBack: Callbacks<StreamingEvents> = {}): Promise<RegisterResponse> {
    const response = this.registration.refusal(data) ?? this.registration.open(data, callBack);
    if (this.registration.isOpen) this.core.live.off('playback', this.tell).on('playback', this.tell);
    this.registration.notify('registerStreamingResponse', [response], callBack);
    return Promise.resolve(response);
  }

  async deregisterStreamingApp(): Promise<void> {
    this.registration.require();
    this.registration.close();
    this.core.live.off('playback', this.tell);
    await Promise.all([...this.started.keys()].map((serviceId) => this.release(serviceId)));
  }

  getStreamingServices(): Promise<StreamingServiceInfo[]> {
    return promised(() => this.registration.services());
  }

  setStreamingServiceClassFilter(serviceClassList: string[]): Promise<void> {
    return promised(() => this.registration.setClasses(serviceClassList));
  }

  /** Resolves once the bearers are joined. `serviceStarted` follows when there is something to play. */
  async startStreamingService(data: { serviceId: string }): Promise<void> {
    const serviceId = this.serviceIdOf(data);
    if (!this.registration.service(serviceId)) throw this.unknown(serviceId);
    if (!this.started.has(serviceId)) this.started.set(serviceId, {});
    const { joined } = this.core.live.hold(serviceId, this);
    this.tell(serviceId);
    // The service stays started: the bearer is tried again, and unicast may stand in.
    for (const fault of await joined) this.failure(serviceId, 'STREAMING_UNKNOWN_ERROR', fault);
  }

  async stopStreamingService(data: { serviceId: string }): Promise<void> {
    const serviceId = this.serviceIdOf(data);
    if (!this.started.has(serviceId)) {
      if (!this.registration.service(serviceId)) throw this.unknown(serviceId);
      throw this.failure(serviceId, 'STREAMING_UNKNOWN_ERROR', `The service ${serviceId} has not been started.`);
    }
    await this.release(serviceId);
    this.registration.notify('serviceStopped', [{ serviceId }]);
  }

  /** Gives the URL to poll, which stays the same when the parameters change, and is empty after the end. */
  metricsCollection(data: MetricsCollectionData): Promise<{ url: string }> {
    return promised(() => {
      const serviceId = this.serviceIdOf(data);
      const { active, configuration: { parameters } = {} } = data;
      if (typeof active !== 'boolean') throw new MbmsError('MISSING_PARAMETER', 'active must be true or false.');
      const started = this.started.get(serviceId);
      if (!started) throw new MbmsError('STREAMING_INVALID_SERVICE', `Start the service ${serviceId} first.`);
      if (!active && started.metricsId) this.core.metrics.stop(started.metricsId);
      started.metricsId = active ? this.core.metrics.start(serviceId, parameters, started.metricsId) : undefined;
      return { url: active ? `${this.core.url}${METRICS_PATH}/${started.metricsId}` : '' };
    });
  }

  private serviceIdOf(data: { serviceId?: unknown } | undefined): string {
    this.registration.require();
    if (typeof data?.serviceId === 'string') return data.serviceId;
    throw new MbmsError('MISSING_PARAMETER', 'Give the service as { serviceId }.');
  }

  private unknown(serviceId: string): MbmsError {
    const message = `No DASH or HLS service ${serviceId} is announced in the application's service classes.`;
    return this.failure(serviceId, 'STREAMING_INVALID_SERVICE', message);
  }

  private failure(serviceId: string, errorCode: StreamingErrorCode, errorMsg: string): MbmsError {
    this.registration.notify('streamingServiceError', [{ serviceId, errorCode, errorMsg }]);
    return new MbmsError(errorCode, errorMsg);
  }

  private release(serviceId: string): Promise<void> {
    const metricsId = this.started.get(serviceId)?.metricsId;
    if (metricsId) this.core.metrics.stop(metricsId);
    this.started.delete(serviceId);
    return this.core.live.release(serviceId, this);
  }

  /** A change between broadcast and unicast shows in the service list alone. */
  private readonly tell = (serviceId: string): void => {
    this.registration.compare();
    const started = this.started.get(serviceId);
    const playback = this.core.live.find(serviceId)?.playback;
    if (!started || !playback || playback.state === 'starting') return;
    const news = playback.state === 'playing' ? 'started' : playback.reason;
    if (news === started.told) return;
    started.told = news;
    if (news === 'started') this.registration.notify('serviceStarted', [{ serviceId }]);
    else this.registration.notify('serviceStalled', [{ serviceId, reason: news }]);
  };

  protected describe(service: ReceivedService): StreamingServiceInfo | undefined {
    if (service.kind !== 'application') return undefined;
    return {
      ...serviceInfo(service),
      ...availabilityOf(this.core, service),
      serviceFormatList: formatsOf(this.core, service),
      ...periodAndAreas(service),
    };
  }
}
