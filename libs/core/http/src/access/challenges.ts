// What a 401 offers. Many clients take Digest wherever they see it, also when all they have is a token to send by Basic.
import type { IncomingMessage } from 'node:http';
import { REALM } from './digest';

/** Basic is offered for WebDAV clients that know nothing else. */
const WITH_TOKEN = `Basic realm="${REALM}", Bearer realm="${REALM}"`;

/** These never fall back to Basic. neon is the library of cadaver, davfs2 and litmus. */
const INSISTS_ON_DIGEST = /\b(neon|Wget)\//;

/** The lines of WWW-Authenticate. */
export function challengesFor(
  { headers, url = '' }: Pick<IncomingMessage, 'headers' | 'url'>,
  digest: string,
): string[] {
  const isBrowser = 'sec-fetch-site' in headers;
  if (isBrowser || INSISTS_ON_DIGEST.test(headers['user-agent'] ?? '')) return [WITH_TOKEN];
  // Simple clients read only the first scheme of a line. On xMB-C they must find Digest (TS 29.116 7.2). On a push
  // they must not: ffmpeg would choose it, and has no SHA-256.
  return url.startsWith('/xmb/') ? [digest, WITH_TOKEN] : [`${WITH_TOKEN}, ${digest}`];
}
