// Starts, announces, pre-empts and ends sessions at their times. All is in the tables, so a restart loses nothing.
import { setTimeout as sleep } from 'node:timers/promises';
import { Workers } from '@bmsc/jobs';
import { Environment, type WorkLoop } from '@bmsc/runtime';
import { Store, WHILE_SESSIONS_DUE } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { advanceSessions, LOCKED_RETRY_MS } from './transitions';

const PACE = { everyMs: 1000, whileAny: WHILE_SESSIONS_DUE };
const BATCH = 50;
/** Each takes a connection to the database. */
const PROVIDERS_AT_ONCE = 4;

/** Ending a session takes as long as it has objects, so each provider's sessions move in a transaction of their own. */
@Injectable()
export class SessionClock {
  private readonly loop: WorkLoop;
  /** By provider id. */
  private readonly advancing = new Map<number, Promise<void>>();

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    workers: Workers,
  ) {
    const finish = async (): Promise<void> => void (await Promise.all(this.advancing.values()));
    this.loop = workers.loop({ name: 'clock', wokenBy: 'clock', finish, ...PACE }, () => this.pass());
  }

  private async pass(): Promise<number> {
    const { dueProviderIds, nextDueMs, contested } = await this.store.sessionClock.outlook(Date.now());
    const judgeAgainMs = contested ? await this.store.change((change) => advanceSessions(change, [], true)) : Infinity;
    const waiting = dueProviderIds.filter((id) => !this.advancing.has(id));
    for (const id of waiting.slice(0, PROVIDERS_AT_ONCE - this.advancing.size)) {
      const advanced = this.advance(id).finally(() => {
        this.advancing.delete(id);
        this.loop.wake();
      });
      this.advancing.set(id, advanced);
    }
    return Math.min(judgeAgainMs, nextDueMs ?? Infinity);
  }

  private async advance(providerId: number): Promise<void> {
    try {
      const moved = await this.store.change(async (change) => {
        const due = await change.sessionClock.lockDue(providerId, change.nowMs, BATCH);
        if (due.length > 0) await advanceSessions(change, due, true);
        return due.length;
      });
      if (moved === 0) await sleep(LOCKED_RETRY_MS);
    } catch (err) {
      this.environment.log.error({ err, providerId, loop: 'clock' }, 'A pass failed; it will be retried');
      await sleep(PACE.everyMs);
    }
  }
}
