// What the service lists of the three APIs say of every service.
import type { ReceivedService } from '@bmsc/announcement';
import { isOutOfArea, servicePeriod } from '../core/schedule';
import { isHere } from '../core/service-areas';

export interface ServiceInfo {
  serviceId: string;
  serviceClass: string;
  serviceLanguage: string;
  serviceNameList: { name: string; lang: string }[];
  serviceBroadcastAvailability: 'BROADCAST_AVAILABLE' | 'BROADCAST_UNAVAILABLE' | 'SERVICE_UNAVAILABLE';
}

export function serviceInfo(service: ReceivedService): ServiceInfo {
  return {
    serviceId: service.serviceId,
    serviceClass: service.serviceClass ?? '',
    serviceLanguage: service.languages[0] ?? '',
    serviceNameList: service.names.map(({ name, lang = '' }) => ({ name, lang })),
    serviceBroadcastAvailability:
      service.sessions.some((session) => session.sdp && isHere(session)) && !isOutOfArea(service, Date.now() / 1000)
        ? 'BROADCAST_AVAILABLE'
        : 'BROADCAST_UNAVAILABLE',
  };
}

/** In Unix seconds. Both are 0 when no period lies ahead, and the end is 0 when it is open. */
export function periodOf(service: ReceivedService): { start: number; end: number } {
  const period = servicePeriod(service, Date.now() / 1000);
  return { start: period?.startSeconds ?? 0, end: period?.stopSeconds ?? 0 };
}

/** What the Media Streaming and the Packet Delivery API add. The times are those of `periodOf`. */
export interface PeriodAndAreas {
  activeServicePeriodStartTime: number;
  activeServicePeriodEndTime: number;
  SAIList: number[];
}

export function periodAndAreas(service: ReceivedService): PeriodAndAreas {
  const { start, end } = periodOf(service);
  return { activeServicePeriodStartTime: start, activeServicePeriodEndTime: end, SAIList: [...service.serviceAreas] };
}
