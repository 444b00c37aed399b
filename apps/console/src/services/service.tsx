// What the pages of a service and of its sessions share: reading it, naming it, and its form's entries.
import type { ServiceView } from '@bmsc/xmb-format';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useRead } from '../api/queries';
import type { ApiError } from '../api/request';
import type { EntryGroup } from '../forms/entries';
import { servicePage, serviceResource, type ServiceAddress } from '../sessions/address';
import { Link } from '../shell/router';

export const NAME_OF_SYSTEM = { mbms: 'MBMS', 'mbs-broadcast': '5G broadcast', 'mbs-multicast': '5G multicast' };

export const SERVICE_GROUPS: EntryGroup[] = [
  {
    entries: [
      { path: 'service-names', label: 'Name', kind: 'name', placeholder: 'Evening news' },
      { path: 'service-languages', label: 'Languages', kind: 'list', placeholder: 'en, de-CH' },
      { path: 'service-class', label: 'Class', placeholder: "The operator's", hint: 'Receivers filter by it.' },
      { path: 'x-bmsc.system', label: 'System', options: NAME_OF_SYSTEM },
      { path: 'consumption-reporting-configuration', label: 'Consumption reports', kind: 'presence' },
      { path: 'push-notification-url', label: 'Notification URL', placeholder: 'None' },
    ],
  },
];

export const serviceName = (id: number, name?: string | null): string => name || `Service ${id}`;

export function useService(at: ServiceAddress): UseQueryResult<ServiceView, ApiError> {
  return useRead<ServiceView>({ path: serviceResource(at), provider: at.provider }, 10_000);
}

export function ServiceTrail({ at, service }: { at: ServiceAddress; service?: ServiceView }): ReactNode {
  return (
    <>
      <Link to="/">Overview</Link> / {at.provider} /{' '}
      <Link to={servicePage(at)}>{serviceName(at.serviceId, service?.['service-names'][0])}</Link>
    </>
  );
}
