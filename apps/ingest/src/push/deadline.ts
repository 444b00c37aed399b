// Reads the time within which a pushed file is to be with its receivers.
import type { IncomingHttpHeaders } from 'node:http';
import { Problem, quote } from '@bmsc/model';

const MAX_SECONDS = 365 * 24 * 3600;

/** In milliseconds from the end of the body. Undefined without the header. */
export function deadlineOf(headers: IncomingHttpHeaders): number | undefined {
  const given = headers['x-bmsc-deadline'];
  if (given === undefined) return undefined;
  const seconds = /^\d+(\.\d+)?$/.test(String(given)) ? Number(given) : 0;
  if (seconds > 0 && seconds <= MAX_SECONDS) return Math.ceil(seconds * 1000);
  throw new Problem(
    400,
    `X-Bmsc-Deadline must be a number of seconds above 0 and up to ${MAX_SECONDS}, such as 2.5, not ${quote(given)}.`,
  );
}
