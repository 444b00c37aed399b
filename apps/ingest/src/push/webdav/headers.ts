// Reads the request headers of RFC 4918 10.
import { Problem, quote } from '@bmsc/model';
import { readPushPath } from '../push-path';
import type { PushRequest } from '../push-request';

/** The first of `allowed` is the default. */
export function choiceIn<Value extends string>({ message }: PushRequest, header: string, allowed: Value[]): Value {
  const given = message.get(header) ?? allowed[0];
  const value = allowed.find((candidate) => candidate.toLowerCase() === given.toLowerCase());
  if (value) return value;
  throw new Problem(400, `${header} is ${quote(given)}, and must here be ${allowed.join(' or ')}.`);
}

/** The name that a COPY or MOVE is to give, in the same push folder. */
export function destinationOf({ message, sessionId }: PushRequest, pushUrl: string): string {
  const destination = message.get('Destination');
  if (!destination) throw new Problem(400, `${message.method} needs a Destination header with the new URL.`);
  const { origin, protocol } = new URL(pushUrl);
  // The client may know this server by another name than the push URL gives.
  const ours = [origin, `${protocol}//${message.get('Host')}`].map(hostOf);
  const here = destination.startsWith('/') || (URL.canParse(destination) && ours.includes(hostOf(destination)));
  const path = here ? readPushPath(destination) : undefined;
  if (path?.sessionId === sessionId) return path.name;
  throw new Problem(403, `The Destination ${quote(destination)} must lie below ${pushUrl}.`);
}

function hostOf(url: string): string | undefined {
  return URL.canParse(url) ? new URL(url).host : undefined;
}
