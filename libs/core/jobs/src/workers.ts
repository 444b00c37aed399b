// Starts the background work of a role when the role starts, and stops it before the role's connections close.
import { Environment, type Pass, WorkLoop } from '@bmsc/runtime';
import { type Pace, Store, type Topic } from '@bmsc/store';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { WakeUps } from './wake-ups';

export interface Worker {
  /** Left out by one that starts on demand. */
  start?(): Promise<void> | void;
  stop(): Promise<void> | void;
}

interface LoopOptions extends Partial<Pace> {
  /** Its name in the log. */
  name: string;
  everyMs: number;
  wokenBy?: Topic;
  /** Ends what the passes have left running. No pass runs during it, or after it. */
  finish?: () => Promise<void>;
}

/** A class declares its work in its constructor. Workers start and stop side by side, so none may need another. */
@Injectable()
export class Workers implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly workers: Worker[] = [];

  constructor(
    private readonly store: Store,
    private readonly wakeUps: WakeUps,
    private readonly environment: Environment,
  ) {}

  add(worker: Worker): void {
    this.workers.push(worker);
  }

  /** With `whileAny`, the loop stops polling while that query has no row. */
  loop({ name, wokenBy, finish, whileAny, ...pace }: LoopOptions, pass: Pass): WorkLoop {
    const log = this.environment.log.child({ loop: name });
    const loop = whileAny
      ? this.store.idlePoller.loop(log, { whileAny, ...pace }, pass)
      : new WorkLoop(log, pace.everyMs, pass);
    this.add({
      start: async () => {
        // It listens first, so that no change falls between the first pass and the first wake-up call.
        if (wokenBy) await this.wakeUps.onWake(wokenBy, loop.wake);
        loop.wake();
      },
      stop: async () => {
        await loop.stop();
        await finish?.();
      },
    });
    return loop;
  }

  async onApplicationBootstrap(): Promise<void> {
    await Promise.all(this.workers.map(async (worker) => worker.start?.()));
  }

  /** Waits for all even if one fails, since the database closes next. */
  async onModuleDestroy(): Promise<void> {
    const stopping = this.workers.map(async (worker) => worker.stop());
    await Promise.allSettled(stopping);
    await Promise.all(stopping);
  }
}
