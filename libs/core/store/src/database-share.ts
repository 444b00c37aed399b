// Gives the requests of each account a share of the database's connections, so that a flood waits in a line of its own.
import { AsyncLocalStorage } from 'node:async_hooks';
import { currentRequestId } from '@bmsc/runtime';
import { Pool, type PoolClient, type PoolConfig } from 'pg';
import { failToConnect } from './outage';

/** All users of a provider have one account, and so have all callers that have not signed in. */
export type Account = `provider ${number}` | 'operator' | 'strangers';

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

type Connected = (error: Error | undefined, client: PoolClient | undefined, release: PoolClient['release']) => void;

/** A pool in which a request first waits for a place in its account's share. */
export class SharedPool extends Pool {
  private readonly shares = new Shares();
  private readonly onRelease = new Map<PoolClient, () => void>();

  constructor(config?: PoolConfig) {
    super(config);
    this.on('release', (_, client) => {
      this.onRelease.get(client)?.();
      this.onRelease.delete(client);
    });
  }

  override connect(): Promise<PoolClient>;
  override connect(callback: Connected): void;
  override connect(callback?: Connected): Promise<PoolClient> | void {
    if (!callback) return this.borrow();
    this.borrow().then(
      (client) => callback(undefined, client, client.release.bind(client)),
      (error: Error) => callback(error, undefined, () => undefined),
    );
  }

  private async borrow(): Promise<PoolClient> {
    // A work loop that a request has woken is no longer that request.
    const borrower = currentRequestId() === undefined ? undefined : borrowers.getStore();
    // One that holds a connection does not queue for a second, or a full share would wait for itself.
    if (!borrower || borrower.held > 0) return super.connect().catch(failToConnect);
    const leave = await this.shares.enter(borrower.account);
    const client = await super.connect().catch((error: Error) => {
      leave();
      return failToConnect(error);
    });
    borrower.held++;
    this.onRelease.set(client, () => {
      borrower.held--;
      leave();
    });
    return client;
  }
}
