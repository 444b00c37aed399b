import { airTime, mbsOf, readObjectManifest, normalizeSession, type SessionConfig } from '@bmsc/model';
import { previewSession, readSessionRequest, sessionChange } from './change';

const NOW = 1_900_000_000;
const DAY = 86_400;
const withMbs = (mbs: object, rest: any = {}) => ({ ...rest, 'x-bmsc': { mbs, ...rest['x-bmsc'] } });
const create = (body: object) => previewSession(body, NOW, 'mbs-broadcast');
function update(config: SessionConfig, body: object) {
  const change = sessionChange({ config, features: null }, readSessionRequest(body, { strict: true, replaces: false }));
  const current = { config, state: 'Session Idle' as const, holdsPushedFiles: false, hasBeenOnAir: false };
  return normalizeSession(current, change, NOW, 'mbs-broadcast').config;
}
const modeOf = (config: SessionConfig) => mbsOf(config)?.operatingMode;
const APPLICATION = { 'session-type': 'Application' };
const daily = (more = {}) => ({ recurrence: { pattern: 'daily', duration: 600, ...more } });

it.each([
  [{}, 'collection'],
  [{ 'files-session': { 'ingest-mode': 'Push' } }, 'single'],
  [{ 'files-session': { 'carousel-mode': 'scheduled' } }, 'carousel'],
  [APPLICATION, 'streaming'],
  [{ 'session-type': 'Transport-Mode' }, undefined],
])('gives %j the operating mode %s', (body, mode) => expect(modeOf(create(body))).toBe(mode));

it('lets the operating mode and carousel-mode rewrite each other', () => {
  const carousel = create(withMbs({ 'operating-mode': 'carousel' }));
  expect(carousel.carousel?.mode).toBe('back-to-back');
  expect(modeOf(update(carousel, { 'files-session': { 'carousel-mode': 'none' } }))).toBe('collection');
  expect(update(carousel, withMbs({ 'operating-mode': 'single' })).carousel?.mode).toBe('none');
  expect(modeOf(update(carousel, APPLICATION))).toBe('streaming');
});

it.each([
  [withMbs({ 'operating-mode': 'streaming' }), 'needs an Application session'],
  [withMbs({ 'operating-mode': 'single' }, { 'files-session': { 'carousel-mode': 'scheduled' } }), 'disagrees'],
  [withMbs({ 'distribution-offset': 500 }), 'is for Application sessions'],
  [withMbs({ 'clean-up-time': 5 }, APPLICATION), 'must exceed the distribution offset'],
  [
    withMbs({ 'object-manifest-url': 'http://a/' }, { 'files-session': { 'ingest-mode': 'Push' } }),
    'needs the Pull mode',
  ],
  [withMbs({ 'tracking-areas': [{ tac: '12345' }] }), 'tracking-areas[0].tac'],
  [withMbs(daily({ duration: DAY + 1 })), 'overlap'],
  [withMbs({ ...daily({ times: 2 }), overrides: [{ occurrence: 2, cancelled: true }] }), 'no occurrence 2'],
  [withMbs({ overrides: [{ occurrence: 0, start: NOW, stop: NOW + 5 }] }), "must lie between the session's start"],
  [{ 'qoe-reporting-configuration': [{ 'metric-name': 'Object_Loss' }] }, 'no QoE metrics'],
  [{ 'x-bmsc': { 'alternative-tmgis': ['70A88632F433'] } }, 'no alternative TMGI'],
  [{ 'group-ids': ['a'] }, 'no filters'],
  [{ 'x-bmsc': { 'content-encoding': 'gzip' } }, 'Transfer-Length'],
])('refuses %j', (body, reason) => expect(() => create(body)).toThrow(reason));

it('refuses the 5G properties in an MBMS service', () => {
  expect(() => previewSession(withMbs({}), NOW)).toThrow('x-bmsc.mbs: needs a service whose system');
});

it('sends in each occurrence, and has a default stop that follows the last', () => {
  const session = create(withMbs(daily({ times: 2 }), { 'session-start': NOW }));
  const startAt = (seconds: number) => airTime(session, seconds * 1000).startMs / 1000 - NOW;
  expect([NOW + 599, NOW + 600, NOW + DAY + 600].map(startAt)).toEqual([0, DAY, Infinity]);
  expect(session.stopSeconds).toBe(NOW + DAY + 600);
  expect(update(session, withMbs(daily({ times: 3 }))).stopSeconds).toBe(NOW + 2 * DAY + 600);
  expect(create(withMbs(daily())).stopSeconds).toBeNull();
});

it('reads an object manifest as Windows saves it', () => {
  const text =
    '\ufeff{"UpdateInterval": "30",\r\n"objects": [{"locator": "http://a/b", "earliestFetchTime": "2030-01-01T01:00:00+01:00"}]}';
  expect(readObjectManifest(Buffer.from(text, 'utf16le'), undefined, {})).toEqual({
    updateSeconds: 30,
    entries: [{ url: 'http://a/b', earliestFetchSeconds: Date.UTC(2030, 0) / 1000 }],
  });
});
