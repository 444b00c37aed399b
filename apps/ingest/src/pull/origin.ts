// What we ask of an origin, for listed files and for presentations alike.
import { STATUS_CODES, type IncomingMessage } from 'node:http';

/** An origin that is slower, over the time that it may be silent, is given up. */
export const LEAST_BYTES_PER_SECOND = 1000;

/** The headers that ask for the file only if it has changed (RFC 9110 13.1). */
export function validatorsOf({ headers }: IncomingMessage): Record<string, string> {
  const { etag, 'last-modified': modified, date } = headers;
  // A date has whole seconds: it cannot tell of a second change within the one in which we read the file.
  const settled = modified && Date.parse(modified) < Date.parse(date ?? new Date().toUTCString());
  return { ...(etag && { 'If-None-Match': etag }), ...(settled && { 'If-Modified-Since': modified }) };
}

/** Throws unless the answer brings what was asked for, or says that it has not changed. */
export function checkStatus({ statusCode = 0 }: IncomingMessage, asked: Record<string, string>): void {
  const isConditional = 'If-None-Match' in asked || 'If-Modified-Since' in asked;
  const expected = [200, 203, ...('Range' in asked ? [206] : []), ...(isConditional ? [304] : [])];
  if (!expected.includes(statusCode))
    throw new Error(`the server answered ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`);
}
