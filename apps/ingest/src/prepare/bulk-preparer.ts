// Pushed files that go on air as they came need no claim: a session's due ones share one transaction.
import { Environment } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import { Store } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { Preparer, sendsAsIs } from './preparer';

const MAX_AT_ONCE = 500;

@Injectable()
export class BulkPreparer {
  private readonly running = new Map<number, Promise<void>>();
  /** The sessions whose last batch left files behind. Those are claimed one by one. */
  private readonly leftToClaims = new Set<number>();

  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly preparer: Preparer,
    private readonly environment: Environment,
  ) {}

  /** Gives the sessions that it is at. It does not wait for them, so one that is locked holds up no other. */
  async begin(nowMs: number, onDone: () => void): Promise<number[]> {
    const ids = (await this.store.objectQueries.sessionsWithPushesDue(nowMs)).filter(sendsAsIs).map(({ id }) => id);
    const skipped = new Set(this.leftToClaims);
    this.leftToClaims.clear();
    for (const id of ids.filter((one) => !this.running.has(one) && !skipped.has(one))) {
      const batch = this.prepare(id).catch((err: unknown) => {
        this.environment.log.warn({ err, sessionId: id }, 'Pushed files could not be prepared together');
        return false;
      });
      const ended = batch.then((isWhole) => {
        if (!isWhole) this.leftToClaims.add(id);
        this.running.delete(id);
        onDone();
      });
      this.running.set(id, ended);
    }
    return [...this.running.keys()];
  }

  async stop(): Promise<void> {
    await Promise.all(this.running.values());
  }

  /** False if it left a file whose stamp is broken, which has to be looked into without the session's lock. */
  private prepare(sessionId: number): Promise<boolean> {
    return this.store.change(async (change) => {
      const session = await change.lockSession(sessionId);
      if (!session || !sendsAsIs(session)) return true;
      const due = await change.objectQueries.pushesDue(sessionId, Date.now(), MAX_AT_ONCE);
      const stamped = await Promise.all(due.map(async ({ content }) => content && this.spool.isStamped(content.hash)));
      const files = due.filter((_, at) => stamped[at]).map((object) => ({ object }));
      await this.preparer.complete(change, session, files);
      return files.length === due.length;
    });
  }
}
