import { updateSession } from '../sessions/update';
import { readObjectManifest } from './object-manifest';
import { mbsOf } from './rules';
import { airTime } from './schedule';

const NOW = 1_900_000_000;
const DAY = 86_400;
const withMbs = (mbs: object, rest: any = {}) => ({ ...rest, 'x-bmsc': { mbs, ...rest['x-bmsc'] } });
const create = (body: object) => updateSession(undefined, body, NOW, 'mbs-broadcast').properties;
const update = (properties: any, body: object) =>
  updateSession({ properties, state: 'Session Idle', holdsPushedFiles: false }, body, NOW, 'mbs-broadcast').properties;
const modeOf = (properties: any) => mbsOf(properties)?.['operating-mode'];
const APPLICATION = { 'session-type': 'Application' };
const daily = (more = {}) => ({ recurrence: { pattern: 'daily', duration: 600, ...more } });

it.each([
  [{}, 'collection'],
  [{ 'file-session': { 'ingest-mode': 'Push' } }, 'single'],
  [{ 'file-session': { 'carousel-mode': 'scheduled' } }, 'carousel'],
  [APPLICATION, 'streaming'],
  [{ 'session-type': 'Transport-Mode' }, undefined],
])('gives %j the operating mode %s', (body, mode) => expect(modeOf(create(body))).toBe(mode));

it('lets the operating mode and carousel-mode rewrite each other', () => {
  const carousel = create(withMbs({ 'operating-mode': 'carousel' }));
  expect(carousel['file-session']?.['carousel-mode']).toBe('back-to-back');
  expect(modeOf(update(carousel, { 'file-session': { 'carousel-mode': 'none' } }))).toBe('collection');
  expect(update(carousel, withMbs({ 'operating-mode': 'single' }))['file-session']?.['carousel-mode']).toBe('none');
  expect(modeOf(update(carousel, APPLICATION))).toBe('streaming');
});

it.each([
  [withMbs({ 'operating-mode': 'streaming' }), 'needs session-type "Application"'],
  [withMbs({ 'operating-mode': 'single' }, { 'file-session': { 'carousel-mode': 'scheduled' } }), 'disagrees'],
  [withMbs({ 'distribution-offset': 500 }), 'is for Application sessions'],
  [withMbs({ 'clean-up-time': 5 }, APPLICATION), 'must exceed the distribution offset'],
  [withMbs({ 'object-manifest-url': 'http://a/' }, { 'file-session': { 'ingest-mode': 'Push' } }), 'needs ingest-mode'],
  [withMbs({ 'tracking-areas': [{ tac: '12345' }] }), 'tracking-areas[0].tac'],
  [withMbs(daily({ duration: DAY + 1 })), 'overlap'],
  [withMbs({ ...daily({ times: 2 }), overrides: [{ occurrence: 2, cancelled: true }] }), 'no occurrence 2'],
  [withMbs({ overrides: [{ occurrence: 0, start: NOW, stop: NOW + 5 }] }), 'must lie between session-start'],
  [{ 'qoe-reporting-configuration': ['Object_Loss'] }, 'no QoE metrics'],
  [{ 'x-bmsc': { 'content-encoding': 'gzip' } }, 'Transfer-Length'],
])('refuses %j', (body, reason) => expect(() => create(body)).toThrow(reason));

it('refuses the 5G properties in an MBMS service', () => {
  expect(() => updateSession(undefined, withMbs({}), NOW)).toThrow('x-bmsc.system');
});

it('sends in each occurrence, and has a default stop that follows the last', () => {
  const session = create(withMbs(daily({ times: 2 }), { 'session-start': NOW }));
  const startAt = (seconds: number) => airTime(session, seconds * 1000).startMs / 1000 - NOW;
  expect([NOW + 599, NOW + 600, NOW + DAY + 600].map(startAt)).toEqual([0, DAY, Infinity]);
  expect(session['session-stop']).toBe(NOW + DAY + 600);
  expect(update(session, withMbs(daily({ times: 3 })))['session-stop']).toBe(NOW + 2 * DAY + 600);
  expect(create(withMbs(daily()))['session-stop']).toBeNull();
});

it('reads an object manifest as Windows saves it', () => {
  const text =
    '\ufeff{"UpdateInterval": "30",\r\n"objects": [{"locator": "http://a/b", "earliestFetchTime": "2030-01-01T01:00:00+01:00"}]}';
  expect(readObjectManifest(Buffer.from(text, 'utf16le'), undefined, {})).toEqual({
    updateSeconds: 30,
    entries: [{ 'file-url': 'http://a/b', 'file-earliest-fetch-time': Date.UTC(2030, 0) / 1000 }],
  });
});
