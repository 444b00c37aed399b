// How the loss of PostgreSQL is noticed, and told from other errors.
import { QueryFailedError, QueryRunnerAlreadyReleasedError, QueryRunnerProviderAlreadyReleasedError } from 'typeorm';

/** For every connection. Without the probes, a query to a machine that has vanished would wait for ever. */
export const WATCHFUL = { connectionTimeoutMillis: 10_000, keepAlive: true, keepAliveInitialDelayMillis: 10_000 };

/** A connection that was lost, that the server ended, or for which it has no room. */
const SQLSTATES = /^(08...|57P0.|25P03|53300)$/;
/** A container that has stopped loses its name too. */
const SOCKET_ERRORS = /^E(CONNREFUSED|CONNRESET|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)$/;
const UNABLE_TO_CONNECT = '08001';

/** pg gives no code to a connection that was not made in time, or that closed while it was being made. */
export function failToConnect(error: Error): never {
  throw 'code' in error ? error : Object.assign(error, { code: UNABLE_TO_CONNECT });
}

/** The server's errors and the socket's have codes, and a bad parameter is a TypeError. A plain one is a lost connection. */
function isLostConnection(error: unknown): boolean {
  if (!(error instanceof QueryFailedError)) return false;
  const cause = error.driverError as Error;
  return cause.name === 'Error' && !('code' in cause);
}

export function isDatabaseAway(error: unknown): boolean {
  // TypeORM releases the runner of a transaction whose connection is lost.
  if (error instanceof QueryRunnerAlreadyReleasedError || error instanceof QueryRunnerProviderAlreadyReleasedError)
    return true;
  const code = String((error as { code?: unknown } | undefined)?.code);
  return SQLSTATES.test(code) || SOCKET_ERRORS.test(code) || isLostConnection(error);
}

const DISK_FULL = '53100';

export const isDatabaseFull = (error: unknown): boolean =>
  (error as { code?: unknown } | undefined)?.code === DISK_FULL;

/** The transaction in which it was thrown cannot go on. */
export const isFailedStatement = (error: unknown): boolean => error instanceof QueryFailedError;

const LOCK_NOT_AVAILABLE = '55P03';

export const isLockTimeout = (error: unknown): boolean =>
  (error as { code?: unknown } | undefined)?.code === LOCK_NOT_AVAILABLE;
