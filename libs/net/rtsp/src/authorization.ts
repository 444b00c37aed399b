// Answers a server's challenge with the user and password of a URL: Digest (RFC 2617), or else Basic.
import { createHash, randomBytes } from 'node:crypto';
import { unescape } from 'node:querystring';

export type Authorizer = (method: string, uri: string) => string;

const md5 = (...parts: string[]): string => createHash('md5').update(parts.join(':')).digest('hex');
const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** Undefined without a user, or if no scheme of the challenge is known. */
export function authorizerFor(
  challenge: string,
  url: URL,
  cnonce = randomBytes(8).toString('hex'),
): Authorizer | undefined {
  if (!url.username) return undefined;
  const [username, password] = [unescape(url.username), unescape(url.password)];
  const digest = challenge
    .split(/(?:^|,)\s*(?=(?:Basic|Digest)\s)/i)
    .find((offer) => /^Digest/i.test(offer) && !/algorithm="?(SHA|MD5-)/i.test(offer));
  if (!digest) {
    const basic = `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
    return /\bBasic\b/i.test(challenge) ? () => basic : undefined;
  }
  const [realm = '', nonce = '', opaque, qop] = ['realm', 'nonce', 'opaque', 'qop'].map((name) => {
    const match = new RegExp(`[\\s,]${name}=(?:"((?:[^"\\\\]|\\\\.)*)"|([^\\s,]+))`, 'i').exec(digest);
    return match?.[1]?.replace(/\\(.)/g, '$1') ?? match?.[2];
  });
  let count = 0;
  return (method, uri) => {
    const nc = (++count).toString(16).padStart(8, '0');
    const response = md5(md5(username, realm, password), nonce, ...(qop ? [nc, cnonce, 'auth'] : []), md5(method, uri));
    const fields = Object.entries({ username, realm, nonce, uri, response, opaque, cnonce: qop && cnonce }).flatMap(
      ([name, value]) => (value === undefined ? [] : `${name}=${quoted(value)}`),
    );
    return `Digest ${[...fields, ...(qop ? ['qop=auth', `nc=${nc}`] : [])].join(', ')}`;
  };
}
