// What a provider is notified of (TS 29.116 table 5.2.4.1-2), with the facts that go with each event.
import type { DeliveryMode } from '../sessions/on-demand';
import type { SessionState } from '../sessions/state';
import type { Field } from './refusal';

export const MESSAGE_CLASSES = ['Critical', 'Warning', 'Information', 'Service', 'Session'] as const;
export type MessageClass = (typeof MESSAGE_CLASSES)[number];

type NoFacts = Record<string, never>;

export interface EventFacts {
  'network-is-down': { reason: string };
  'service-badly-configured': { fields: Field[]; reason: string };
  'session-badly-configured': { fields: Field[]; reason: string };
  'incoming-bitrate-exceed-session-capacity': { incomingKbps: number; reason?: string };
  'no-incoming-data': NoFacts;
  'qoe-report-available': NoFacts;
  'consumption-reports-available': NoFacts;
  'reception-reports-available': NoFacts;
  'service-announcement-change': NoFacts;
  'session-state-change': { fromState: SessionState; toState: SessionState };
  /** Ours: a session on demand has changed between unicast and broadcast. */
  'delivery-mode-change': { deliveryMode: DeliveryMode; audience: number };
  'file-ready-for-transmission': { fileUrl: string; fileBytes: number; transmissionBytes: number };
  'file-download-started': { fileUrl: string };
  /** Ours: it cannot meet its target time. `lateMs` is an estimate, and the least that is to be expected. */
  'file-will-be-late': { fileUrl: string; lateMs: number; reason: string };
  /** `lateMs` is set when it has missed its target time. */
  'file-successfully-sent': { fileUrl: string; lateMs?: number };
  /** `httpStatus` is 0 when no answer is the cause. */
  'file-fetch-error': { fileUrl: string; httpStatus: number; reason: string };
}

export type EventName = keyof EventFacts;

export const CLASS_OF_EVENT: Record<EventName, MessageClass> = {
  'network-is-down': 'Critical',
  'service-badly-configured': 'Critical',
  'session-badly-configured': 'Critical',
  'incoming-bitrate-exceed-session-capacity': 'Warning',
  'no-incoming-data': 'Warning',
  'file-will-be-late': 'Warning',
  'qoe-report-available': 'Information',
  'consumption-reports-available': 'Information',
  'reception-reports-available': 'Information',
  'service-announcement-change': 'Service',
  'session-state-change': 'Session',
  'delivery-mode-change': 'Session',
  'file-ready-for-transmission': 'Session',
  'file-download-started': 'Session',
  'file-successfully-sent': 'Session',
  'file-fetch-error': 'Session',
};

/** `classes` is absent for all. */
export function passesFilter(classes: MessageClass[] | undefined, event: EventName): boolean {
  return classes?.includes(CLASS_OF_EVENT[event]) ?? true;
}
