// Errors, put into one line of words.
import { getSystemErrorMap } from 'node:util';

const WORDS = getSystemErrorMap();

/** Its message. Node leaves that empty when every address of a host refused. */
export function describeError(error: unknown): string {
  const { message, code, name } = Object(error) as Partial<NodeJS.ErrnoException>;
  const text = typeof message === 'string' ? message || code || name : error;
  return String(text).trim().replace(/\s+/g, ' ');
}

/** The same, but "network is unreachable (ENETUNREACH)" for the system's errors, whose path or address the caller names. */
export function describeSystemError(error: unknown): string {
  const [code, words] = WORDS.get((Object(error) as NodeJS.ErrnoException).errno ?? 0) ?? [];
  return code ? `${words} (${code})` : describeError(error);
}
