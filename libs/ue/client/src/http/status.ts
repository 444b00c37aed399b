// The list of services and their files, as `GET /services` gives it.
import { type ServiceInfo, serviceInfo } from '../api/service-info';
import type { Core } from '../core/core';
import { type LiveStatus, liveStatus } from '../live/status';

export interface FileStatus {
  fileUri: string;
  url: string;
  state: 'receiving' | 'incomplete' | 'received';
  contentType: string;
  /** While a file is unfinished, both count its bytes as they are transferred. */
  size: number;
  receivedBytes: number;
}

export interface ServiceStatus extends ServiceInfo, LiveStatus {
  /** `application` is DASH or HLS, and `streaming` is RTP. */
  kind: 'files' | 'application' | 'streaming' | 'transport';
  files: FileStatus[];
  /** Of a packet service that an application has started: what a player opens. */
  sdpUri?: string;
}

export function serviceStatuses(core: Core, origin = core.url): ServiceStatus[] {
  const statuses = new Map<string, ServiceStatus>();
  for (const [serviceId, service] of core.directory.services) {
    statuses.set(serviceId, {
      ...serviceInfo(service),
      ...liveStatus(core, service, origin),
      kind: service.kind,
      files: [],
    });
  }
  for (const [path, { serviceId }] of core.packetRadio.offers) {
    const status = statuses.get(serviceId);
    if (status) status.sdpUri ??= origin + path;
  }
  const list = (serviceId: string, fileUri: string, status: Omit<FileStatus, 'fileUri' | 'url'>): void =>
    void statuses.get(serviceId)?.files.push({ fileUri, url: core.urlOf(serviceId, fileUri, origin), ...status });
  for (const { serviceId, uri, contentType, size } of core.store.all) {
    list(serviceId, uri, { state: 'received', contentType, size, receivedBytes: size });
  }
  for (const [serviceId, { downloads }] of core.receptions) {
    for (const { object, incomplete, bytes } of downloads.values()) {
      list(serviceId, object.file.contentLocation, {
        state: incomplete ? 'incomplete' : 'receiving',
        contentType: object.file.contentType ?? '',
        size: object.oti?.transferLength ?? bytes,
        receivedBytes: object.receivedBytes,
      });
    }
  }
  return [...statuses.values()];
}
