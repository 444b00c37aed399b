// Whom a request is counted against, and how that caller is told of a limit.
import { Problem } from '@bmsc/model';
import type { Account } from '@bmsc/store';

export const accountOf = (providerId?: number | null): Account => (providerId ? `provider ${providerId}` : 'operator');

export function tooMany(detail: string, waitSeconds = 1): Problem {
  return new Problem(429, detail, [], { 'Retry-After': String(waitSeconds) });
}
