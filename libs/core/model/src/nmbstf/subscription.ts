// A subscription to a distribution session's status (TS 29.581), and the report that is stored for it with an event.
import type { EventName } from '../types/events';

export const STATUS_EVENTS = [
  'DATA_INGEST_FAILURE',
  'SESSION_DEACTIVATED',
  'SESSION_ACTIVATED',
  'SERVICE_MANAGEMENT_FAILURE',
] as const;
export type StatusEvent = (typeof STATUS_EVENTS)[number];

/** The other two events go with a change of state. */
export const EVENT_OF_MESSAGE: Partial<Record<EventName, StatusEvent>> = {
  'file-fetch-error': 'DATA_INGEST_FAILURE',
  'no-incoming-data': 'DATA_INGEST_FAILURE',
  'session-badly-configured': 'DATA_INGEST_FAILURE',
  'incoming-bitrate-exceed-session-capacity': 'DATA_INGEST_FAILURE',
  'network-is-down': 'SERVICE_MANAGEMENT_FAILURE',
};

export interface Subscription {
  /** Names the consumer when it cannot be notified. */
  nfcInstanceId?: string;
  eventList: StatusEvent[];
  notifyUri: string;
  notifyCorrelationId?: string;
  /** Unix seconds. Absent: it lasts as long as the session. */
  expiryTime?: number;
}

export const hasExpired = ({ expiryTime = Infinity }: Subscription, nowMs: number): boolean =>
  expiryTime * 1000 <= nowMs;

/** The body of a status notification, if the subscription asks for one. */
export function statusReport(
  subscription: Subscription,
  eventType: StatusEvent,
  nowMs: number,
): Record<string, unknown> | undefined {
  if (hasExpired(subscription, nowMs) || !subscription.eventList.includes(eventType)) return undefined;
  const eventReportList = [{ eventType, timeStamp: new Date(nowMs).toISOString() }];
  return { reportList: { eventReportList, notifyCorrelationId: subscription.notifyCorrelationId } };
}
