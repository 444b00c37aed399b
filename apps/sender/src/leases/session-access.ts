// How the broadcasts of a process share the database. None waits behind another's session lock.
import { isLockTimeout, type UnitOfWork, type SessionRow, type Store } from '@bmsc/store';
import { PrioritySemaphore } from './priority-semaphore';

/** Together they stay well below the database pool's size. */
const AT_ONCE = 6;
const LOCK_WAITERS = 4;
/** A lock that ingest takes again and again is never found free, so after so many tries we queue for it, briefly. */
const LOCK_WAIT = { afterTries: 2, ms: 200 };

export class SessionAccess {
  private readonly semaphore = new PrioritySemaphore(AT_ONCE);
  /** Those that have a session queueing for its lock. */
  private readonly waitingProviders = new Set<number>();

  constructor(private readonly store: Store) {}

  /** For work that takes no session's lock. The earliest `dueMs` goes first. */
  run<Result>(dueMs: number, work: () => Promise<Result>): Promise<Result> {
    return this.semaphore.take(() => dueMs, work);
  }

  /**
   * Runs `work` under the session's lock, with null if the session is gone. Gives 'busy', having changed nothing, if
   * another transaction holds the lock. `tries` counts how often in a row it has said so.
   */
  async change<Result>(
    { id, providerId }: SessionRow,
    { dueMs, tries }: { dueMs: number; tries: number },
    work: (change: UnitOfWork, session: SessionRow | null) => Promise<Result>,
  ): Promise<Result | 'busy'> {
    const { store, waitingProviders: waiting } = this;
    if (tries < LOCK_WAIT.afterTries || waiting.has(providerId) || waiting.size >= LOCK_WAITERS) {
      return this.run(dueMs, () =>
        store.change(async (change) => {
          const session = (await change.sessions.lockFree([id])).at(0);
          return session || !(await change.sessions.find(id)) ? work(change, session ?? null) : 'busy';
        }),
      );
    }
    waiting.add(providerId);
    try {
      return await store.change(async (change) => work(change, await change.sessions.lockWithin(id, LOCK_WAIT.ms)));
    } catch (error) {
      if (isLockTimeout(error)) return 'busy';
      throw error;
    } finally {
      waiting.delete(providerId);
    }
  }
}
