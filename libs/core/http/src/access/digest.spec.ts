import { challengesFor } from './challenges';
import {
  digestHashOf,
  isAbout,
  makeNonce,
  NONCE_LIFETIME_MS,
  nonceExpiryMs,
  provesSecret,
  readDigestAnswer,
} from './digest';

/** The values of the example in RFC 7616 3.9.1. */
const ANSWER = {
  username: 'Mufasa',
  uri: '/dir/index.html',
  nonce: '7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v',
  nc: '00000001',
  cnonce: 'f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ',
  response: '753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1',
};
const HEADER = `Digest realm="bmsc", algorithm=SHA-256, qop=auth, ${Object.entries(ANSWER)
  .map(([name, value]) => `${name}="${value}"`)
  .join(', ')}`;

it("verifies the RFC's example, for its method and secret alone", () => {
  const hashOf = (secret: string) => digestHashOf('Mufasa', secret, 'http-auth@example.org');
  expect(provesSecret(ANSWER, 'GET', hashOf('Circle of Life'))).toBe(true);
  expect(provesSecret(ANSWER, 'PUT', hashOf('Circle of Life'))).toBe(false);
  expect(provesSecret(ANSWER, 'GET', hashOf('Circle'))).toBe(false);
  expect(provesSecret({ ...ANSWER, response: 'é' }, 'GET', hashOf('Circle of Life'))).toBe(false);
});

it('reads tokens, quoted text and names in any case', () => {
  expect(readDigestAnswer(HEADER)).toEqual(ANSWER);
  const spelt = HEADER.replace('username="Mufasa", ', 'UserName = "a\\"b, c",,').replace('SHA-256', '"sha-256"');
  expect(readDigestAnswer(spelt)).toEqual({ ...ANSWER, username: 'a"b, c' });
});

it.each([
  ['algorithm=SHA-256, ', '', 'algorithm must be SHA-256'],
  ['qop=auth', 'qop=auth-int', 'qop must be auth'],
  ['"bmsc"', '"other"', 'realm must be "bmsc"'],
  ['cnonce', 'opaque', 'it lacks cnonce'],
  ['cnonce', 'nonce', 'it has nonce twice'],
  ['00000001', '1', 'nc must be 8 hex digits'],
  ['"Mufasa"', '"Mufasa', 'it must be a list of name="value"'],
])('names the fault when %j becomes %j', (right, wrong, fault) => {
  expect(readDigestAnswer(HEADER.replace(right, wrong))).toBe(fault);
});

it("takes the target as a path or a whole URL, with the request's query", () => {
  const uris = ['/a?b', 'https://bmsc.example:8443/a?b', '/a', '/a?c'];
  expect(uris.map((uri) => isAbout({ ...ANSWER, uri }, '/a?b'))).toEqual([true, true, false, false]);
});

it('knows its own nonces, and when they end', () => {
  const nonce = makeNonce('key', 'salt', 1000);
  expect(nonceExpiryMs('key', nonce)).toBe(1000 + NONCE_LIFETIME_MS);
  expect([nonceExpiryMs('other', nonce), nonceExpiryMs('key', `9${nonce}`), nonceExpiryMs('key', '')]).toEqual([
    0, 0, 0,
  ]);
});

it.each([
  ['/xmb/v1.0/services', {}, ['Digest', 'Basic Bearer']],
  ['/push/1/', {}, ['Basic Bearer Digest']],
  ['/push/1/', { 'user-agent': 'cadaver/0.24 neon/0.32.5' }, ['Basic Bearer']],
  ['/xmb/v1.0/services', { 'sec-fetch-site': 'none' }, ['Basic Bearer']],
])('offers at %s to %j the lines %j', (url, headers, lines) => {
  const schemes = challengesFor({ url, headers }, 'Digest').map((line) => line.match(/\b[A-Z]\w+/g)?.join(' '));
  expect(schemes).toEqual(lines);
});
