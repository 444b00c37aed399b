// How the loss of PostgreSQL is noticed, and told from other errors.
import { describeError } from '../log';

/** For every connection. Without the probes, a query to a machine that has vanished would wait for ever. */
export const WATCHFUL = { connectionTimeoutMillis: 10_000, keepAlive: true, keepAliveInitialDelayMillis: 10_000 };

/** A connection that was lost, that the server ended, or for which it has no room. */
const SQLSTATES = /^(08...|57P0.|25P03|53300)$/;
/** A container that has stopped loses its name too. */
const SOCKET_ERRORS = /^E(CONNREFUSED|CONNRESET|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)$/;
/** The errors of pg, its pool and TypeORM have no code. */
const MESSAGES =
  /Connection terminated|timeout exceeded when trying to connect|is not queryable|[Qq]uery runner (was )?already released/;

export function isDatabaseAway(error: unknown): boolean {
  const code = String((error as { code?: unknown } | undefined)?.code);
  return SQLSTATES.test(code) || SOCKET_ERRORS.test(code) || MESSAGES.test(describeError(error));
}

const DISK_FULL = '53100';

export const isDatabaseFull = (error: unknown): boolean =>
  (error as { code?: unknown } | undefined)?.code === DISK_FULL;
