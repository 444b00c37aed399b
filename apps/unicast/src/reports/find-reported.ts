// Finds the sessions or the service that a report is about.
import type { ServiceRow, SessionRow } from '@bmsc/store';
import type { Lookups } from '../limits/lookups';

export function findSession(lookups: Lookups, id: number): Promise<SessionRow | null> {
  return lookups.read(['session', id], (db) => db.sessions.find(id));
}

export function findService(lookups: Lookups, id: number): Promise<ServiceRow | null> {
  return lookups.read(['service', id], (db) => db.services.find(id));
}

export function findSessionsOf(lookups: Lookups, serviceUri: string): Promise<SessionRow[]> {
  return lookups.read(['sessions of', serviceUri], async (db) => {
    const service = await db.services.findByUri(serviceUri);
    return service ? db.sessions.ofService(service.id) : [];
  });
}

export function findSessionsWithTsi(lookups: Lookups, tsi: number): Promise<SessionRow[]> {
  return lookups.read(['sessions with', tsi], (db) => db.sessions.withTsi(tsi));
}
