// Gives the requests of each account a share of the database's connections, so that a flood waits in a line of its own.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { DataSource } from 'typeorm';
import { currentRequestId } from '../logging/request-context';
import type { Account } from './account';

const CONNECTIONS_EACH = 6;
const MAX_WAIT_MS = 20_000;

/** Checks of credentials have a line of their own, so that a refusal never waits behind the caller's own work. */
type Line = Account | `checks of ${Account}`;

const borrowers = new AsyncLocalStorage<{ account: Line; held: number } | undefined>();

/** With no account, for work that bounds itself. */
export function onShareOf<Result>(account: Line | undefined, work: () => Result): Result {
  return borrowers.run(account && { account, held: 0 }, work);
}

export class ShareTimeout extends Error {
  constructor() {
    super(`The request waited ${MAX_WAIT_MS / 1000} s for the database, behind others of the same caller.`);
  }
}

class Shares {
  /** Only of the accounts that hold a connection. */
  private readonly lines = new Map<Line, { held: number; waiting: Set<() => void> }>();

  /** Gives the function that hands the place on. */
  async enter(account: Line): Promise<() => void> {
    const line = this.lines.get(account) ?? { held: 0, waiting: new Set() };
    this.lines.set(account, line);
    if (line.held < CONNECTIONS_EACH) line.held++;
    else await turnIn(line.waiting);
    return () => {
      const [next] = line.waiting;
      if (next) next();
      else if (--line.held === 0) this.lines.delete(account);
    };
  }
}

function turnIn(waiting: Set<() => void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const start = (): void => {
      waiting.delete(start);
      clearTimeout(timer);
      resolve();
    };
    const timer = setTimeout(() => {
      waiting.delete(start);
      reject(new ShareTimeout());
    }, MAX_WAIT_MS).unref();
    waiting.add(start);
  });
}

/** Every query and transaction of TypeORM takes its connection through the driver's `obtainMasterConnection`. */
export function shareConnections({ driver }: DataSource): void {
  const obtain = driver.obtainMasterConnection.bind(driver) as () => Promise<[unknown, (error?: unknown) => void]>;
  const shares = new Shares();
  driver.obtainMasterConnection = async (): ReturnType<typeof obtain> => {
    // A work loop that a request has woken is no longer that request.
    const borrower = currentRequestId() === undefined ? undefined : borrowers.getStore();
    // One that holds a connection does not queue for a second, or a full share would wait for itself.
    if (!borrower || borrower.held > 0) return obtain();
    const leave = await shares.enter(borrower.account);
    const [connection, release] = await obtain().catch((error: unknown) => {
      leave();
      throw error;
    });
    borrower.held++;
    return [
      connection,
      (error): void => {
        borrower.held--;
        leave();
        release(error);
      },
    ];
  };
}
