import { previewService, readServiceRequest, serviceChange, showService } from './mapping';

const stored = (body: object) => ({
  id: 1,
  version: 1,
  uri: 'urn:a:b',
  features: null,
  config: previewService(body).config,
});
const update = (first: object, body: object, replaces = false) =>
  serviceChange({ current: stored(first) }, readServiceRequest(body, { strict: true, replaces }), 'urn:default');
const REPORTING = 'consumption-reporting-configuration';

it.each([
  'urn:example:news',
  'https://news.example/tv?x=1&y=%20#a',
  'tag:example.com,2027:tv',
  'http://[::1]/a',
  'URN:A:B',
])('takes the service-id %s as it is', (uri) => expect(previewService({ 'service-id': uri }).uri).toBe(uri));

it.each([
  '',
  'news',
  '7',
  'urn:',
  'urn:a b',
  'urn:é',
  'urn:%zz',
  'a:b#c#d',
  'a:<b>',
  'mbms://a/b&c',
  'urn:bmsc:sach',
  7,
])('refuses the service-id %p', (uri) => expect(() => previewService({ 'service-id': uri })).toThrow(/^service-id: /));

it('turns consumption reporting on by its presence, and off by null or by a PUT without it', () => {
  expect(previewService({}).config.consumptionReporting).toBeUndefined();
  expect(previewService({ [REPORTING]: {} }).config.consumptionReporting).toEqual({
    intervalSeconds: 3600,
    samplePercent: 10,
  });
  expect(update({ [REPORTING]: {} }, {}).config.consumptionReporting).toBeDefined();
  expect(update({ [REPORTING]: {} }, { [REPORTING]: null }).config.consumptionReporting).toBeUndefined();
  expect(update({ [REPORTING]: {} }, {}, true).config.consumptionReporting).toBeUndefined();
});

it.each([false, 'False'])('does not turn reporting on for a body that says "enabled": %j', (enabled) => {
  expect(() => readServiceRequest({ [REPORTING]: { enabled } }, { strict: false, replaces: false })).toThrow(
    'null turns it off',
  );
});

it('writes the times of the reporting period as RFC 3339 text', () => {
  const period = { 'start-time': '2030-01-01T01:00:00+01:00', 'end-time': '1900000000' };
  expect(showService(stored({ [REPORTING]: period }), '')[REPORTING]).toMatchObject({
    'start-time': '2030-01-01T00:00:00Z',
    'end-time': '2030-03-17T17:46:40Z',
  });
});

it('leaves the id, the receive-only mode and x-bmsc alone in a PUT that does not name them', () => {
  const first = {
    'service-names': ['a'],
    'service-class': 'urn:c',
    'receive-only-mode': true,
    'x-bmsc': { label: 'l' },
  };
  const { uri, config } = update(first, {}, true);
  expect(uri).toBeUndefined();
  expect(config).toMatchObject({ names: [], serviceClass: 'urn:default', receiveOnly: true, label: 'l' });
});

it.each([
  ['critical , SESSION', 'Critical,Session'],
  ['Warning,All', 'All'],
  ['', ''],
])('reads the class filter %j', (given, shown) => {
  const name = 'push-notification-configuration';
  expect(showService(stored({ [name]: given }), '')[name]).toBe(shown);
});
