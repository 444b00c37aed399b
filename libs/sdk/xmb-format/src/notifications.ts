// A notification as providers get it, by pull and by push (TS 29.116 5.2.4.1). All its values are strings.
import {
  CLASS_OF_EVENT,
  DELIVERY_MODES,
  MESSAGE_CLASSES,
  SESSION_STATES,
  type EventFacts,
  type EventName,
} from '@bmsc/model';
import { z } from 'zod';
import { xmbName } from './field-names';

const digits = (meaning: string): z.ZodString => z.string().regex(/^\d+$/).describe(meaning);

const reason = z.string().describe('The cause in words. Our own key.');
const fileUrl = z.string();
const badlyConfigured = {
  'bad-or-missing-parameters': z.string().describe('Names of properties, joined by commas.'),
  reason,
};

/** The keys of `message-information` beside `date` and `source`. */
const KEYS = {
  'network-is-down': { reason },
  'service-badly-configured': badlyConfigured,
  'session-badly-configured': badlyConfigured,
  'incoming-bitrate-exceed-session-capacity': { 'incoming-bit-rate': digits('In kbit/s.'), reason: reason.optional() },
  'no-incoming-data': {},
  'qoe-report-available': {},
  'consumption-reports-available': {},
  'reception-reports-available': {},
  'service-announcement-change': {},
  'session-state-change': { 'from-state': z.enum(SESSION_STATES), 'to-state': z.enum(SESSION_STATES) },
  'delivery-mode-change': { 'delivery-mode': z.enum(DELIVERY_MODES), audience: digits('The estimated receivers.') },
  'file-ready-for-transmission': {
    'file-url': fileUrl,
    'file-size': digits('In bytes.'),
    'transmission-size': digits('The IP bytes of one round.'),
  },
  'file-download-started': { 'file-url': fileUrl },
  'file-will-be-late': {
    'file-url': fileUrl,
    'late-ms': digits('By how much it is expected to miss its target time.'),
    reason,
  },
  'file-successfully-sent': {
    'file-url': fileUrl,
    'late-ms': digits('By how much it missed its target time. Our own key.').optional(),
  },
  'file-fetch-error': { 'file-url': fileUrl, 'http-error-code': digits('"0" when no answer is the cause.'), reason },
} satisfies Record<EventName, z.ZodRawShape>;

const COMMON_KEYS = {
  date: digits('Unix milliseconds.'),
  source: z.string().describe('"3" for service 3, "3:2" for its session 2.'),
};

const HEADING = {
  id: digits('Rises from one notification to the next.'),
  'notification-res-id': digits('The same as id.'),
  'message-class': z.enum(MESSAGE_CLASSES),
};

type ObjectOf<Shape> = Shape extends z.ZodRawShape ? z.ZodObject<Shape> : never;
type Variant<Name extends EventName> = Name extends unknown
  ? z.ZodObject<
      typeof HEADING & {
        'message-name': z.ZodLiteral<Name>;
        'message-information': ObjectOf<typeof COMMON_KEYS & (typeof KEYS)[Name]>;
      }
    >
  : never;

const variants = Object.entries(KEYS).map(([name, keys]) =>
  z.object({
    ...HEADING,
    'message-name': z.literal(name),
    'message-information': z.object({ ...COMMON_KEYS, ...keys }),
  }),
) as unknown as [Variant<EventName>, ...Variant<EventName>[]];

export const notificationSchema = z.discriminatedUnion('message-name', variants);
export type NotificationView = z.output<typeof notificationSchema>;
/** The notifications of one name, with their keys. */
export type NotificationOf<Name extends EventName> = Extract<NotificationView, { 'message-name': Name }>;

type KeysOf<Name extends EventName> = z.output<z.ZodObject<(typeof KEYS)[Name]>>;

const whole = (value: number): string => String(Math.round(value));
const showNothing = (): Record<string, never> => ({});
const showFaults = (facts: EventFacts['session-badly-configured']): KeysOf<'session-badly-configured'> => ({
  'bad-or-missing-parameters': [...new Set(facts.fields.map((field) => xmbName(field)))].join(','),
  reason: facts.reason,
});

const SHOW_KEYS: { [Name in EventName]: (facts: EventFacts[Name]) => KeysOf<Name> } = {
  'network-is-down': (facts) => ({ reason: facts.reason }),
  'service-badly-configured': showFaults,
  'session-badly-configured': showFaults,
  'incoming-bitrate-exceed-session-capacity': (facts) => ({
    'incoming-bit-rate': whole(facts.incomingKbps),
    ...(facts.reason && { reason: facts.reason }),
  }),
  'no-incoming-data': showNothing,
  'qoe-report-available': showNothing,
  'consumption-reports-available': showNothing,
  'reception-reports-available': showNothing,
  'service-announcement-change': showNothing,
  'session-state-change': (facts) => ({ 'from-state': facts.fromState, 'to-state': facts.toState }),
  'delivery-mode-change': (facts) => ({ 'delivery-mode': facts.deliveryMode, audience: whole(facts.audience) }),
  'file-ready-for-transmission': (facts) => ({
    'file-url': facts.fileUrl,
    'file-size': whole(facts.fileBytes),
    'transmission-size': whole(facts.transmissionBytes),
  }),
  'file-download-started': (facts) => ({ 'file-url': facts.fileUrl }),
  'file-will-be-late': (facts) => ({ 'file-url': facts.fileUrl, 'late-ms': whole(facts.lateMs), reason: facts.reason }),
  'file-successfully-sent': (facts) => ({
    'file-url': facts.fileUrl,
    ...(facts.lateMs !== undefined && { 'late-ms': whole(facts.lateMs) }),
  }),
  'file-fetch-error': (facts) => ({
    'file-url': facts.fileUrl,
    'http-error-code': whole(facts.httpStatus),
    reason: facts.reason,
  }),
};

export interface StoredNotification {
  id: number;
  serviceId: number;
  sessionId: number | null;
  name: EventName;
  /** The `EventFacts` of its name. */
  keys: object;
  dateMs: number;
}

function showKeys<Name extends EventName>(name: Name, facts: object): KeysOf<Name> {
  return SHOW_KEYS[name](facts as EventFacts[Name]);
}

export function showNotification({
  id,
  serviceId,
  sessionId,
  name,
  keys,
  dateMs,
}: StoredNotification): NotificationView {
  const source = sessionId === null ? `${serviceId}` : `${serviceId}:${sessionId}`;
  return {
    id: String(id),
    'notification-res-id': String(id),
    'message-class': CLASS_OF_EVENT[name],
    'message-name': name,
    'message-information': { date: String(dateMs), source, ...showKeys(name, keys) },
  } as NotificationView;
}
