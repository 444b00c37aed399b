// The credentials of a browser that is signed in to the console: a cookie, and for changes a token beside it.
import type { IncomingMessage } from 'node:http';
import { Problem } from '@bmsc/model';
import type { Repositories } from '@bmsc/store';
import { hashSecret } from './secrets';

const CSRF_HEADER = 'x-bmsc-csrf';

/** Browsers share cookies between the ports of a host, so each lab needs a name of its own. */
export function consoleCookieName({ headers }: IncomingMessage): string {
  return `bmsc-console-${/:(\d+)$/.exec(headers.host ?? '')?.[1] ?? 0}`;
}

export function consoleCookie(request: IncomingMessage): string | undefined {
  return new RegExp(`(?:^|; *)${consoleCookieName(request)}=(\\w+)`).exec(request.headers.cookie ?? '')?.[1];
}

export function comesFromConsole(request: IncomingMessage): boolean {
  return CSRF_HEADER in request.headers || consoleCookie(request) !== undefined;
}

/** A challenge for Basic would make the browser ask for a password. */
export function notSignedIn(detail: string): Problem {
  return new Problem(401, detail, [], { 'WWW-Authenticate': 'Bearer realm="bmsc"' });
}

/** SameSite counts another port of this host as the same site, and the unicast port serves providers' pages. */
export function checkSameOrigin({ headers }: IncomingMessage): void {
  if (headers['sec-fetch-site']?.endsWith('-site')) throw new Problem(403, 'Only the console itself may ask this.');
}

/**
 * Reading needs the cookie alone, as event streams and downloads can carry no header. The token is given out once and
 * kept by the console's origin, so another server on this host, which is sent the cookie too, can change nothing.
 */
export async function checkSignedIn(db: Repositories, request: IncomingMessage, cookie: string): Promise<void> {
  const csrfHash = await db.signIns.csrfHashOf(hashSecret(cookie), Date.now());
  if (!csrfHash) throw notSignedIn('You are not signed in to the console, or no longer.');
  const csrf = request.headers[CSRF_HEADER];
  if (csrf === undefined && (request.method === 'GET' || request.method === 'HEAD')) return;
  if (hashSecret(String(csrf)) !== csrfHash) throw notSignedIn('X-Bmsc-Csrf is not the token of this sign-in.');
}
