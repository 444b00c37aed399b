// Starts, announces, pre-empts and ends sessions at their times. All is in the tables, so a restart loses nothing.
import { SessionRow, Store, Workers } from '@bmsc/platform';
import { Injectable } from '@nestjs/common';
import { LessThanOrEqual } from 'typeorm';
import { CONTESTED } from '../bearers/contention';
import { advanceSessions, LOCKED_RETRY_MS, UNLESS_LOCKED } from './transitions';

const PACE = { everyMs: 1000, whileAny: `SELECT FROM sessions WHERE due_ms <= $1 UNION ALL ${CONTESTED}` };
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
    const [next] = await this.store.db.query<{ dueMs: number | null; contested: boolean }[]>(
      `SELECT min(due_ms) AS "dueMs", EXISTS (${CONTESTED}) AS contested FROM sessions`,
      [Date.now()],
    );
    const dueMs = next.dueMs ?? Infinity;
    if (dueMs > Date.now() && !next.contested) return dueMs;
    return this.store.change(async (change) => {
      // One process judges pre-emption at a time. Taken before any row, this lock cannot deadlock.
      if (next.contested) await change.lock('allocation');
      const due = await change.db.find(SessionRow, {
        where: { dueMs: LessThanOrEqual(change.nowMs) },
        order: { dueMs: 'ASC' },
        take: BATCH,
        lock: UNLESS_LOCKED,
      });
      const judgeAgainMs = await advanceSessions(change, due, true);
      if (due.length > 0) return 0;
      return Math.min(judgeAgainMs, dueMs > change.nowMs ? dueMs : Date.now() + LOCKED_RETRY_MS);
    });
  }
}
