// The Packet Delivery Service API (TS 26.347 6.4): RTP and transparent services, forwarded to local ports.
import type { ReceivedService } from '@bmsc/announcement';
import { type PeriodAndAreas, periodAndAreas, type ServiceInfo, serviceInfo } from '../api/service-info';
import type { Core } from '../core/core';
import type { AddSAResponse } from '../core/discovery';
import { MbmsError, type PacketErrorCode } from '../error';
import { type Callbacks, promised, type RegisterAppData, type RegisterResponse } from '../api/registration';
import { ServiceApi } from '../api/service-api';
import { Forwarding, type PacketStalledReason } from './forwarding';
import { LOCAL_ADDRESS } from './local-sdp';

const SERVICE_TYPES = ['RTP', 'TRANSPARENT', 'TRANSPARENT-ROM'] as const;
export type PacketServiceType = (typeof SERVICE_TYPES)[number];

export interface RegisterPacketAppData extends RegisterAppData {
  serviceType: PacketServiceType;
}

export interface PacketServiceInfo extends ServiceInfo, PeriodAndAreas {
  /** On the client's HTTP interface. It answers while the service is started and not stalled. */
  sdpUri: string;
  interfaceName: string;
  /** Unicast access to the stream's last seconds, where the BM-SC offers it. */
  timeShift?: { uri: string; seconds: number };
}

export interface PacketEvents {
  registerPacketResponse: [RegisterResponse];
  packetServiceListUpdate: [];
  serviceStarted: [{ serviceId: string }];
  serviceStopped: [{ serviceId: string }];
  serviceStalled: [{ serviceId: string; reason: PacketStalledReason }];
  packetServiceError: [{ serviceId: string; errorCode: PacketErrorCode; errorMsg: string }];
  addSAResponse: [AddSAResponse];
}

export class PacketDeliveryApi extends ServiceApi<PacketServiceInfo, PacketEvents> {
  private serviceType: PacketServiceType = 'RTP';
  private readonly started = new Map<string, Forwarding>();
  private readonly pathPrefix: string;

  constructor(core: Core) {
    super(core, 'packetServiceListUpdate');
    this.pathPrefix = core.packetRadio.newPathPrefix();
  }

  registerPacketApp(data: RegisterPacketAppData, callBack: Callbacks<PacketEvents> = {}): Promise<RegisterResponse> {
    const refusal = this.registration.refusal(data) ?? typeRefusal(data);
    if (!refusal) this.serviceType = data.serviceType;
    const response = refusal ?? this.registration.open(data, callBack);
    this.registration.notify('registerPacketResponse', [response], callBack);
    return Promise.resolve(response);
  }

  async deregisterPacketApp(): Promise<void> {
    this.registration.require();
    this.registration.close();
    await Promise.all([...this.started.keys()].map((serviceId) => this.end(serviceId)));
  }

  getPacketServices(): Promise<PacketServiceInfo[]> {
    return promised(() => this.registration.services());
  }

  setPacketServiceClassFilter(serviceClassList: string[]): Promise<void> {
    return promised(() => this.registration.setClasses(serviceClassList));
  }

  /** Resolves once the flows are joined. A service that is started already stays as it is. */
  async startPacketService({ serviceId }: { serviceId: string }): Promise<void> {
    const { registration, core } = this;
    registration.require();
    if (!registration.service(serviceId)) {
      throw this.refuse(serviceId, 'PACKET_INVALID_SERVICE', `${serviceId} is not among this application's services.`);
    }
    const forwarding =
      this.started.get(serviceId) ??
      new Forwarding(core, serviceId, (state) => {
        if (state === 'ACTIVE') registration.notify('serviceStarted', [{ serviceId }]);
        else registration.notify('serviceStalled', [{ serviceId, reason: state }]);
      });
    this.started.set(serviceId, forwarding);
    core.packetRadio.offers.set(this.pathOf(serviceId), forwarding);
    try {
      await forwarding.look();
    } catch (error) {
      if (this.started.get(serviceId) === forwarding) await this.end(serviceId);
      throw this.refuse(
        serviceId,
        'PACKET_UNKNOWN_ERROR',
        `${serviceId} cannot be started: ${(error as Error).message}`,
      );
    }
  }

  async stopPacketService({ serviceId }: { serviceId: string }): Promise<void> {
    this.registration.require();
    if (!this.started.has(serviceId)) {
      const errorCode = this.registration.service(serviceId) ? 'PACKET_UNKNOWN_ERROR' : 'PACKET_INVALID_SERVICE';
      throw this.refuse(serviceId, errorCode, `${serviceId} is not started.`);
    }
    await this.end(serviceId);
    this.registration.notify('serviceStopped', [{ serviceId }]);
  }

  /** The state of 6.4.2.1, for one service. */
  state(serviceId: string): 'NON_AVAILABLE' | 'IDLE' | 'REGISTERED' | 'ACTIVE' | 'STALLED' {
    if (!this.registration.isOpen) return this.core.isOpen ? 'IDLE' : 'NON_AVAILABLE';
    const state = this.started.get(serviceId)?.state;
    return state === undefined ? 'REGISTERED' : state === 'ACTIVE' ? state : 'STALLED';
  }

  private async end(serviceId: string): Promise<void> {
    const forwarding = this.started.get(serviceId);
    this.started.delete(serviceId);
    this.core.packetRadio.offers.delete(this.pathOf(serviceId));
    await forwarding?.close();
  }

  private refuse(serviceId: string, errorCode: PacketErrorCode, errorMsg: string): MbmsError {
    this.registration.notify('packetServiceError', [{ serviceId, errorCode, errorMsg }]);
    return new MbmsError(errorCode, errorMsg);
  }

  private pathOf(serviceId: string): string {
    return `${this.pathPrefix}${encodeURIComponent(serviceId)}.sdp`;
  }

  protected describe(service: ReceivedService): PacketServiceInfo | undefined {
    if (typeOf(service) !== this.serviceType) return undefined;
    return {
      ...serviceInfo(service),
      sdpUri: this.core.url + this.pathOf(service.serviceId),
      interfaceName: LOCAL_ADDRESS,
      ...periodAndAreas(service),
      timeShift: service.sessions.find(({ timeShift }) => timeShift)?.timeShift,
    };
  }
}

function typeOf({ kind, receiveOnly }: ReceivedService): PacketServiceType | undefined {
  if (kind === 'transport') return receiveOnly ? 'TRANSPARENT-ROM' : 'TRANSPARENT';
  return kind === 'streaming' ? 'RTP' : undefined;
}

function typeRefusal({ serviceType }: RegisterPacketAppData): RegisterResponse | undefined {
  if (SERVICE_TYPES.includes(serviceType)) return undefined;
  const message = `serviceType must be one of: ${SERVICE_TYPES.join(', ')}.`;
  return { value: serviceType ? 'NON_SUPPORTED_SERVICE_TYPE' : 'MISSING_PARAMETER', message };
}
