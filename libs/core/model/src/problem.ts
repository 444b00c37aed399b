// A refusal that the caller can act on. The HTTP faces answer it as problem details (RFC 9457).

export interface InvalidParam {
  name: string;
  reason: string;
}

export class Problem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly invalidParams: InvalidParam[] = [],
    readonly headers: Record<string, string | string[]> = {},
  ) {
    super(detail);
  }
}

/** A refusal that one property caused. */
export function invalid(name: string, reason: string, status = 400): Problem {
  return new Problem(status, `${name}: ${reason}`, [{ name, reason }]);
}

export { quote } from '@bmsc/xml';
