// The rows of the schedule: one for each session, and one for each service that has none.
import type { ServiceOutline, SessionOutline } from '@bmsc/xmb-format';
import type { UseQueryResult } from '@tanstack/react-query';
import { useRead } from '../api/queries';
import { OPERATOR, type ApiError } from '../api/request';
import { serviceName } from '../services/service';
import { standingOf, type Standing } from '../sessions/state-badge';

export interface Row {
  key: string;
  service: ServiceOutline;
  session?: SessionOutline & { standing: Standing };
}

export function useOverview(service?: number): UseQueryResult<ServiceOutline[], ApiError> {
  return useRead<ServiceOutline[]>({ path: `${OPERATOR}/overview${service ? `?service=${service}` : ''}` });
}

export function rowsOf(services: ServiceOutline[]): Row[] {
  return services.flatMap((service): Row[] => {
    if (service.sessions.length === 0) return [{ key: `${service.id}`, service }];
    return service.sessions.map((session) => ({
      key: `${service.id}.${session.id}`,
      service,
      session: { ...session, standing: standingOf(session.state, session.paused) },
    }));
  });
}

/** Every word of the search must be somewhere in the row. */
export function searched(rows: Row[], search: string): Row[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return rows;
  return rows.filter(({ service, session }) => {
    const own = session
      ? `#${session.id} ${session.label ?? ''} ${session.type} ${session.address}:${session.port}`
      : '';
    const text = `${serviceName(service.id, service.name)} ${service.provider} ${own}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

/** A bearer that sessions share counts once. */
export function rateOnAir(rows: Row[]): number {
  const active = rows.flatMap(({ session }) => (session?.standing === 'Active' ? [session] : []));
  const bearers = new Map(active.map((session) => [`${session.address} ${session.port}`, session['wire-kbps']]));
  return [...bearers.values()].reduce((sum, kbps) => sum + kbps, 0);
}
