// HTTP Digest (RFC 7616) with SHA-256 and qop=auth: its headers, its sums, and nonces that need no storage. Pure.
import { createHmac, hash, timingSafeEqual } from 'node:crypto';

export const REALM = 'bmsc';
export const NONCE_LIFETIME_MS = 300_000;

const PARAMETER = /\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s",]+))\s*(?:,[\s,]*|$)/gy;
const NEEDED = ['username', 'nonce', 'uri', 'nc', 'cnonce', 'response'] as const;

/** What a client says in `Authorization: Digest` (3.4). */
export type DigestAnswer = Record<(typeof NEEDED)[number], string>;

const sha256 = (...parts: string[]): string => hash('sha256', parts.join(':'));

function isSame(given: string, right: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(right)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export const isDigest = (header: string): boolean => /^Digest\s/i.test(header);

/** Gives the fault in words if the header cannot be used. */
export function readDigestAnswer(header: string): DigestAnswer | string {
  const given = new Map<string, string>();
  const list = header.replace(/^Digest\s+/i, '');
  let length = 0;
  for (const [whole, name, quoted, token] of list.matchAll(PARAMETER)) {
    if (given.has(name.toLowerCase())) return `it has ${name} twice`;
    given.set(name.toLowerCase(), token ?? quoted.replace(/\\(.)/g, '$1'));
    length += whole.length;
  }
  if (length < list.length) return 'it must be a list of name="value"';
  if (given.get('algorithm')?.toUpperCase() !== 'SHA-256') return 'algorithm must be SHA-256';
  if (given.get('qop') !== 'auth') return 'qop must be auth';
  if (given.get('realm') !== REALM) return `realm must be "${REALM}"`;
  const missing = NEEDED.find((name) => !given.get(name));
  if (missing) return `it lacks ${missing}`;
  const answer = Object.fromEntries(NEEDED.map((name) => [name, given.get(name)])) as DigestAnswer;
  return /^[\da-f]{8}$/i.test(answer.nc) ? answer : 'nc must be 8 hex digits';
}

/** H(A1) of 3.4.2, which is stored in place of the secret. */
export function digestHashOf(username: string, secret: string, realm = REALM): string {
  return sha256(username, realm, secret);
}

/** 3.4.1. */
export function provesSecret(
  { nonce, nc, cnonce, uri, response }: DigestAnswer,
  method: string,
  digestHash: string,
): boolean {
  return isSame(response.toLowerCase(), sha256(digestHash, nonce, nc, cnonce, 'auth', sha256(method, uri)));
}

/** 3.4.6. A client may give the whole URL for the request's target. */
export function isAbout({ uri }: DigestAnswer, target: string): boolean {
  return uri === target || uri.replace(/^https?:\/\/[^/]*/i, '') === target;
}

const seal = (key: string, text: string): string => createHmac('sha256', key).update(text).digest('base64url');

/** Every process that has `key` can check it. `salt` keeps two clients from counting on one nonce. */
export function makeNonce(key: string, salt: string, nowMs: number): string {
  const text = `${nowMs + NONCE_LIFETIME_MS}.${salt}`;
  return `${text}.${seal(key, text)}`;
}

/** 0 for a nonce that was not made with `key`. */
export function nonceExpiryMs(key: string, nonce: string): number {
  const [, text, expiresMs, mac] = /^((\d+)\.\w+)\.(.+)$/.exec(nonce) ?? [];
  return text && isSame(mac, seal(key, text)) ? Number(expiresMs) : 0;
}

/** 3.3. `stale` tells a client that its secret was right, so that it tries again without asking its user. */
export function digestChallenge(nonce: string, stale: boolean): string {
  return `Digest realm="${REALM}", qop="auth", algorithm=SHA-256, nonce="${nonce}"${stale ? ', stale=true' : ''}`;
}
