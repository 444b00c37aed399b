import type { EventFacts, EventName } from '@bmsc/model';
import { notificationSchema, showNotification } from './notifications';

const FAULTS = {
  fields: ['notificationUrl', 'start', 'start'],
  reason: 'r',
} satisfies EventFacts['session-badly-configured'];
const SHOWN_FAULTS = { 'bad-or-missing-parameters': 'push-notification-url,session-start', reason: 'r' };

const CASES: { [Name in EventName]: [EventFacts[Name], object] } = {
  'network-is-down': [{ reason: 'r' }, { reason: 'r' }],
  'service-badly-configured': [FAULTS, SHOWN_FAULTS],
  'session-badly-configured': [FAULTS, SHOWN_FAULTS],
  'incoming-bitrate-exceed-session-capacity': [{ incomingKbps: 99.6 }, { 'incoming-bit-rate': '100' }],
  'no-incoming-data': [{}, {}],
  'qoe-report-available': [{}, {}],
  'consumption-reports-available': [{}, {}],
  'reception-reports-available': [{}, {}],
  'service-announcement-change': [{}, {}],
  'session-state-change': [
    { fromState: 'Session Idle', toState: 'Session Announced' },
    { 'from-state': 'Session Idle', 'to-state': 'Session Announced' },
  ],
  'file-will-be-late': [
    { fileUrl: 'http://a/b', lateMs: 1200, reason: 'Why.' },
    { 'file-url': 'http://a/b', 'late-ms': '1200', reason: 'Why.' },
  ],
  'delivery-mode-change': [
    { deliveryMode: 'unicast', audience: 0 },
    { 'delivery-mode': 'unicast', audience: '0' },
  ],
  'file-ready-for-transmission': [
    { fileUrl: 'u', fileBytes: 0, transmissionBytes: 90 },
    { 'file-url': 'u', 'file-size': '0', 'transmission-size': '90' },
  ],
  'file-download-started': [{ fileUrl: 'u' }, { 'file-url': 'u' }],
  'file-successfully-sent': [
    { fileUrl: 'u', lateMs: 12 },
    { 'file-url': 'u', 'late-ms': '12' },
  ],
  'file-fetch-error': [
    { fileUrl: 'u', httpStatus: 0, reason: 'r' },
    { 'file-url': 'u', 'http-error-code': '0', reason: 'r' },
  ],
};

const show = (name: EventName, keys: object, sessionId: number | null = 2) =>
  showNotification({ id: 7, serviceId: 3, sessionId, name, keys, dateMs: 1000 });

it.each(Object.entries(CASES))('shows %s with strings, as its schema says', (name, [facts, keys]) => {
  const shown = show(name as EventName, facts);
  expect(shown).toMatchObject({ id: '7', 'notification-res-id': '7', 'message-name': name });
  expect(shown['message-information']).toEqual({ date: '1000', source: '3:2', ...keys });
  expect(notificationSchema.parse(shown)).toEqual(shown);
});

it('names a service alone as the source, and has no late-ms for a file that was in time', () => {
  expect(show('file-successfully-sent', { fileUrl: 'u' }, null)['message-information']).toStrictEqual({
    date: '1000',
    source: '3',
    'file-url': 'u',
  });
});
