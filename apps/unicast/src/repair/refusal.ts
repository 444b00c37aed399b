// Chooses the status with which a repair request is refused (TS 26.346 9.3.6.2, 9.3.7.1).
import { argumentAfterUri, ProcedureError, RepairError, UnknownArgumentError } from '@bmsc/adp';
import { knownProblem } from '@bmsc/http';
import type { Request } from 'express';

export interface Refusal {
  status: number;
  error: Error;
  headers?: Record<string, string | string[]>;
}

const notImplemented = (error: Error): Refusal => ({ status: 501, error, headers: { Server: 'MBMS/6' } });

/** Undefined for a fault of ours. `isWebServer` is for the paths that serve byte ranges alone, by HTTP's own rules. */
export function refusalOf(error: unknown, request: Request, query: string, isWebServer: boolean): Refusal | undefined {
  if (error instanceof UnknownArgumentError) return notImplemented(error);
  if (error instanceof RepairError && error.kind !== 'outOfRange') {
    const unknown = ['fileNotFound', 'serviceNotFound'].includes(error.kind) && argumentAfterUri(query);
    return unknown ? notImplemented(new UnknownArgumentError(unknown)) : { status: isWebServer ? 404 : 400, error };
  }
  if (error instanceof ProcedureError) return { status: 400, error };
  const problem = knownProblem(error, request);
  // Receivers know of no 429: overload is 503.
  return problem && { status: problem.status === 429 ? 503 : problem.status, error: problem, headers: problem.headers };
}
