// Bearers as the operator's API lists them.
import type { BearerView } from '@bmsc/model';
import type { UseQueryResult } from '@tanstack/react-query';
import { useRead } from '../api/queries';
import { type ApiError, OPERATOR } from '../api/request';
import type { SessionAddress } from '../sessions/address';

export const ANNOUNCEMENT_CHANNEL = 0;

export const bearerResource = (id: number): string => `${OPERATOR}/bearers/${id}`;
export const bearerName = (id: number): string =>
  id === ANNOUNCEMENT_CHANNEL ? 'Announcement channel' : `Bearer ${id}`;

export function useBearers(query = ''): UseQueryResult<BearerView[], ApiError> {
  return useRead<BearerView[]>({ path: `${OPERATOR}/bearers${query}` });
}

export function sessionsOf({ provider, sessions }: BearerView): SessionAddress[] {
  return sessions.map(({ id, 'service-res-id': serviceId }) => ({ provider, serviceId, id }));
}

export const isOnAir = ({ held, sessions }: BearerView): boolean =>
  held && sessions.some((session) => session['session-state'] === 'Session Active');
