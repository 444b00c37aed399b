// What the service lists say of a DASH or HLS service.
import type { ReceivedService } from '@bmsc/announcement';
import type { ServiceInfo } from '../api/service-info';
import type { Core } from '../core/core';
import { entryPointsOf } from '../core/places';
import type { Playback } from './coverage';

export interface ServiceFormat {
  mimeType: string;
  manifestUri: string;
}

export interface LiveStatus {
  serviceFormatList?: ServiceFormat[];
  /** While the service is started. */
  playback?: Playback;
  /** What its fallback has fetched since then. */
  unicast?: { objects: number; bytes: number };
}

export function formatsOf(core: Core, service: ReceivedService, origin?: string): ServiceFormat[] {
  return entryPointsOf(service).map(({ uri, mimeType }) => ({
    mimeType,
    manifestUri: core.urlOf(service.serviceId, uri, origin),
  }));
}

/** Only a started service is listened to. Of any other, the announcement alone tells. */
export function availabilityOf(core: Core, { serviceId }: ReceivedService): Partial<ServiceInfo> {
  const playback = core.live.find(serviceId)?.playback;
  if (playback?.state === 'stalled') return { serviceBroadcastAvailability: 'SERVICE_UNAVAILABLE' };
  const isUnicast = playback?.state === 'playing' && playback.access === 'unicast';
  return isUnicast ? { serviceBroadcastAvailability: 'BROADCAST_UNAVAILABLE' } : {};
}

export function liveStatus(core: Core, service: ReceivedService, origin: string): LiveStatus & Partial<ServiceInfo> {
  if (service.kind !== 'application') return {};
  const live = core.live.find(service.serviceId);
  return {
    ...availabilityOf(core, service),
    serviceFormatList: formatsOf(core, service, origin),
    ...(live && { playback: live.playback, unicast: { ...live.fallback.fetched } }),
  };
}
