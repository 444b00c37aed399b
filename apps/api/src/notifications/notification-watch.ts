// Long polling (TS 29.116 5.2.4.2.1). One statement looks for all who wait, so any process may write what they wait for.
import { Workers } from '@bmsc/jobs';
import { Environment, WorkLoop } from '@bmsc/runtime';
import { Store, type NewerNotifications } from '@bmsc/store';
import { Injectable } from '@nestjs/common';

const LOOK_EVERY_MS = 100;

interface Waiter extends NewerNotifications {
  end(found: boolean): void;
}

@Injectable()
export class NotificationWatch {
  private readonly waiters = new Set<Waiter>();
  /** Only while somebody waits. */
  private loop?: WorkLoop;

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    workers: Workers,
  ) {
    workers.add(this);
  }

  /** False when the time is over, the caller has gone or the server is stopping. */
  wait(awaited: NewerNotifications, waitMs: number, gone: AbortSignal): Promise<boolean> {
    if (gone.aborted) return Promise.resolve(false);
    return new Promise((resolve) => {
      const giveUp = (): void => waiter.end(false);
      const timer = setTimeout(giveUp, waitMs);
      const waiter: Waiter = {
        ...awaited,
        end: (found) => {
          clearTimeout(timer);
          gone.removeEventListener('abort', giveUp);
          this.waiters.delete(waiter);
          if (this.waiters.size === 0) void this.stopLooking();
          resolve(found);
        },
      };
      gone.addEventListener('abort', giveUp);
      this.waiters.add(waiter);
      if (this.loop) return;
      this.loop = new WorkLoop(this.environment.log.child({ loop: 'long-poll' }), LOOK_EVERY_MS, () => this.look());
      this.loop.wake();
    });
  }

  stop(): void {
    for (const waiter of this.waiters) waiter.end(false);
  }

  private async stopLooking(): Promise<void> {
    const { loop } = this;
    this.loop = undefined;
    await loop?.stop();
  }

  private async look(): Promise<void> {
    // The ports close before the modules do, and would wait for these requests and then cut them off.
    if (this.environment.phase === 'stopping') return this.stop();
    for (const waiter of await this.store.notificationFeed.whichHaveAny([...this.waiters])) waiter.end(true);
  }
}
