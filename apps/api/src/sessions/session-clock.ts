// Starts, announces, pre-empts and ends sessions at their times. All is in the tables, so a restart loses nothing.
import { Store, WHILE_SESSIONS_DUE, Workers } from '@bmsc/platform';
import { Injectable } from '@nestjs/common';
import { advanceSessions, LOCKED_RETRY_MS } from './transitions';

const PACE = { everyMs: 1000, whileAny: WHILE_SESSIONS_DUE };
const BATCH = 50;

@Injectable()
export class SessionClock {
  constructor(
    private readonly store: Store,
    workers: Workers,
  ) {
    workers.loop({ name: 'clock', wokenBy: 'clock', ...PACE }, () => this.pass());
  }

  private async pass(): Promise<number> {
    const { dueMs, contested } = await this.store.sessionClock.outlook(Date.now());
    if (dueMs > Date.now() && !contested) return dueMs;
    return this.store.change(async (change) => {
      // One process judges pre-emption at a time. Taken before any row, this lock cannot deadlock.
      if (contested) await change.lock('allocation');
      const due = await change.sessionClock.lockDue(change.nowMs, BATCH);
      const judgeAgainMs = await advanceSessions(change, due, true);
      if (due.length > 0) return 0;
      return Math.min(judgeAgainMs, dueMs > change.nowMs ? dueMs : Date.now() + LOCKED_RETRY_MS);
    });
  }
}
