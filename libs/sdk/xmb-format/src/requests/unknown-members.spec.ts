import { readServiceRequest } from '../services/mapping';
import { readSessionRequest } from '../sessions/change';
import { prefersStrict } from './request';

const session = (body: object, strict = false) => readSessionRequest(body, { strict, replaces: false });
const listed = (...entries: object[]) => ({
  'files-session': { 'file-list': entries.map((entry, at) => ({ 'file-url': `http://a.example/${at}`, ...entry })) },
});

it('ignores unknown properties at any depth, and names each once', () => {
  const body = {
    vendor: { a: 1 },
    'mc-extension': { qci: 1, 'x-acme': null },
    ...listed({}, { colour: 1 }, { colour: 2 }),
  };
  expect(session(body)).toMatchObject({
    ignored: ['vendor', 'mc-extension.x-acme', 'files-session.file-list[1].colour'],
    patch: { 'mc-extension': { qci: 1 }, ...listed({}, {}, {}) },
  });
});

it.each([
  'foo',
  'name',
  'type',
  'session-name',
  'vendor-extension',
  'local-mbms-delivery-information',
  '__proto__',
  '',
])('does not take %j for a slip', (name) => expect(session(JSON.parse(`{"${name}": 1}`)).ignored).toHaveLength(1));

it.each([
  [{ 'session-strat': 1 }, 'session-start'],
  [{ sessionStart: 1 }, 'session-start'],
  [{ SESSION_STOP: 1 }, 'session-stop'],
  [{ 'file-session': {} }, 'files-session'],
  [{ ' header-compression': [] }, 'header-compression'],
  [{ 'sharing-id': '' }, 'resource-sharing-id'],
  [{ 'application-entryppoint-url': '' }, 'application-entry-point-url'],
  [{ xbmsc: {} }, 'x-bmsc'],
  [listed({ etag: 'a' }), 'e-tag'],
  [listed({ 'file-repetition': 2 }), 'file-repeatition-duration'],
  [{ 'userplane-session-description-parameters': { 'access-url': '' } }, 'session-description-access-url'],
  [{ 'x-bmsc': { colour: 1 } }, ''],
  [{ 'x-bmsc': { bearer: { colour: 1 } } }, ''],
])('refuses %j, and names the right property', (body, meant) => {
  expect(() => session(body)).toThrow(`is unknown; the nearest known property is "${meant}`);
});

it('refuses any unknown property under strict handling', () => {
  expect(() => session({ vendor: 1 }, true)).toThrow('vendor: is unknown');
  expect(() => readServiceRequest({ vendor: 1 }, { strict: true, replaces: false })).toThrow('vendor: is unknown');
});

it('refuses more unknown properties than it would list', () => {
  const many = (count: number) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`v${at}`, 0]));
  expect(session(many(100)).ignored).toHaveLength(100);
  expect(() => session(many(101))).toThrow('more than 100 unknown properties');
});

it.each([
  ['handling=strict', true],
  ['respond-async, Handling = "strict"; a=b', true],
  ['handling=lenient', false],
  ['x-handling=strict', false],
  [undefined, false],
])('reads Prefer: %s', (header, strict) => expect(prefersStrict(header)).toBe(strict));
